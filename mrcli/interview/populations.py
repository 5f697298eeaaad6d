"""Which columns separate populations, which rows to use, and what a density is taken over."""

from collections.abc import Sequence
from dataclasses import replace

from mrcli.core.errors import DataError
from mrcli.core.wording import listing
from mrcli.interview import guess as guessing
from mrcli.interview.columns import OWN, ask_columns, choices_of, samples, value_choices
from mrcli.interview.draft import Draft
from mrcli.interview.guess import Guess
from mrcli.interview.kinds import Kind
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.building import Built
from mrcli.reading.columns import hints
from mrcli.reading.columns.vocabulary import kind_of, tells_time
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.table import Column, squashed
from mrcli.reading.tidying import periods
from mrcli.reading.tidying.spellings import one_spelling

_PERIODS = {"year": "year (from the dates)", "event": "event (each run of days)"}
_ADD_UP = Choice(f"{OWN}add", "None: add all the rows up as one study")
_KEEP = Choice((OWN, ""), "Keep rows by another column, a range or a pattern", heading="Or")
_DROP = Choice((OWN, "!"), "Leave some rows out", heading="Or")
_TYPED = Choice(OWN, "A range or a pattern, which I will type")
# A column with more values than this has them typed, not listed.
_MOST_LISTED = 300
_FEW_VISITS = 15


def ask_populations(talk: Talk, draft: Draft, kind: Kind, guess: Guess) -> None:
    made = _periods(draft)
    by = [] if "by" in draft.given else _ask_columns(talk, draft, kind, made)
    if by == [_ADD_UP.value]:
        draft.add(derive={"whole study": "1"}, by=["whole study"])
        by = []
    # A site has its own runs of days, so they are known only once the sites are.
    event_last = "event" in by and "event" in made
    event_last &= any(not hints.names_kind(name) for name in by if name != "event")
    listed = [
        made.get(name) or draft.column(name) for name in by if name != "event" or not event_last
    ]
    kept = _ask_values(talk, draft, [c for c in listed if c], guess, made)
    if event_last and (events := _labels(draft, "event", by)):
        text = "Which events do you want? Each is named for its first day."
        choices = [Choice(level, level) for level in events.levels]
        question = Question("events", "Events", text, choices, "many", [], "all of them")
        if chosen := talk.ask(question, plain=len(choices) < 2):
            draft.add(where={"event": (kept.setdefault("event", chosen))})
    together = _ask_together(talk, {name: kept[name] for name in by if len(kept.get(name, ())) > 1})
    # Rows that each hold a study are added up within a group, so a group they must keep.
    groups = [
        x for x in by if x not in together and (kind.row_a_study or len(kept.get(x, ())) != 1)
    ]
    if kind.row_a_study and by and not groups:
        draft.add(derive={"whole study": "1"}, by=["whole study"])
    draft.add(by=groups)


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


def _ask_columns(talk: Talk, draft: Draft, kind: Kind, made: dict[str, Column]) -> list[str]:
    columns = [column for column in draft.spare() if column.varies]
    most = len(draft.table) if kind.row_a_study else len(draft.table) / 2
    able = [c for c in columns if profile(c).distinct <= most and not profile(c).measured]
    likely = [column for column in able if _names_population(column)]
    choices = choices_of(likely)
    for name, column in made.items():
        choices.append(Choice(name, _PERIODS[name], samples(column)))
    rest = sorted((c for c in columns if c not in likely), key=lambda c: c not in able)
    choices += [replace(x, heading="Other columns" * bool(choices)) for x in choices_of(rest)]
    several = len(draft.table) > 1 and kind.row_a_study
    choices += [replace(_ADD_UP, heading="Or")] * several
    offered = {squashed(choice.value): choice.value for choice in choices}
    # A length or a weight alone gives no reason to ask.
    plain = not (made or several or any(c in likely or not says(c, "body") for c in able))
    guessed = [] if plain else guessing.of_groups(draft.search())
    year = made.get("year") or draft.column("year")
    if year and "event" in made and len(year.levels) == len(made["event"].levels):
        # With one run of days a year, people know them by their years.
        guessed = list(dict.fromkeys("year" if name == "event" else name for name in guessed))
    question = Question(
        f"{kind.name}/by",
        "Populations",
        "Which columns separate populations, or pick out the one that you want? "
        "(Site, species, year... You choose their values next.)",
        choices,
        "many",
        [offered[squashed(name)] for name in guessed if squashed(name) in offered],
        "each row is a study of its own" if several else "all the rows are one population",
    )
    chosen = ask_columns(talk, draft, question, plain=plain)
    return [name for name in chosen if name != _ADD_UP.value] or chosen


def _names_population(column: Column) -> bool:
    named = kind_of(column.name) in ("population", "trait") or tells_time(column.name)
    return named or column.name == "file" or says(column, "species", "place", "visit")


def _ask_values(
    talk: Talk, draft: Draft, columns: list[Column], guess: Guess, made: dict[str, Column]
) -> dict[str, list[str]]:
    """One list has the values of every such column, so that a site and a year take one answer."""
    visits = [c for c in draft.role("visit") if len(c.levels) <= _FEW_VISITS]
    if span := draft.options.get("visit_by"):
        visits = [made[span]] if span in made else []
    elif draft.role("revisit") or draft.role("recaptured") == visits:
        visits = []
    choices, default = [], []
    for column in [*columns, *(c for c in visits if c not in columns)]:
        if (name := spoken(column)) in draft.given.get("where", {}):
            continue
        own = value_choices(one_spelling(replace(draft.table, notices=[]), column))
        for x in own if len(own) <= _MOST_LISTED else ():
            rows = x.detail if len(column.codes) == len(draft.table) else ""
            choices.append(Choice((name, x.value), f"{column.name}={x.label}", rows, column.name))
    for name, wanted in guess.options.get("where", {}).items():
        if any(spoken(column) == name for column in draft.role("visit")):
            choices = [x for x in choices if x.value[0] != name]
            own = value_choices(draft.role("visit")[0])
            own.sort(key=lambda x: x.value not in wanted)
            choices += [Choice((name, x.value), f"{name}={x.label}", x.detail, name) for x in own]
            default += [(name, x.value) for x in own if x.value in wanted]
    question = Question(
        f"values/{[column.name for column in columns]}",
        "Rows to use",
        "Which rows do you want? A column with nothing chosen keeps all its values.",
        [*choices, _KEEP, _DROP],
        "many",
        default,
        "all the rows",
    )
    kept: dict[str, list[str]] = {}
    for name, value in talk.ask(question, plain=not (columns or default)):
        kept.setdefault(name, []).append(value)
    others = kept.pop(OWN, [])
    draft.add(where=kept)
    for sign in others:
        _ask_condition(talk, draft, sign, made)
    return kept


def _ask_condition(talk: Talk, draft: Draft, sign: str, made: dict[str, Column]) -> None:
    verb = "leave out" if sign else "keep"
    choices = choices_of([c for c in (*made.values(), *draft.table.columns) if len(c.levels) > 1])
    text = f"Which columns tell the rows to {verb}?"
    question = Question(f"where{sign}", f"Columns to {verb} by", text, choices, "many")
    for name in ask_columns(talk, draft, question):
        column = made.get(name) or draft.column(name)
        assert column is not None
        key, topic = f"where{sign}/{name}", f"{verb.capitalize()} {column.name}"
        chosen = [OWN]
        if len(column.levels) <= _MOST_LISTED:
            text = f"Which values of {column.name!r} do you want to {verb}?"
            chosen = talk.ask(Question(key, topic, text, [_TYPED, *value_choices(column)], "many"))
        if OWN in chosen:
            text = f"Type what to {verb}: values with commas, a range as 5..9, or a pattern as HT_*"
            page = [f"{column.name}: {samples(column)}"]
            typed = talk.ask(Question(f"{key}/typed", topic, text, form="text", page=[*page]))
            chosen = [typed if value == OWN else value for value in chosen]
        draft.add(where={name + sign: chosen})


def _ask_together(talk: Talk, several: dict[str, list[str]]) -> list[str]:
    """The columns whose chosen values are one population."""
    found = []
    for name, chosen in several.items():
        choices = [Choice(False, "An estimate for each"), Choice(True, "One, for them together")]
        text = f"You chose {name} {listing(chosen, 4)}. How many estimates?"
        if talk.ask(
            Question(f"together/{name}", f"Several of {name}", text, choices, default=False)
        ):
            found.append(name)
    return found
