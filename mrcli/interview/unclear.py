"""Rows that have a word or nothing for a tag or a recapture flag, and what they may be."""

from collections.abc import Iterator, Sequence

from mrcli.core.wording import plural, quoted
from mrcli.interview.draft import Draft
from mrcli.interview.talk import Choice
from mrcli.reading.building import Built
from mrcli.reading.columns import tags, values
from mrcli.reading.columns.no_tag import BLANK, words_of
from mrcli.reading.columns.vocabulary import TAG_LIST
from mrcli.reading.sheet import spoken

_FATES = {
    "left_out": "left out",
    "no_tag": "unmarked animals",
    "lost_tag": "recaptures",
    "no_tag_at_last": "unmarked on the last visit and left out before it",
}
_MOST_WORDS = 8


def choices(draft: Draft) -> Iterator[Choice]:
    """Each value is a word and its fate."""
    found = _in_tags(draft) if draft.options["layout"] == "log" else _in_flag(draft)
    fates = list(_FATES)[: 3 + (draft.options["layout"] == "log")]
    for word, rows in sorted(found.items(), key=lambda x: -x[1])[:_MOST_WORDS]:
        named = [c.name for role in ("tag", TAG_LIST, "recaptured") for c in draft.role(role)]
        cell = "nothing" if word == BLANK else quoted(word)
        heading = f"{plural(rows, 'row')} with {cell} in {named[0] if named else 'a cell'}"
        for fate in fates:
            yield Choice((word, fate), f"{word}: {_FATES[fate]}", heading=heading)


def spoiled(draft: Draft, offered: Sequence[Choice]) -> list[tuple[str, str]]:
    """The choices that leave out rounded numbers, which many animals may share."""
    cut = {(x, "left_out") for column in draft.role("tag") for x in tags.rounded(column)}
    return [choice.value for choice in offered if choice.value in cut]


def _in_tags(draft: Draft) -> dict[str, int]:
    built, columns = draft.build(), draft.role("tag")
    if isinstance(built, Built) and built.sheet:
        # The sheet has only the rows that are wanted, and knows which hold no animal.
        whole, idle = columns, built.sheet.idle
        columns = built.sheet.named.get("tag", [])
        columns = columns if idle is None else [column.take(~idle) for column in columns]
    else:
        whole, columns = columns, [column.take(draft.kept()) for column in columns]
    if not columns or draft.options.get("lists"):
        return {}
    odd = {BLANK, *(x for c in whole for x in (*values.no_tags(c), *tags.stray_words(c)))}
    odd |= {x for column in columns for x in tags.rounded(column)}
    words = words_of(columns, odd)
    return {x: int(words.rows_with([x]).sum()) for x in words.levels if x}


def _in_flag(draft: Draft) -> dict[str, int]:
    if draft.options["layout"] != "catches" or not (columns := draft.role("recaptured")):
        return {}
    # Where a column never says no, a blank does.
    says_no = any(values.flag_value(x, "recaptured") == 0 for x in columns[0].levels)
    column = columns[0].take(draft.kept())
    words = [x for x in values.no_values(column) if x or says_no]
    return {x or BLANK: int(column.rows_with([x]).sum()) for x in words}


def apply(draft: Draft, chosen: Sequence[tuple[str, str]]) -> None:
    for word, fate in chosen:
        options = draft.parsed()
        if options.layout == "log":
            draft.add(yes={fate: [*options.yes.get(fate, ()), word]})
            continue
        column, cell = draft.role("recaptured")[0], "" if word == BLANK else word
        yes = [x for x in column.levels if values.flag_value(x, "recaptured") == 1]
        if fate == "left_out":
            name = f"{spoken(column)}!"
            draft.add(where={name: [*options.where.get(name, ()), cell]})
        else:
            more = [cell] * (fate == "lost_tag")
            draft.add(yes={"recaptured": [*options.yes.get("recaptured", yes), *more]})
