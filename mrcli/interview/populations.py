"""Which rows to use, and which columns separate populations."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from mrcli.core.errors import DataError
from mrcli.interview import guess as guessing
from mrcli.interview.columns import OWN, ask_columns, choices_of, samples, value_choices
from mrcli.interview.conditions import Conditions
from mrcli.interview.draft import Draft
from mrcli.interview.guess import Guess
from mrcli.interview.kinds import Kind
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.building import Built
from mrcli.reading.columns import hints
from mrcli.reading.columns.vocabulary import IGNORE, kind_of, tells_time
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.table import Column, squashed
from mrcli.reading.tidying import periods
from mrcli.reading.tidying.spellings import one_spelling

ROWS = "rows"
_EACH = f"{OWN}each"
_ADD_UP = Choice(f"{OWN}add", "Add the rows up as one study", heading="Or")
_DROP = Choice(f"{OWN}drop", "Leave some rows out", heading="Or")
_ANOTHER = Choice(f"{OWN}another", "Another column")
_MADE = {"year": "taken from the dates", "event": "a run of days, with long gaps between"}
_WITHIN_A_YEAR = re.compile(r"month|\bday|hour|\bmin|week|date|\btime")
# The values that the first list has room for, and the columns that it names without theirs.
_ROOM, _MOST_NAMED = 50, 5
# The values that are listed at once: of a likely column, of any other, and of a column alone.
_MOST_LIKELY, _MOST_OTHER, _MOST_ALONE = 100, 15, 1000


def ask_populations(talk: Talk, draft: Draft, kind: Kind, guess: Guess) -> None:
    """One list has the columns and their values, so that a site and a year take one answer."""
    made = _periods(draft)
    visits = [c for c in draft.role("visit") if c not in draft.role("recaptured")]
    spare = [c for c in draft.spare() if c.varies and c.name not in made]
    spare = list({c.name: c for c in spare}.values())
    most = len(draft.table) if kind.row_a_study else len(draft.table) / 2
    able = [c for c in spare if profile(c).distinct <= most and not profile(c).measured]
    able = [c for c in able if kind_of(c.name) != "remark"]
    likely = [*filter(_names_population, able), *made.values()]
    columns = list(dict.fromkeys([*likely, *visits, *able, *spare]))
    columns = [c for c in columns if spoken(c) not in draft.given.get("where", {})]
    # A site has its own runs of days, so they are known only once the sites are.
    few = [
        c
        for c in columns
        if len(c.levels) <= (_MOST_LIKELY if c in (*likely, *visits) else _MOST_OTHER)
        and c in (*likely, *visits, *able)
        and 2 * c.filled.sum() > len(c.codes)
        and c is not made.get("event")
    ]
    main = [c for c in likely if c.name in made or _is_main(c)]
    main.sort(key=lambda c: not says(c, "species", "place"))
    main = list(dict.fromkeys([*main, *visits]))
    listed = _that_fit([c for c in dict.fromkeys([*main, *columns]) if c in few], main)
    choices = [x for c in listed for x in _choices(draft, c, each=c not in visits)]
    rest = [c for c in dict.fromkeys([*main, *columns]) if c in columns and c not in listed]
    named = rest if len(rest) <= _MOST_NAMED else [c for c in rest if c in main]
    heading = "Other columns, whose values come next"
    choices += [replace(x, heading=heading) for x in choices_of(named)]
    choices += [replace(_ANOTHER, heading=heading)] * (len(named) < len(rest))
    choices = [_explained(x, made) for x in choices]
    several = len(draft.table) > 1 and kind.row_a_study
    wanted = guess.options.get("where", {})
    default: list[Any] = [(spoken(c), x) for c in visits for x in wanted.get(spoken(c), ())]
    # A length or a weight alone gives no reason to ask.
    reason = made or several or any(c in likely or not says(c, "body") for c in able)
    plain = not default and (not reason or "by" in draft.given)
    if not plain:
        groups = _plain_groups(draft, few)
        default += [(spoken(c), _EACH) if c in listed else spoken(c) for c in groups]
    conditions = Conditions([*made.values(), *draft.table.columns])
    question = Question(
        f"{ROWS}/{kind.name}",
        "Rows and populations",
        "Which rows do you want? Choose your site, species, year and so on, all at once. "
        "Values of one column are pooled, unless you choose its 'Each' for an estimate of each.",
        [*choices, *[_ADD_UP] * several, _DROP],
        "many",
        default,
        "all the rows, " + ("each a study of its own" if several else "as one population"),
        typed=conditions.parse,
        example=conditions.example([*visits, *columns]),
    )
    answer = ask_columns(talk, draft, question, plain=plain)
    if _ANOTHER.value in answer:
        others = [_explained(x, made) for x in choices_of([c for c in rest if c not in named])]
        answer += talk.ask(Question(f"{ROWS}/columns", "", "Which columns?", others, "many"))
    by = _keep(draft, [x for x in answer if isinstance(x, tuple)])
    for name in sorted((x for x in answer if isinstance(x, str)), key=lambda x: x == "event"):
        if not name.startswith(OWN):
            by += _ask_values(talk, draft, name, made, by)
    if _DROP.value in answer:
        _ask_left_out(talk, draft, [c for c in few if c.name not in made], conditions)
    kept = draft.parsed().where
    # Rows that each hold a study are added up within a group, so a group they must keep.
    by = [x for x in by if kind.row_a_study or not _is_one_value(kept.get(x, ()))]
    if _ADD_UP.value in answer and not by:
        draft.add(derive={"whole study": "1"}, by=["whole study"])
    draft.add(by=by)
    if not plain:
        _accept_pooling(draft, columns)


def _is_main(column: Column) -> bool:
    """Sites, species and years divide populations. Other dates and their parts seldom do."""
    return not _WITHIN_A_YEAR.search(hints.words_of(column.name)) and not profile(column).dated


def _that_fit(columns: Sequence[Column], main: Sequence[Column]) -> list[Column]:
    """The columns whose values the first list shows. The main ones come first."""
    listed, room = [], _ROOM
    for column in columns:
        if len(column.levels) < room and (column in main or not says(column, "idle")):
            listed.append(column)
            room -= len(column.levels) + 1
    return listed


def _explained(choice: Choice, made: Collection[str]) -> Choice:
    """The sheet has no column of this name, so say what it is."""
    name = next((x for x in made if choice.value in (x, (x, _EACH))), None)
    return replace(choice, detail=_MADE[name]) if name else choice


def _is_one_value(wanted: Sequence[str]) -> bool:
    return len(wanted) == 1 and not any(sign in wanted[0] for sign in ("..", "*"))


def _choices(draft: Draft, column: Column, *, each: bool) -> list[Choice]:
    name, own = spoken(column), one_spelling(replace(draft.table, notices=[]), column)
    pairs = [(_EACH, f"Each {column.name}")] * each
    pairs += [(x.value, f"{column.name}={x.label}") for x in value_choices(own)]
    return [Choice((name, value), label, heading=column.name) for value, label in pairs]


def _keep(draft: Draft, pairs: Sequence[tuple[str, str]]) -> list[str]:
    """Add the conditions, and return the columns that get an estimate for each value."""
    for name, value in pairs:
        if value != _EACH:
            draft.add(where={name: [*draft.parsed().where.get(name, ()), value]})
    return [name for name, value in pairs if value == _EACH]


def _plain_groups(draft: Draft, columns: Sequence[Column]) -> list[Column]:
    """Sites and species that both their headers and the captures set apart, and removal's years."""
    removal = draft.options["layout"] == "removal"
    # Tags may be followed over the years, but passes never are.
    years = list(filter(_is_year, columns)) if removal else []
    named = [c for c in columns if says(c, "species", "place")]
    named = [c for c in named if removal or kind_of(c.name) == "population"]
    if not named or draft.options.get("lists"):
        return years
    guessed = set(map(squashed, guessing.of_groups(draft.search())))
    return [*(column for column in named if squashed(column.name) in guessed), *years]


def _is_year(column: Column) -> bool:
    """Or a season, or the like: a time that is longer than a day or a month."""
    return tells_time(column.name) and _is_main(column)


def _accept_pooling(draft: Draft, shown: Sequence[Column]) -> None:
    """The owner saw these columns and pooled them. Pooled species and years keep their warning."""
    if not isinstance(built := draft.build(), Built):
        return
    warnings = [x for x in built.dataset.notices if x.code == "pooled" and x.warning]
    pooled = {name for x in warnings for remedy in x.remedies for name in remedy.options["by"]}
    harmless = [c for c in shown if not (hints.names_kind(c.name) or _is_year(c))]
    names = [spoken(c) for c in harmless if spoken(c) in pooled]
    if names and draft.counts(col={IGNORE: ",".join(names)}) == draft.counts():
        draft.add(col={IGNORE: ",".join(names)})


def _periods(draft: Draft) -> dict[str, Column]:
    """The years and the runs of days, where the sheet has only dates."""
    table = replace(draft.table, notices=[])
    names = periods.missing_periods(table, periods.PERIODS)
    found: Sequence[Column | None]
    if draft.options["layout"] == "histories" or draft.role("revisit"):
        found = [_labels(draft, name) for name in names]
    else:
        try:
            found = periods.with_periods(table, draft.parsed(), names).columns[len(table.columns) :]
        except DataError:
            return {}
    return {column.name: column for column in found if column and column.varies}


def _labels(draft: Draft, period: str, by: Sequence[str] = ()) -> Column | None:
    built = draft.build(by=[*by, period])
    if not isinstance(built, Built):
        return None
    return Column.of(period, sorted({x.labels.get(period, "") for x in built.dataset.groups}))


def _names_population(column: Column) -> bool:
    named = kind_of(column.name) == "population" or tells_time(column.name)
    return named or column.name == "file" or says(column, "species", "place", "visit")


def _ask_values(
    talk: Talk, draft: Draft, name: str, made: dict[str, Column], by: list[str]
) -> list[str]:
    """Of one column, among the rows kept so far."""
    events = name == "event" and name in made
    column = _labels(draft, name, by) if events else made.get(name) or draft.column(name)
    if column is None:
        return [name]
    whole = not events and len(column.codes) == len(draft.table)
    column = column.take(draft.kept()) if whole else column
    each = [Choice((name, _EACH), f"Each {column.name}", "an estimate of each")]
    each *= draft.column(name) not in draft.role("visit")
    own = value_choices(column) if len(column.levels) <= _MOST_ALONE else []
    conditions = Conditions([column])
    question = Question(
        f"{ROWS}/values/{name}",
        f"Values of {column.name}",
        f"Which values of {column.name!r} do you want? Several are pooled"
        + (", unless you choose 'Each' too." if each else "."),
        [*each, *(Choice((name, x.value), x.label, x.detail * whole) for x in own)],
        "many",
        [x.value for x in each],
        "all of them, pooled",
        page=None if own else [f"{column.name}: {samples(column)}"],
        typed=conditions.parse,
        example=conditions.example([column]),
    )
    return _keep(draft, talk.ask(question))


def _ask_left_out(talk: Talk, draft: Draft, columns: list[Column], conditions: Conditions) -> None:
    kept = draft.kept()
    question = Question(
        f"{ROWS}/left out",
        "Rows left out",
        "Which rows are left out? A row goes if it has any one of the values that you choose.",
        [x for c in columns for x in _choices(draft, c.take(kept), each=False)],
        "many",
        [],
        "none",
        typed=conditions.parse,
        example="COLUMN=VALUE, for any column",
    )
    _keep(draft, [(name.removesuffix("!") + "!", value) for name, value in talk.ask(question)])
