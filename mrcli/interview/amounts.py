"""What turns a size into a density or a biomass: a length or area, its unit, and weights."""

import re

from mrcli.core.errors import UsageError
from mrcli.core.units import units_of
from mrcli.core.weights import LAYOUTS
from mrcli.interview.columns import OWN, ask_columns, choices_of
from mrcli.interview.draft import Draft
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.building import Built
from mrcli.reading.columns import values
from mrcli.reading.columns.hints import words_of
from mrcli.reading.suggest.evidence.profiles import profile

# The headers for which a question is put unasked.
_EXTENT = re.compile(r"(site|reach|section|transect|stream) ?length|area (m|km|ha|acre|ft|sq)")
_WEIGHT = re.compile(r"weight|\bwt\b|\bmass\b")
_UNITS = {
    "m:100m": "Metres, for densities per 100 m",
    "m:km": "Metres, for densities per km",
    "ft:mile": "Feet, for densities per mile",
    "m2:100m2": "Square metres, for densities per 100 m2",
    "m2:ha": "Square metres, for densities per hectare",
    "ha": "Hectares",
    "acre": "Acres",
}


def ask_density(talk: Talk, draft: Draft) -> None:
    if "per" in draft.given or draft.options.get("lists"):
        return
    columns = [c for c in draft.free() if profile(c).measured or profile(c).counts is not None]
    choices = [Choice("", "none"), Choice(OWN, "One number, which I will type")]
    text = "For densities, which column has each site's length or area?"
    question = Question("per", "Length or area", text, [*choices, *choices_of(columns)], default="")
    likely = any(_EXTENT.search(words_of(column.name)) for column in columns)
    [answer] = ask_columns(talk, draft, question, plain=not likely)
    if answer == OWN:
        typed = Question("per/typed", "", "What length or area?", form="text", check=_not_a_size)
        answer = talk.ask(typed)
    draft.add(per=answer)
    if answer and "unit" not in draft.given:
        _ask_unit(talk, draft)


def _ask_unit(talk: Talk, draft: Draft) -> None:
    choices = [Choice(*pair) for pair in _UNITS.items()]
    choices += [Choice(OWN, "Another, which I will type"), Choice("", "Leave it unsaid")]
    answer = talk.ask(Question("unit", "Unit", "What unit is that in?", choices, default=""))
    if answer == OWN:
        text = "Type its unit, and after a colon any other for densities, as in yd:mile."
        answer = talk.ask(Question("unit/typed", "", text, form="text", check=_not_a_unit))
    draft.add(unit=answer)


def ask_biomass(talk: Talk, draft: Draft) -> None:
    options = draft.options
    if "biomass" in draft.given or options.get("lists") or options.get("layout") not in LAYOUTS:
        return
    columns = [column for column in draft.free() if _WEIGHT.search(words_of(column.name))]
    choices = [x for x in choices_of(columns) if isinstance(draft.build(biomass=x.value), Built)]
    if choices:
        text = "For biomass, which column has each animal's weight?"
        question = Question("biomass", "Weights", text, [Choice("", "none"), *choices], default="")
        # Biomass goes with removal and densities. Other studies can choose it at the confirmation.
        likely = options.get("layout") == "removal" or bool(options.get("per"))
        draft.add(biomass=talk.ask(question, plain=not likely))


def _not_a_size(text: str) -> str | None:
    return None if (values.number(text, ".") or 0) > 0 else "Type a number above 0, as in 120.5."


def _not_a_unit(text: str) -> str | None:
    try:
        units_of(text)
    except UsageError as error:
        return error.statement
    return None
