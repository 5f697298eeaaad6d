"""What one row can be, and the columns that each kind of row needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mrcli.interview.guess import Guess


@dataclass(frozen=True)
class Role:
    name: str
    topic: str
    text: str
    many: bool = False
    # The words for having no such column, and the role that then stands in for it.
    otherwise: "tuple[str, Role] | None" = None
    # The words for doing without it.
    optional: str = ""


@dataclass(frozen=True)
class Kind:
    name: str
    heading: str
    label: str
    layout: str
    roles: tuple[Role, ...] = ()
    # The question for the column of visits, if it has one.
    visit: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def row_a_study(self) -> bool:
        return self.name in ("site", "study", "overlap")


_TAG = Role("tag", "Tags", "Which column names the animal? If it has two tags, choose both.", True)
_PERSON = Role("tag", "Names", "Which column names the person?", True)
_FLAG = Role("recaptured", "Marked or not", "Which column says whether it already had a mark?")
_COUNT = Role(
    "count", "Number of animals", "Which column says how many animals the row stands for?"
)
_AGAIN = Role("recaptured", "Recaptures", "Which column counts those that already had a mark?")
_AGAIN_IN_PARTS = Role(_AGAIN.name, _AGAIN.topic, f"{_AGAIN.text} Several are added up.", True)
_NEW = Role("unmarked", "Unmarked", "Which column counts those caught with no mark?")
_CATCH = Role(
    "caught",
    "Catch",
    "Which column has the whole catch, marked and unmarked together?",
    otherwise=("None: the unmarked have a column of their own", _NEW),
)
_MARKED = Role("marked", "Marked", "Which column counts those marked and released?")
_REMOVED = Role("caught", "Catch", "Which column has the catch? Each one chosen is a group.", True)
_PASSES = Role("history", "Passes", "Which columns hold the catch of each pass?", True)
_GRID = Role("history", "Visits", "Which columns are the visits that you want to use?", True)
_LISTS = Role("history", "Lists", "Which columns are the lists?", True)
_STRING = Role("history", "Histories", "Which column holds the histories?")
_CELLS = (
    Role("n10", "First only", "Which column counts those found by the first only?"),
    Role("n01", "Second only", "Which column counts those found by the second only?"),
    Role("n11", "Both", "Which column counts those found by both?"),
)
_TIMES = Role("times", "Times seen", "Which column says how many times they were seen?")
_SEEN_SO_OFTEN = Role("count", "How many", "Which column says how many were seen that often?")
_VISIT, _PASS = "What is one visit?", "Which column says the pass?"
_MARKS, _COUNTS, _REMOVAL = "Marked animals", "Counts of marked animals", "Removal (depletion)"
_PEOPLE, _OTHER = "Lists of people, or one list", "Less common"

_EVERY = (
    Kind(
        "tagged", _MARKS, "A capture of an animal with its own tag or name", "log", (_TAG,), _VISIT
    ),
    Kind(
        "batch", _MARKS, "A capture, noted only as new or recaptured", "catches", (_FLAG,), _VISIT
    ),
    Kind("grid", _MARKS, "An animal, with a column for each visit (1/0)", "histories", (_GRID,)),
    Kind(
        "string", _MARKS, "An animal or a group, with a history like 0110", "histories", (_STRING,)
    ),
    Kind(
        "twice",
        _MARKS,
        "An animal's first capture and a later one, side by side",
        "log",
        (replace(_TAG, optional="None: each row is another animal"),),
        "Which column says when it was first caught?",
    ),
    Kind("removed", _REMOVAL, "An animal caught on a removal pass", "removal", (), _PASS),
    Kind("pass", _REMOVAL, "A pass, with the number caught", "removal", (_REMOVED,), _PASS),
    Kind("site", _REMOVAL, "A site, with a column for each pass", "removal", (_PASSES,)),
    Kind(
        "visit",
        _COUNTS,
        "A visit or a net, with the numbers caught and recaptured",
        "visits",
        (_AGAIN_IN_PARTS, _CATCH),
        _VISIT,
    ),
    Kind(
        "tally",
        _COUNTS,
        "A tally: one column says marked or unmarked, another how many",
        "catches",
        (_FLAG, _COUNT),
        _VISIT,
    ),
    Kind(
        "study",
        _COUNTS,
        "A whole study: the numbers marked, caught and recaptured",
        "two-visit",
        (_MARKED, _AGAIN, _CATCH),
    ),
    Kind(
        "overlap",
        _COUNTS,
        "Two observers or lists: found by the first only, second only, both",
        "two-visit",
        _CELLS,
    ),
    Kind(
        "lists",
        _PEOPLE,
        "A person or a group, with a column for each list",
        "histories",
        (_LISTS,),
        options={"lists": True},
    ),
    Kind(
        "listed",
        _PEOPLE,
        "A person's entry on one of several lists",
        "log",
        (_PERSON,),
        "Which column names the list?",
        {"lists": True},
    ),
    Kind(
        "frequency",
        _PEOPLE,
        "A number of times seen, and how many were seen that often",
        "frequencies",
        (_TIMES, _SEEN_SO_OFTEN),
    ),
    Kind(
        "times", _PEOPLE, "An individual, with its number of times seen", "frequencies", (_TIMES,)
    ),
    Kind("across", _PEOPLE, "A list, with columns f1, f2 and so on", "frequencies"),
    Kind(
        "turned",
        _OTHER,
        "A visit, with a column for each animal",
        "histories",
        options={"transpose": True},
    ),
    Kind("cells", _OTHER, "A trap, with a column of tags for each visit", "log", (_GRID,)),
    Kind(
        "trap",
        _OTHER,
        "A period at a migrant trap, with its efficiency trial",
        "trap",
        (_MARKED, _AGAIN, _CATCH),
        "Which column names the period?",
    ),
    Kind("strata", _OTHER, "A stratum of release, with a column for each of recovery", "strata"),
    Kind("double", _OTHER, "A history of two tags over two visits", "double-tags", (_STRING,)),
)
KINDS = {kind.name: kind for kind in _EVERY}


def guessed(guess: Guess, given: Mapping[str, Any]) -> Kind | None:
    """The kind of row that a reading takes the sheet to have."""
    roles, options = {**guess.roles, **given.get("col", {})}, {**guess.options, **given}
    several, lists = bool({",", ":"} & set(roles.get("history", ""))), options.get("lists")
    counted = "caught" in roles or "count" in roles
    signs = {
        "turned": options.get("transpose"),
        "twice": "revisit" in roles,
        "cells": several,
        "listed": lists,
        "lists": lists and several,
        "grid": several,
        "site": "history" in roles,
        "pass": counted,
        "tally": "count" in roles,
        "overlap": "n11" in roles,
        "frequency": "times" in roles and counted,
        "times": "times" in roles,
    }
    layout = options.get("layout") or guess.layout
    if layout == "frequencies" and "times" not in roles:
        return KINDS["tagged" if "tag" in roles else "across"]
    names = [*(name for name in signs if signs[name]), *(x for x in KINDS if x not in signs)]
    return next((KINDS[name] for name in names if KINDS[name].layout == layout), None)
