"""Which sheets to read, what one row is, and which columns hold the tags, marks or counts."""

from dataclasses import replace

from mrcli.core.page import Grid, Page
from mrcli.core.wording import listing, plural, quoted
from mrcli.interview import guess as guessing
from mrcli.interview.columns import OWN, ask_columns, choices_of, samples, value_choices
from mrcli.interview.draft import Draft
from mrcli.interview.guess import Guess
from mrcli.interview.kinds import KINDS, Kind, Role, guessed
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.columns import tags, values
from mrcli.reading.columns.vocabulary import TAG_LIST, usual_role
from mrcli.reading.files.sources import SeveralSheets
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.table import Column, end_to_end
from mrcli.reading.tidying.stacking import holds_dates
from mrcli.reading.tidying.wide import hold_identifiers

_AS_GUESSED = f"{OWN}guess"
_COLUMNS_SHOWN = 8
# The roles whose cells need not be counts.
_WORDED = ("tag", "recaptured", "history")
_HINTED = ("tag", "recaptured", "marked", "caught", "unmarked", "count")


def ask_sheets(talk: Talk, draft: Draft) -> None:
    try:
        _ = draft.table
    except SeveralSheets as several:
        choices = []
        for title in several.titles:
            if draft.problem(sheet=title) is None:
                table = draft.load(sheet=title)
                headers = listing((column.name for column in table.columns), 6)
                choices.append(Choice(title, title, f"{plural(len(table), 'row')}: {headers}"))
        if not choices:
            raise
        text = "Which sheet holds the study? If each visit or site has one, choose them all."
        draft.add(sheet=talk.ask(Question("sheets", "Sheets", text, choices, "many")))


def ask_row(talk: Talk, draft: Draft) -> tuple[Kind, Guess]:
    """The first choice is the guess with its columns, so that a right guess takes one answer."""
    guess = guessing.of_columns(draft.search())
    likely, layout = guessed(guess, draft.given), draft.given.get("layout")
    if not layout and _is_removal(draft, guess):
        likely, guess = KINDS["removed"], Guess()
    kinds = [x for x in KINDS.values() if layout in (None, x.layout) or x is likely]
    choices = [Choice(kind.name, kind.label, heading=kind.heading) for kind in kinds]
    default = likely and likely.name
    if likely and (named := _guessed_columns(draft, likely, guess)):
        choices = [replace(x, detail="in other columns" * (x.value == default)) for x in choices]
        choices.insert(0, Choice(_AS_GUESSED, likely.label, named, "It looks like"))
        default = _AS_GUESSED
    question = Question("row", "One row", "What is one row?", choices, default=default)
    answer = talk.ask(replace(question, page=_glimpse(draft)), plain=bool(layout and likely))
    kind = likely if likely and answer == _AS_GUESSED else KINDS[answer]
    draft.add(layout=layout or kind.layout, **kind.options)
    if kind is not likely or not guess.layout:
        guess = guessing.of_columns(draft.search())
    for role in kind.roles:
        _ask_role(talk, draft, kind, role, guess, plain=answer == _AS_GUESSED)
    if kind.name == "tagged":
        _ask_lists(talk, draft)
    if kind.layout == "catches":
        _ask_yes(talk, draft, guess, "recaptured", "already had a mark")
    if kind.name in ("grid", "lists"):
        _ask_yes(talk, draft, guess, "history", "was found")
    return kind, guess


def _ask_lists(talk: Talk, draft: Draft) -> None:
    own = draft.role("tag")
    if not (cells := [cell for column in own for cell in tags.lists_of_tags(column)]):
        return
    others = [c for c in draft.free() if tags.lists_of_tags(c) or says(c, "recaptured")]
    text = (
        f"Some cells hold several tags, as {quoted(cells[0])} does. In which columns is each tag "
        "another animal? Choose those of new animals and of recaptures."
    )
    choices, nothing = choices_of([*own, *others]), "none: a cell names one animal"
    # No default: toe clips and colour bands are written as lists too.
    question = Question("tag lists", "Lists of tags", text, choices, "many", None, nothing)
    if chosen := talk.ask(question):
        draft.add(col={"tag": None, TAG_LIST: ",".join(chosen)})


def _is_removal(draft: Draft, guess: Guess) -> bool:
    """Whether rows thin out from pass to pass, and few of them say anything of a mark."""
    marks = draft.columns(guess.roles.get("recaptured"))
    if guess.layout not in ("", "catches", "visits") or any(
        profile(c).filled.mean() > 0.5 for c in marks
    ):
        return False
    passes = (column for column in draft.table.columns if says(column, "pass"))
    return any(c.rows_with(["1"]).sum() > c.rows_with(["2"]).sum() > 1 for c in passes)


def _glimpse(draft: Draft) -> Page:
    table = draft.table
    filled = [column for column in table.columns if column.filled.any()]
    rows = [(column.name, samples(column)) for column in filled[:_COLUMNS_SHOWN]]
    page: Page = [
        f"{table.name}: {plural(len(table), 'row')}, {plural(len(filled), 'column')}",
        Grid(("Column", "Holds"), "lw", rows),
    ]
    rest = [column.name for column in filled[_COLUMNS_SHOWN:]]
    return [*page, f"Also: {listing(rest, 12)}"] if rest else page


def _guessed_columns(draft: Draft, kind: Kind, guess: Guess) -> str:
    parts, roles = [], {**guess.roles, **draft.given.get("col", {})}
    for role in kind.roles:
        if role.name not in roles and role.otherwise:
            role = role.otherwise[1]
        if not (names := [column.name for column in draft.columns(roles.get(role.name))]):
            return ""
        spelled = " and ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
        parts.append(f"{role.topic.casefold()} in {spelled}")
    return "; ".join(parts)


def _ask_role(talk: Talk, draft: Draft, kind: Kind, role: Role, guess: Guess, plain: bool) -> None:
    given = draft.given.get("col", {})
    if given.keys() & {role.name, TAG_LIST} or (role.otherwise and role.otherwise[1].name in given):
        return
    likely = draft.columns(guess.roles.get(role.name))
    columns = [column for column in draft.free() if column.filled.any() or column in likely]
    # The columns of visits or passes keep the sheet's order.
    if role.name != "history" or not role.many:
        columns.sort(
            key=lambda c: (c not in likely, not _sounds_like(c, role.name), _unfit(c, role.name))
        )
    choices = choices_of(columns)
    names = list(dict.fromkeys(spoken(column) for column in likely if column in columns))
    if role.otherwise:
        choices.append(Choice(OWN, role.otherwise[0]))
        names = names or [OWN] * (role.otherwise[1].name in guess.roles)
    if not names and role.name != "history":
        plain = False
        names = [spoken(c) for c in columns if usual_role(c.name) == role.name][:1]
    choices += [Choice(OWN, role.optional)] * bool(role.optional)
    question = Question(
        f"{kind.name}/{role.name}",
        role.topic,
        role.text,
        choices,
        "many" if role.many else "one",
        names if role.many else next(iter(names), None),
    )
    chosen = ask_columns(talk, draft, question, plain=plain)
    chosen = [name for name in chosen if name != OWN]
    if role.otherwise and not chosen:
        _ask_role(talk, draft, kind, role.otherwise[1], guess, plain)
    elif chosen and (value := _as_option(draft, chosen)):
        draft.add(col={role.name: value})


def _unfit(column: Column, role: str) -> bool:
    return profile(column).measured or (role not in _WORDED and profile(column).counts is None)


def _sounds_like(column: Column, role: str) -> bool:
    return usual_role(column.name) == role or (role in _HINTED and says(column, role))


def _as_option(draft: Draft, names: list[str]) -> str | None:
    """None if a header comes again, as months do. The layout then finds the columns itself."""
    headers = list(map(spoken, draft.table.columns))
    if any(headers.count(name) > 1 for name in names):
        return None
    start = headers.index(names[0])
    if len(names) > 3 and names == headers[start : start + len(names)]:
        return f"{names[0]}:{names[-1]}"
    return ",".join(names)


def _ask_yes(talk: Talk, draft: Draft, guess: Guess, role: str, meaning: str) -> None:
    columns = draft.role(role)
    if role in draft.given.get("yes", {}) or not columns:
        return
    if role == "history" and (
        all(values.flag_share(column) == 1 for column in columns) or _name_animals(columns)
    ):
        return
    column = columns[0] if len(columns) == 1 else _all_cells(columns)
    same = draft.columns(guess.roles.get(role)) == columns
    patterns = guess.options.get("yes", {}).get(role) if same else None
    choices = [choice for choice in value_choices(column) if choice.value]
    levels = [choice.value for choice in choices]
    default = usual = [x for x in levels if values.flag_value(x, role) == 1]
    if patterns or role == "history":
        default = [x for x in levels if values.matches(x, (patterns or "*").split(","))]
    # Under "new", a yes means no mark.
    plain = values.flag_share(column, role) == 1 and says(column, "recaptured") and default == usual
    text = f"Which values in {column.name!r} mean that it {meaning}?"
    key = f"yes/{role}/{column.name}"
    chosen = talk.ask(Question(key, "Codes", text, choices, "many", default), plain=plain)
    if chosen != default:
        draft.add(yes={role: chosen})
    elif patterns:
        # One column of codes may also say which animals were given a mark.
        own = [x for x in guess.options["yes"] if draft.columns(guess.roles.get(x)) == columns]
        draft.add(col=dict.fromkeys(own, draft.options["col"][role]))
        draft.add(yes={x: guess.options["yes"][x] for x in own})
    elif not plain:
        draft.add(yes={role: "*" if role == "history" else chosen})


def _name_animals(columns: list[Column]) -> bool:
    """Columns of identifiers or of dates have no codes to ask about."""
    return hold_identifiers(columns) or holds_dates(columns[0])


def _all_cells(columns: list[Column]) -> Column:
    return end_to_end(f"{columns[0].name} to {columns[-1].name}", columns)
