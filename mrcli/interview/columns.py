"""Ask for columns, with a few of each one's values, and make a column that the sheet lacks."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.wording import listing, plural
from mrcli.interview.draft import Draft
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile
from mrcli.reading.table import Column

# No header or cell holds this, so it marks the choices that are not the sheet's own.
OWN = "\0"
_NEW = Choice(
    f"{OWN}new", "A column that must be made", "part of a cell, a sum, a date, a site table", "Or"
)
_SAMPLES, _SAMPLE_WIDTH = 4, 20
_SEPARATORS = "_-/. :,;|"
_MOST_PIECES = 6


def samples(column: Column) -> str:
    shown = [x[:_SAMPLE_WIDTH] for x in column.levels[: _SAMPLES + 1] if x][:_SAMPLES]
    distinct = len(column.levels) - ("" in column.levels)
    more = f", ... ({distinct:,} values)" if distinct > len(shown) else ""
    return ", ".join(shown) + more if shown else "empty"


def choice_of(column: Column) -> Choice:
    return Choice(spoken(column), column.name, samples(column))


def choices_of(columns: Sequence[Column]) -> list[Choice]:
    """Columns that share a header cannot be told apart, so the first stands for them."""
    return list({spoken(column): choice_of(column) for column in columns[::-1]}.values())[::-1]


def value_choices(column: Column) -> list[Choice]:
    rows = np.bincount(column.codes, minlength=len(column.levels)).tolist()
    pairs = list(zip(column.levels, rows, strict=True))
    day = dict(zip(column.levels, days_of(column), strict=False))
    pairs.sort(key=lambda pair: (day.get(pair[0], 0), _in_order(pair[0])))
    return [Choice(text, text or "(blank)", plural(count, "row")) for text, count in pairs if count]


def days_of(column: Column) -> list[float]:
    """The day of each of its values, if they are dates."""
    for order in (None, "dmy", "mdy") if profile(column).dated else ():
        with suppress(DataError):
            schedule = arrange(column.levels, order, column.name)
            # UNPLACED picks the last.
            days = [*(schedule.days or ()), math.inf]
            return [days[visit] for visit in schedule.visit_of.tolist()] if schedule.days else []
    return []


def _in_order(text: str) -> tuple[bool, int, str]:
    return not text, len(text) if text.isdecimal() else 99, text.casefold()


def ask_columns(talk: Talk, draft: Draft, question: Question, *, plain: bool = False) -> list[Any]:
    """The values chosen, as a list. The user may also make a column, which is then among them."""
    answer = talk.ask(replace(question, choices=[*question.choices, _NEW]), plain=plain)
    chosen = list(answer) if question.form == "many" else [answer]
    if _NEW.value not in chosen:
        return chosen
    chosen.remove(_NEW.value)
    before = {column.name for column in draft.table.columns}
    if made := _make(talk, draft, f"{question.key}/new", question.topic.casefold()):
        return [*chosen, made]
    joined = choices_of([column for column in draft.table.columns if column.name not in before])
    again = replace(question, key=f"{question.key}+", choices=[*joined, *question.choices])
    return ask_columns(talk, draft, replace(again, default=chosen or None))


def _make(talk: Talk, draft: Draft, key: str, topic: str) -> str | None:
    """The new column's name, or None if a table was joined."""
    ways = [
        *_likely_dates(draft),
        Choice("part", "Part of a cell", "as HT from HT_03"),
        Choice("date", "A date, from columns of year, month and day"),
        Choice("sum", "A sum or other arithmetic", "as adults + young"),
        *[Choice("join", "From a table of sites or visits in another file")]
        * ("join" not in draft.options),
    ]
    way = talk.ask(Question(key, "", "How is the column made?", ways))
    if way == "join":
        text = "Which file holds that table? It is matched on the headers that both have."
        asked = Question(
            f"{key}/join",
            "Table of sites",
            text,
            form="text",
            check=lambda x: draft.problem(join=x),
        )
        draft.add(join=talk.ask(asked))
        return None
    makers = {"part": _part, "date": _date, "sum": _arithmetic}
    formula = makers[way](talk, draft, f"{key}/{way}") if way in makers else way
    # A role's name says what the column is. Otherwise its making does.
    name = {
        "one visit": "visit",
        "rows and populations": " ".join(re.findall(r"\w+", formula)),
    }.get(topic, topic)
    while draft.column(name):
        name = f"new {name}"
    if problem := draft.problem(derive={name: formula}):
        raise talk.reopen(talk.met[-1][0].key, [problem])
    draft.add(derive={name: formula})
    return name


def _quoted(header: str) -> str:
    return header if header.isidentifier() else f"`{header}`"


def _part(talk: Talk, draft: Draft, key: str) -> str:
    choices = []
    for column in draft.table.columns:
        texts = [] if profile(column).measured else profile(column).sample
        for mark in (x for x in _SEPARATORS if 2 * sum(x in text for text in texts) > len(texts)):
            split = [text.split(None if mark == " " else mark) for text in texts]
            for place in range(min(max(map(len, split)), _MOST_PIECES)):
                pieces = dict.fromkeys(x[place] for x in split if place < len(x))
                formula = f'part({_quoted(column.name)},"{mark}",{place + 1})'
                label = f"{column.name}: piece {place + 1}, cut at {mark!r}"
                choices.append(Choice(formula, label, listing(pieces, _SAMPLES)))
    if not choices:
        raise talk.reopen(key.rpartition("/")[0], ["No column has cells with a sign to cut at."])
    return str(talk.ask(Question(key, "Part of a cell", "Which part?", choices)))


def _likely_dates(draft: Draft) -> Iterator[Choice]:
    """From headers that differ only in the words year, month and day."""
    for year in (c for c in draft.table.columns if "year" in c.name.casefold()):
        month, day = (
            draft.column(year.name.casefold().replace("year", x)) for x in ("month", "day")
        )
        if month:
            start = f"date({_quoted(year.name)},{_quoted(month.name)}"
            if day:
                label = f"The date in {year.name}, {month.name} and {day.name}"
                yield Choice(f"{start},{_quoted(day.name)})", label)
            yield Choice(f"{start},1)", f"The month in {year.name} and {month.name}")


def _date(talk: Talk, draft: Draft, key: str) -> str:
    parts = []
    for part in ("year", "month", "day"):
        columns = sorted(draft.table.columns, key=lambda c: part not in c.name.casefold())
        choices = [replace(choice_of(c), value=_quoted(c.name)) for c in columns]
        choices += [Choice("1", "None: take the first of the month")] * (part == "day")
        parts.append(talk.ask(Question(f"{key}/{part}", "", f"Which has the {part}?", choices)))
    return f"date({','.join(parts)})"


def _arithmetic(talk: Talk, draft: Draft, key: str) -> str:
    numbers = [
        c for c in draft.table.columns if profile(c).counts is not None or profile(c).measured
    ]
    question = Question(
        key,
        "Formula",
        "Type it with + - * / and brackets.",
        form="text",
        page=[f"Columns of numbers: {listing((_quoted(c.name) for c in numbers), 40)}"],
        check=lambda text: draft.problem(derive={"new column": text}),
    )
    return str(talk.ask(question))
