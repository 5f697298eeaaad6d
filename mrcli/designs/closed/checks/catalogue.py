"""Each test of an assumption: its name, its title, and what passing it means."""

from typing import NamedTuple


class Wording(NamedTuple):
    title: str
    passed: str


CHECKS = {
    "marked-share": Wording(
        "Marked share", "The marked share of the catch rises in line with the marks at large"
    ),
    "closure-otis": Wording(
        "Closure (Otis)",
        "Each animal's captures are spread over the study as they would be if none came or left",
    ),
    "closure-stanley-burnham": Wording(
        "Closure (Stanley)", "A closed population fits as well as one with gains and losses"
    ),
    "closure-conditional": Wording(
        "Closure (unequal)", "Allowing animals to differ, there is no sign that any came or left"
    ),
    "unequal-catchability": Wording(
        "Equal catchability",
        "No more animals were caught again and again than equal catchability allows",
    ),
    "trap-response": Wording(
        "Trap response", "Marked and unmarked animals are caught at about the same rate"
    ),
    "time-variation": Wording(
        "Steady catches", "The chance of capture is about the same on every visit"
    ),
    "constant-removal": Wording(
        "Steady removal", "Each pass takes about the same share of the animals left"
    ),
}
