"""Warnings and notes: what the user should know beside a result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mrcli.core.remedies import Remedy, spelled, with_remedies
from mrcli.core.wording import group_in_sentence, group_name, listing

# The code of a group that could not be analysed.
FAILED = "group-failed"
# The code of an option that was given and changes nothing.
NO_EFFECT = "no-effect"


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


def no_effect(*keywords: str) -> Notice:
    named = listing(spelled(**{keyword: ...}) for keyword in keywords)
    return warning(NO_EFFECT, f"{named} change{'s' if len(keywords) == 1 else ''} nothing here.")
