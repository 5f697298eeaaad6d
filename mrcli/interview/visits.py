"""What one visit is: a column, a span of dates, or a run of visits."""

import calendar
import re
from contextlib import suppress
from dataclasses import replace

from mrcli.core.errors import DataError
from mrcli.core.events import in_bouts
from mrcli.core.wording import plural
from mrcli.interview.columns import OWN, ask_columns, choice_of, choices_of
from mrcli.interview.draft import Draft
from mrcli.interview.guess import Guess
from mrcli.interview.kinds import Kind
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.columns.schedule import SEASON_DAYS, arrange
from mrcli.reading.columns.vocabulary import tells_time, usual_role
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.table import Column
from mrcli.reading.tidying.periods import label_of
from mrcli.reading.tidying.several_files import FILE

_SEVERAL = Choice(f"{OWN}several", "Several columns together", "as session and night")
_NO_VISITS = Choice(f"{OWN}none", "There are no visits", "every record counts, as on one list")
_IN_ORDER = Choice(f"{OWN}order", "None: each row is the next one")
_OTHER_YEAR = "year from"
_SPANS = {
    "event": "Each run of days, with long gaps between",
    "week": "Each week",
    "month": "Each month",
    "year": "Each calendar year",
}


def ask_visit(talk: Talk, draft: Draft, kind: Kind, guess: Guess) -> None:
    if kind.visit and "visit" not in draft.given.get("col", {}):
        _ask_column(talk, draft, kind, guess)
    if kind.layout in ("log", "histories") and not draft.options.get("lists"):
        _ask_merging(talk, draft)


def _ask_column(talk: Talk, draft: Draft, kind: Kind, guess: Guess) -> None:
    # Codes such as M1 and R2 give both the mark and the visit.
    columns = [c for c in (*draft.free(), *draft.role("recaptured")) if c.varies]
    guessed = [c for c in draft.columns(guess.roles.get("visit")) if c in columns]
    if kind.name == "twice" and "revisit" not in guess.roles:
        guessed = []
    likely = [c for c in columns if c in guessed or _may_be_visit(c, kind)]
    if kind.layout == "removal":
        likely = [c for c in likely if c in guessed or says(c, "pass")] or likely
    likely.sort(key=lambda column: column not in guessed)
    merges = kind.layout in ("log", "catches", "visits") and kind.name not in ("twice", "listed")
    dates = next((c for c in likely if profile(c).dated), None) if merges else None
    spans = _spans(draft, dates) if dates and "visit_by" not in draft.given else []
    coded = draft.role("recaptured")
    choices = [replace(choice_of(c), label=_each(c, kind, c in coded)) for c in likely]
    choices += [replace(x, heading=f"Dates in {dates and dates.name!r}, merged") for x in spans]
    rest = choices_of([column for column in columns if column not in likely])
    choices += [replace(choice, heading="Other columns") for choice in rest]
    own = [_NO_VISITS] * (kind.name == "tagged")
    own += [_SEVERAL] * (kind.name != "twice" and len(columns) > 1)
    own += [_IN_ORDER] * (kind.name in ("visit", "pass", "trap"))
    choices += [replace(choice, heading="Or") for choice in own]
    default = spoken(likely[0]) if likely else None
    if len(guessed) > 1:
        default = _SEVERAL.value
    elif guess.layout == "frequencies" and kind.name == "tagged":
        default = _NO_VISITS.value
    elif spans and guess.options.get("visit_by"):
        default = OWN + guess.options["visit_by"]
    topic = {"removal": "Passes"}.get(
        kind.layout, "Lists" if kind.name == "listed" else "One visit"
    )
    topic = "First capture" if kind.name == "twice" else topic
    question = Question(f"{kind.name}/visit", topic, kind.visit, choices, default=default)
    plain = len(likely) == 1 and _is_plain(draft, likely[0], kind) and default == spoken(likely[0])
    [answer] = ask_columns(talk, draft, question, plain=plain)
    if answer == _NO_VISITS.value:
        draft.add(layout="frequencies")
    elif answer == _SEVERAL.value:
        text = "Which columns together name the visit?"
        several = Question("visit/several", "Visit's columns", text, choices_of(columns), "many")
        chosen = talk.ask(replace(several, default=list(map(spoken, guessed))))
        draft.add(col={"visit": ",".join(chosen)})
    elif dates and answer in [span.value for span in spans]:
        draft.add(col={"visit": spoken(dates)})
        _merge_dates(talk, draft, answer)
    elif answer != _IN_ORDER.value:
        draft.add(col={"visit": answer})
        if kind.name == "twice":
            _ask_later(talk, draft, guess)
        column = draft.role("visit")[0]
        unasked = column is not dates and "visit_by" not in draft.given
        if (merges or kind.name == "twice") and unasked and (spans := _spans(draft, column)):
            each = Choice("", "Each date")
            asked = Question("span", "One visit", "What is one visit?", [each, *spans], default="")
            _merge_dates(talk, draft, talk.ask(asked, plain=_is_plain(draft, column, kind)))


def _each(column: Column, kind: Kind, coded: bool) -> str:
    if coded:
        return f"The number in each code of {column.name}"
    if column.name == FILE:
        return "Each file or sheet"
    return f"Each {column.name}" if kind.visit.startswith("What") else column.name


def _may_be_visit(column: Column, kind: Kind) -> bool:
    name = column.name
    named = usual_role(name) == "visit" or tells_time(name) or name == FILE
    hinted = says(column, "visit", "list" if kind.name == "listed" else "pass")
    return named or (hinted and not says(column, "idle")) or profile(column).dated


def _days(draft: Draft, column: Column) -> list[float]:
    if not profile(column).dated:
        return []
    # Dates that read in two ways are asked about when the build meets them.
    for order in (draft.options.get("date_format"), "dmy", "mdy"):
        with suppress(DataError):
            return sorted(set(arrange(column.levels, order, column.name).days or ()))
    return []


def _is_plain(draft: Draft, column: Column, kind: Kind) -> bool:
    """Whether its header says what it is, and no one would merge its values."""
    if column in draft.role("recaptured"):
        return True
    if kind.layout == "removal":
        return says(column, "pass")
    if days := _days(draft, column):
        return days[-1] - days[0] <= SEASON_DAYS and not in_bouts(days)
    return usual_role(column.name) == "visit" or column.name == FILE


def _spans(draft: Draft, dates: Column) -> list[Choice]:
    if not (days := _days(draft, dates)):
        return []
    counts = {span: len(set(label_of(days, span).values())) for span in _SPANS}
    spans = [Choice(OWN + x, _SPANS[x], plural(n, "visit")) for x, n in counts.items() if n > 1]
    if counts["year"] > 1:
        spans.append(Choice(OWN + _OTHER_YEAR, "Each year, starting in another month"))
    if any(profile(column).clocked for column in draft.table.columns) or ":" in dates.levels[0]:
        spans.insert(0, Choice(f"{OWN}night", "Each night, from noon to noon"))
    return spans


def _merge_dates(talk: Talk, draft: Draft, answer: str) -> None:
    if (span := answer.removeprefix(OWN)) == _OTHER_YEAR:
        months = [Choice(number, calendar.month_name[number]) for number in range(1, 13)]
        text = "In which month does the year start?"
        draft.add(year_starts=talk.ask(Question("year starts", "Start of the year", text, months)))
        span = "year"
    draft.add(visit_by=span)


def _ask_later(talk: Talk, draft: Draft, guess: Guess) -> None:
    if "revisit" not in draft.given.get("col", {}):
        text = "Which column says when it was caught again? Choose several if it has several."
        likely = list(map(spoken, draft.columns(guess.roles.get("revisit"))))
        question = Question(
            "revisit", "Later capture", text, choices_of(draft.free()), "many", likely
        )
        draft.add(col={"revisit": ",".join(ask_columns(talk, draft, question))})


def _ask_merging(talk: Talk, draft: Draft) -> None:
    if "merge_visits" in draft.given or draft.options["layout"] == "frequencies":
        return
    headers = Column.of("headers", (column.name for column in draft.role("history")))
    if "visit_by" not in draft.given and (spans := _spans(draft, headers)):
        choices = [Choice("", "Each column"), *spans]
        question = Question("span", "One visit", "What is one visit?", choices, default="")
        _merge_dates(talk, draft, talk.ask(question, plain=True))
    text = "How many visits in a row make one? Type 1 to merge none."
    question = Question(
        "merge", "Merge visits", text, form="text", default="", nothing="no", check=_not_a_count
    )
    if (size := int(talk.ask(question, plain=True) or 1)) > 1:
        draft.add(merge_visits=size)


def _not_a_count(text: str) -> str | None:
    return None if re.fullmatch("[0-9]{1,4}", text) else "Type a whole number, as in 6."
