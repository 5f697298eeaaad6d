"""Columns that no answer has used, and that could change the counts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mrcli.core.errors import DataError
from mrcli.core.samples import Array
from mrcli.interview import guess as guessing
from mrcli.interview import unclear
from mrcli.interview.columns import ask_columns, choices_of, samples, value_choices
from mrcli.interview.draft import Draft
from mrcli.interview.guess import Guess
from mrcli.interview.kinds import Kind
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.building import Built
from mrcli.reading.columns import effort, hints, tags, values
from mrcli.reading.columns.vocabulary import IGNORE, TAG_LIST, may_count_animals, usual_role
from mrcli.reading.sheet import is_row_number, spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.table import Column

_DETECTED = re.compile(r"detect|present|found|\bseen\b|observed|caught|captured|success|occupied")
# What a column can mean beside those asked for, in the layouts that have a use for it.
_MEANINGS = {
    "count": ("says how many the row stands for", "log catches histories removal frequencies"),
    "tag": ("is another tag of the same animal", "log"),
    "effort": ("is the effort of each pass", "removal"),
    "dead": ("says which died or were kept", "log catches histories visits"),
    "recaptured": ("says which already had a mark", "log"),
    "newly_marked": ("says which, or how many, were given a mark", "catches visits"),
    "marked": ("counts the marks at large before the visit", "visits"),
    "returned": ("counts the marked animals put back, old and new", "visits"),
    IGNORE: ("is to be ignored", ""),
}
_BEARS_ON_MARKS = re.compile("mark|tagged|tags|clip|dead|death|died|mort|kill|releas|return")
_FOUND = "found"
_UNMARKED = "count rows with no tag or flag as unmarked animals"
_FEWEST_NUMBERED = 20
_BY_HEADER = ("dead", "newly_marked", "marked", "returned")


@dataclass(frozen=True)
class _Doubt:
    column: Column
    # A role, or `_FOUND`.
    meaning: str
    likely: bool = False


def ask_doubts(talk: Talk, draft: Draft, kind: Kind, guess: Guess) -> None:
    """All in one question. A column that is not chosen is then ignored, with no warning."""
    for column in filter(_numbers_animals, draft.spare()) if _takes(draft, "count") else ():
        draft.add(col={IGNORE: spoken(column)})
    _ignore_namesakes(draft)
    # The owner has already said which columns name the animal.
    named = bool(talk.answered(f"{kind.name}/tag"))
    doubts = {(spoken(x.column), x.meaning): x for x in _doubts(draft, kind, guess)}
    rows = list(unclear.choices(draft))
    if doubts or rows:
        choices = [Choice(key, _label(x), samples(x.column)) for key, x in doubts.items()]
        default = [key for key, doubt in doubts.items() if doubt.likely]
        default = [key for key in default if not (named and key[1] == "tag")]
        text = "These could change the answer. Choose all that are true."
        question = Question(
            f"doubts/{[*doubts, *(x.value for x in rows)]}",
            "Other columns" if doubts else "Rows with no tag or flag",
            text,
            [*choices, *rows],
            "many",
            [*default, *unclear.spoiled(draft, rows)],
            ("none of these; " * bool(doubts) + _UNMARKED) if rows else "none of these",
        )
        # A header such as "count" or "freq" leaves no doubt.
        plain = not rows and all(
            x.likely and usual_role(x.column.name) == x.meaning != "tag" for x in doubts.values()
        )
        chosen = talk.ask(question, plain=plain)
        said = [key for key in chosen if key not in doubts]
        if len(dict(said)) < len(said):
            raise talk.reopen(question.key, ["Choose only one meaning for each word."])
        for key in (key for key in chosen if key in doubts):
            _use(talk, draft, doubts[key].column, key[1])
        unclear.apply(draft, said)
        if unused := {name for name, _ in doubts} - {name for name, _ in chosen}:
            draft.add(col={IGNORE: ",".join(sorted(unused))})
    # Another column must not take the place of an effort that was declined.
    while kind.name != "site" and (unasked := _unasked(draft, "effort")):
        draft.add(col={IGNORE: spoken(unasked[0])})
    _ask_another(talk, draft, 1)


def _unasked(draft: Draft, role: str) -> list[Column]:
    """The columns that took a role by their headers alone."""
    built = draft.build()
    read = guessing.roles_of(built) if isinstance(built, Built) else {}
    return [column for column in draft.columns(read.get(role)) if column in draft.free()]


def _ignore_namesakes(draft: Draft) -> None:
    """Two columns of one name that no answer chose must not stop the reading."""
    names = [column.name for column in draft.free()]
    for name in dict.fromkeys(x for x in names if names.count(x) > 1):
        error, column = draft.build(), draft.column(name)
        if column and isinstance(error, DataError) and f"{name!r}: two col" in error.statement:
            draft.add(col={IGNORE: spoken(column)})


def _label(doubt: _Doubt) -> str:
    if doubt.meaning == _FOUND:
        return f"{doubt.column.name} says whether it was found: count only the rows with a yes"
    return f"{doubt.column.name} {_MEANINGS[doubt.meaning][0]}"


def _takes(draft: Draft, role: str) -> bool:
    named = draft.options.get("col", {})
    if role == "count" and draft.options["layout"] == "removal":
        return not named.keys() & {"count", "caught", "history"}
    if TAG_LIST in named and role != IGNORE:
        # What a row says of its whole catch is of no one animal.
        return False
    free = role == "tag" or role not in named
    return role == IGNORE or (free and draft.options["layout"] in _MEANINGS[role][1].split())


def _doubts(draft: Draft, kind: Kind, guess: Guess) -> Iterator[_Doubt]:
    """Of two for one column and meaning, the later stands."""
    built = draft.build()
    read = guessing.roles_of(built) if isinstance(built, Built) else {}
    kept = draft.kept()
    free = [c for c in draft.spare() if c.filled[kept].any() and c.name not in draft.table.operands]
    for role in (x for x in ("recaptured", "dead") if _takes(draft, x)):
        for column in _unasked(draft, role):
            if draft.counts(col={IGNORE: spoken(column)}) != draft.counts():
                yield _Doubt(column, role, likely=True)
    counts = draft.columns(guess.roles.get("count") or read.get("count"))
    for column in free:
        if kind.name in ("tagged", "batch", "removed") and _says_detected(column):
            yield _Doubt(column, _FOUND, likely=True)
        elif _takes(draft, "count") and (column in counts or _may_count(column)):
            yield _Doubt(column, "count", column in counts)
        elif _takes(draft, "tag") and _is_second_tag(draft, column):
            yield _Doubt(column, "tag", column in draft.columns(guess.roles.get("tag")))
        elif _takes(draft, "effort") and kind.name != "site" and effort.names_effort(column.name):
            yield _Doubt(column, "effort", column in draft.columns(read.get("effort")))
        elif _BEARS_ON_MARKS.search(hints.words_of(column.name)) and _warned_of(built, column):
            own = [x for x in _BY_HEADER if x == usual_role(column.name)] or _BY_HEADER
            yield from (_Doubt(column, role) for role in own if _takes(draft, role))
    for role, names in _remedied(built):
        role = _FOUND if role == "caught" and kind.name == "tagged" else role
        if role == _FOUND or (role in ("count", "tag", "effort") and _takes(draft, role)):
            for column in (c for c in draft.columns(names) if c in free and kind.name != "site"):
                sure = isinstance(built, Built) and role != "effort"
                yield _Doubt(column, role, sure or column in counts)


def _remedied(built: Built | DataError) -> list[tuple[str, str]]:
    """The roles that the reading's own warnings, or its error, would give to columns."""
    if isinstance(built, Built):
        remedies = [x for n in built.dataset.notices if n.warning for x in n.remedies]
    else:
        remedies = list(built.remedies)
    return [pair for remedy in remedies for pair in remedy.options.get("col", {}).items()]


def _warned_of(built: Built | DataError, column: Column) -> bool:
    return any(spoken(column) in names.split(",") for _, names in _remedied(built))


def _says_detected(column: Column) -> bool:
    named = _DETECTED.search(hints.words_of(column.name)) and not says(column, "recaptured")
    flags = values.flag_share(column) == 1 and len(column.levels) > 1
    return bool(named and flags and not re.search("previous|before|prior", column.name.casefold()))


def _may_count(column: Column) -> bool:
    role = usual_role(column.name)
    named = role in ("count", "caught") or may_count_animals(column.name)
    other = role or says(column, "idle", "tag", "visit", "place", "body", "trait", "species")
    numbers = profile(column).counts if named or not other else None
    if numbers is None or numbers.max() < 2 or is_row_number(column):
        return False
    # Where a few rows stand for batches, the rest hold a 1.
    batches = (numbers == 1).mean() > 0.5 and profile(column).distinct > 3
    if not (named or says(column, "count") or (batches and not says(column, "identifier"))):
        return False
    return bool(role) or not _rises_by_one(numbers)


def _numbers_animals(column: Column) -> bool:
    """Whether a "fish number" is each fish's own, and not a number of fish."""
    numbers = profile(column).counts if may_count_animals(column.name) else None
    return numbers is not None and len(numbers) >= _FEWEST_NUMBERED and _rises_by_one(numbers)


def _rises_by_one(numbers: Array) -> bool:
    return bool((numbers[1:] - numbers[:-1] == 1).sum() > len(numbers) / 2)


def _is_second_tag(draft: Draft, column: Column) -> bool:
    """A column of other tags matters only if one of them comes back under a new first tag."""
    first = draft.role("tag")
    if not first or not says(column, "tag") or values.flag_share(column) == 1:
        return False
    has = tags.has_tag(column)
    pairs = set(zip(column.codes[has].tolist(), first[0].codes[has].tolist(), strict=True))
    distinct = len({own for own, _ in pairs})
    alone = (has & ~tags.has_tag(first[0])).any()
    return bool((distinct < len(pairs) or alone) and 2 * distinct > len(pairs))


def _use(talk: Talk, draft: Draft, column: Column, role: str) -> None:
    name = spoken(column)
    if role == _FOUND and draft.options["layout"] == "log":
        # Unlike a filter, this keeps a visit on which nothing was found.
        role = "caught"
    elif role == _FOUND:
        draft.add(where={name: [x for x in column.levels if values.flag_value(x) == 1]})
        draft.add(col={IGNORE: name})
        return
    earlier = draft.options.get("col", {}).get(role) if role == "tag" else None
    draft.add(col={role: f"{earlier},{name}" if earlier else name})
    flag = role in ("dead", "recaptured", "newly_marked") and draft.options["layout"] != "visits"
    if flag and values.flag_share(column, role) < 1:
        text = f"{column.name!r} {_MEANINGS[role][0]}. Which values mean yes?"
        choices = [choice for choice in value_choices(column) if choice.value]
        likely = [x for x in column.levels if values.flag_value(x, role) == 1]
        question = Question(f"yes/{role}/{name}", f"Codes in {name}", text, choices, "many", likely)
        draft.add(yes={role: talk.ask(question)})


def _ask_another(talk: Talk, draft: Draft, number: int) -> None:
    """It is put only when the user asks for it, beside the counts."""
    choices = [Choice("", "none"), *choices_of(draft.free())]
    topic = "Another column (a count, deaths, effort...)"
    question = Question(f"another/{number}", topic, "Which column?", choices, default="")
    [name] = ask_columns(talk, draft, question, plain=True)
    if name and (column := draft.column(name)):
        roles = [role for role in _MEANINGS if _takes(draft, role)]
        meanings = [Choice(x, _label(_Doubt(column, x))) for x in roles]
        role = talk.ask(Question(f"another/{name}/role", "", "What does it hold?", meanings))
        _use(talk, draft, column, role)
        _ask_another(talk, draft, number + 1)
