"""Warnings and notes: what the user should know beside a result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from mrcli.core.remedies import Remedy, current_voice, spelled, with_remedies
from mrcli.core.wording import group_in_sentence, group_name, listing, quoted

# The code of a group that could not be analysed.
FAILED = "group-failed"
# The code of an option that was given and changes nothing.
NO_EFFECT = "no-effect"
# The code of the note that holds the working, for output that has no page to show it on.
EXPLANATION = "explanation"
# What too few recaptures raise.
TOO_FEW = ("no-recaptures", "no-depletion", "weak-depletion", "small-sample", "few-recaptures")
# Codes with one cause. People are told only the first that a group raises.
_CAUSES = ((*TOO_FEW, "unequal-wide"), ("equal-proportions", "mixing"))
_CAUSE_OF = {code: cause for cause in _CAUSES for code in cause}
_POOLED = "pooled"
# The order in which people are told. Every other code comes where the None is: after those that
# make the answer one to another question, and before those that only make it rough.
_GRAVITY = (
    *("other-reading", "like-removal", _POOLED, "events", "long-study", "only-recaptures"),
    *TOO_FEW[:3],
    None,
    *TOO_FEW[3:],
    *("outside-interval", "comparison-only", NO_EFFECT),
)


@dataclass(frozen=True, slots=True)
class Notice:
    """One thing to tell the user. A `warning` may change a decision; a note only informs.

    Attributes
    ----------
    code : str
        A name for scripts to test, as in "small-sample".
    message : str
        What was seen, and what to do.
    group : mapping
        The group that it is about. It is empty if it is about them all.
    remedies : tuple of Remedy
        The `options` of each are keywords to add to the call.
    """

    code: str
    # What was seen and what it does. It names no option: those are the remedies' part.
    statement: str
    group: Mapping[str, str] = field(default_factory=dict)
    warning: bool = True
    remedies: tuple[Remedy, ...] = ()
    # The statement and the remedies, worded for the caller.
    message: str = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", with_remedies(self.statement, self.remedies))

    def about(self, group: Mapping[str, str]) -> "Notice":
        # Wording the remedies again for each of 10,000 groups would take longer than their fits.
        copy = Notice(self.code, self.statement, group, self.warning)
        object.__setattr__(copy, "remedies", self.remedies)
        object.__setattr__(copy, "message", self.message)
        return copy

    def sentence(self) -> str:
        """The message with its group, worded for whoever reads it now."""
        message = with_remedies(self.statement, self.remedies)
        return f"{group_in_sentence(self.group)}: {message}" if self.group else message


def warning(code: str, statement: str, *remedies: Remedy) -> Notice:
    return Notice(code, statement, remedies=remedies)


def note(code: str, statement: str, *remedies: Remedy) -> Notice:
    return Notice(code, statement, warning=False, remedies=remedies)


def gathered(notices: Iterable[Notice], most: int) -> list[Notice]:
    """Drop repeats, and fold a code that more than `most` groups raise into one notice."""
    by_code: dict[tuple[str, bool], dict[tuple[str, str], Notice]] = {}
    for notice in notices:
        alike = by_code.setdefault((notice.code, bool(notice.group)), {})
        alike.setdefault((group_name(notice.group), notice.message), notice)
    kept: list[Notice] = []
    for alike in by_code.values():
        names = list(dict.fromkeys(name for name, _ in alike))
        if len(names) <= most:
            kept.extend(alike.values())
            continue
        first = next(iter(alike.values()))
        text = f"{len(names):,} groups ({listing(names, 3, '; ')}). The first: {first.statement}"
        kept.append(Notice(first.code, text, {}, first.warning, first.remedies))
    return kept


def for_people(notices: Iterable[Notice], most: int) -> list[Notice]:
    """One notice for each cause, warnings first and the gravest first. Programs get every code."""
    by_cause: dict[tuple[object, ...], list[Notice]] = {}
    for notice in sorted(notices, key=_gravity):
        cause: tuple[object, ...] = _CAUSE_OF.get(notice.code) or (notice.code, notice.message)
        if notice.code == _POOLED:
            cause = (_POOLED, notice.warning)
        by_cause.setdefault((*cause, *notice.group.values()), []).append(notice)
    by_kind: dict[tuple[object, bool, bool], list[Notice]] = {}
    for notice in map(_as_one, by_cause.values()):
        kind = TOO_FEW if notice.code in TOO_FEW else notice.code
        by_kind.setdefault((kind, notice.warning, bool(notice.group)), []).append(notice)
    return [notice for alike in by_kind.values() for notice in _over_groups(alike, most)]


def _gravity(notice: Notice) -> tuple[bool, int]:
    return not notice.warning, _GRAVITY.index(notice.code if notice.code in _GRAVITY else None)


def _as_one(alike: list[Notice]) -> Notice:
    first = alike[0]
    if len(alike) == 1:
        return first
    if cause := _CAUSE_OF.get(first.code):
        first = min(alike, key=lambda notice: (not notice.warning, cause.index(notice.code)))
    if first.code != _POOLED:
        offered = (notice.remedies for notice in (first, *alike) if notice.remedies)
        return replace(first, remedies=next(offered, ()))
    own = [list(x.remedies[0].options.get("by", ())) if x.remedies else [] for x in alike]
    every = list(dict.fromkeys(name for names in own for name in names))
    if not (others := [name for name in every if name not in own[0]]):
        return first
    # A second remedy has the grouping that was tried and found best.
    remedies = first.remedies[1:] or (Remedy("To estimate each on its own", {"by": every}),)
    said = f"{first.statement} So were those of {listing(map(quoted, others))}."
    return replace(first, statement=said, remedies=remedies)


def _over_groups(alike: list[Notice], most: int) -> list[Notice]:
    names, first = list(dict.fromkeys(group_name(x.group) for x in alike)), alike[0]
    if len(names) <= most:
        return alike
    said = f"{len(names):,} groups ({listing(names, 3, '; ')}). The first: {first.statement}"
    if first.warning and first.code != FAILED:
        codes = " or ".join(dict.fromkeys(notice.code for notice in alike))
        rows = spelled(format="csv") if current_voice() == "flags" else "the results"
        said += f" To find them all, look for {codes} in the warnings column of {rows}."
    return [Notice(first.code, said, {}, first.warning, first.remedies)]


def no_effect(*keywords: str) -> Notice:
    named = listing(spelled(**{keyword: ...}) for keyword in keywords)
    return warning(NO_EFFECT, f"{named} change{'s' if len(keywords) == 1 else ''} nothing here.")
