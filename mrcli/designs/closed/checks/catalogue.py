"""Each test of an assumption: its name, its title, and what passing it means."""

from mrcli.designs.protocol import Check

CHECKS = {
    "marked-share": Check(
        "Marked share", "The rise of the marked share was checked with a chi-squared test."
    ),
    "closure-otis": Check(
        "Closure (Otis)",
        "Closure was tested from the spread of each animal's captures (Otis et al. 1978).",
    ),
    "closure-stanley-burnham": Check(
        "Closure (Stanley)",
        "A closed population was compared with an open one (Stanley and Burnham 1999).",
    ),
    "closure-conditional": Check(
        "Closure (unequal)", "Closure was also tested given each animal's number of captures."
    ),
    "unequal-catchability": Check(
        "Equal catchability", "The histories were tested for unequal catchability."
    ),
    "trap-response": Check("Trap response", "They were tested for trap response."),
    "time-variation": Check("Steady catches"),
}
PASSED = {
    "marked-share": "The marked share of the catch rises in line with the marks at large",
    "closure-otis": "Each animal's captures are spread over the study as they "
    "would be if none came or left",
    "closure-stanley-burnham": "A closed population fits as well as one with gains and losses",
    "closure-conditional": "Allowing animals to differ, there is no sign that any came or left",
    "unequal-catchability": "No more animals were caught again and again than equal "
    "catchability allows",
    "trap-response": "Marked and unmarked animals are caught at about the same rate",
    "time-variation": "The chance of capture is about the same on every visit",
}
PASSED_BY_LISTS = {
    "marked-share": "The lists overlap about as their sizes lead one to expect",
    "unequal-catchability": "No more people are on many lists than equal chances allow",
    "time-variation": "The lists are of about the same size",
}
# The other checks of this table concern the order in time, and are not shown for lists.
TITLES_FOR_LISTS = {
    "marked-share": "Even overlaps",
    "unequal-catchability": "Equal chances",
    "time-variation": "Equal sizes",
}
