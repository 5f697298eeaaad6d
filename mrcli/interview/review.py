"""Show the counts to confirm, or say why there are none and offer what could mend it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from mrcli.core import plain_words
from mrcli.core.errors import DataError
from mrcli.core.page import Page
from mrcli.core.remedies import Remedy, flags_of
from mrcli.core.wording import plural, quoted
from mrcli.interview import counts
from mrcli.interview.columns import OWN
from mrcli.interview.draft import Draft
from mrcli.interview.populations import ROWS
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.reading.building import Built
from mrcli.reading.columns.values import no_values
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.search import has_evidence, informative
from mrcli.reading.table import Column

_PLACE = re.compile(r"line (\d+), column ")
_MOST_REMEDIES = 4
# With more of the rows than this in groups that fail, Enter alone does not confirm.
_FEW_FAILED = 0.1
_CHANGE = "No, change an answer"
_REREAD = Choice(f"{OWN}reread", "I have corrected the file: read it again", heading="Or")


class Review:
    def __init__(self, talk: Talk, draft: Draft) -> None:
        self.talk, self.draft = talk, draft
        # The failures that have already led back to a question.
        self._tried: set[str] = set()

    def confirmed(self, endings: Sequence[Choice]) -> tuple[Built, Any]:
        """What was built, and the ending that the user chose for it."""
        number = 0
        while taken := self.talk.answered(f"mend/{(number := number + 1)}"):
            self.draft.add(**self.talk.ask(_mending(number, taken)).options)
        outcome = self.draft.build()
        if not isinstance(outcome, Built) or not outcome.studies:
            error = outcome.errors[0] if isinstance(outcome, Built) else outcome
            raise self._mend(error, number)
        page = counts.page_of(outcome.dataset)
        sound = any(informative(x) and has_evidence(x) for x in outcome.studies)
        if not sound:
            page.append(
                "Warning: with one visit, or no recapture, there is little to estimate from."
            )
        remedies = [x for error in list(outcome.errors.values())[:1] for x in self._remedies(error)]
        warnings = [x for x in outcome.dataset.notices if x.warning and x.code != "pooled"]
        remedies += [x for notice in warnings for x in notice.remedies if x.command is None]
        choices = [*endings, *self._offers(remedies), *self._changes(_CHANGE), _REREAD]
        default = endings[0].value if sound and outcome.failed < _FEW_FAILED else None
        question = Question("", "", "Are these your counts?", choices, default=default, page=page)
        if (answer := self.talk.once(question)) in [ending.value for ending in endings]:
            return outcome, answer
        raise self._act(answer, number)

    def _mend(self, error: DataError, number: int) -> Exception:
        page: Page = [f"That does not work yet. {error.statement}"]
        offers = self._offers([x for x in self._remedies(error) if self._helps(x, error)])
        suspect = self._suspect(error)
        slip = self._bad_cell(error)
        if suspect and not (offers or slip) and error.statement not in self._tried:
            self._tried.add(error.statement)
            self._take_back(suspect, number)
            return self.talk.reopen(suspect, page)
        choices = [*offers, *self._changes("Change an answer"), _REREAD]
        text = "What should change? If the sheet has a slip, correct and save it: this will wait."
        question = Question("", "", text, choices, default=None if offers else suspect, page=page)
        return self._act(self.talk.once(question), number)

    def _act(self, answer: Remedy | str, number: int) -> Exception:
        if isinstance(answer, Remedy):
            return self.talk.record(_mending(number, answer), answer)
        self._take_back(answer, number)
        if answer != _REREAD.value:
            return self.talk.reopen(answer)
        # A file that is half saved, or locked, must not cost the answers.
        while problem := self.draft.reload():
            self.talk.once(Question("", "", problem, [_REREAD], default=_REREAD.value))
        return self.talk.again()

    def _take_back(self, key: str, number: int) -> None:
        """Drop the remedies that could override a new answer, or omit a row that was corrected."""
        for place in () if key.startswith((ROWS, "mend/", "doubts/")) else range(1, number):
            taken = self.talk.answered(f"mend/{place}")
            omits = "where" in taken.options
            if omits == (key == _REREAD.value) and "date_format" not in taken.options:
                self.talk.record(_mending(place, taken), Remedy(""))

    def _changes(self, heading: str) -> list[Choice]:
        met = [(question, answer) for question, answer in self.talk.met if question.topic]
        return [Choice(x.key, x.topic, x.spell(answer), heading) for x, answer in met]

    def _offers(self, remedies: Sequence[Remedy]) -> list[Choice]:
        distinct = {
            tuple(flags_of(x.options)): x for x in remedies if self.draft.differs(x.options)
        }
        kept = list(distinct.values())[:_MOST_REMEDIES]
        return [Choice(remedy, _label(remedy), heading="Mend it") for remedy in kept]

    def _helps(self, remedy: Remedy, error: DataError) -> bool:
        outcome = self.draft.build(**remedy.options)
        if isinstance(outcome, Built):
            return bool(outcome.studies) or outcome.errors[0].statement != error.statement
        return outcome.statement != error.statement

    def _remedies(self, error: DataError) -> Iterator[Remedy]:
        yield from (x for x in error.remedies[:_MOST_REMEDIES] if x.command is None)
        options = self.draft.options
        if options["layout"] == "removal" and len(catch := self.draft.role("caught")) == 1:
            adding = {"col": {"caught": None, "count": spoken(catch[0])}}
            yield Remedy("Add up the rows of each pass", adding)
        if found := self._bad_cell(error):
            column, cell = found
            rows = plural(column.rows_with([cell]).sum(), "row")
            name = f"{spoken(column)}!"
            where = {name: [*options.get("where", {}).get(name, ()), cell]}
            value = quoted(cell) if cell else "blank"
            yield Remedy(f"Leave out the {rows} whose {column.name!r} is {value}", {"where": where})

    def _bad_cell(self, error: DataError) -> tuple[Column, str] | None:
        table = self.draft.table
        if (place := _PLACE.search(error.statement)) is None:
            return None
        rows = (table.lines == int(place[1])).nonzero()[0]
        for column, row in ((column, row) for row in rows for column in table.columns):
            _, there, problem = error.statement.partition(f"{table.place(row, column)}: ")
            cell = column[row]
            if there and (problem.startswith(quoted(cell)) or cell in no_values(column)):
                return column, cell
        return None

    def _suspect(self, error: DataError) -> str | None:
        """The question whose answer most likely caused an error."""
        met = [(question, answer) for question, answer in self.talk.met if question.topic]
        if re.search(r"group|several sites|a study for each|appears twice", error.statement):
            return next((x.key for x, _ in met if x.key.startswith(ROWS)), None)
        if re.search(r"no row (has|that meets)", error.statement):
            return next((x.key for x, _ in met[::-1] if x.key.startswith(ROWS)), None)
        for question, answer in met[::-1]:
            names = answer if isinstance(answer, list) else [answer]
            if any(isinstance(name, str) and repr(name) in error.statement for name in names):
                return question.key
        return None


def _mending(number: int, remedy: Remedy) -> Question:
    """A remedy that was taken, as a question, so that it can be taken back."""
    choices = [Choice(remedy, _label(remedy)), Choice(Remedy(""), "no longer")]
    return Question(f"mend/{number}", "Mended" * bool(remedy.options), "Keep this?", choices)


def _label(remedy: Remedy) -> str:
    """A purpose such as "If not" says nothing without its options."""
    if not remedy.purpose.startswith(("To ", "If ", "For ")):
        return remedy.purpose
    if list(remedy.options) in (["yes"], ["derive", "by"]) and remedy.purpose.startswith("To take"):
        return f"Take{remedy.purpose.removeprefix('To take')}"
    words = plain_words.action(None, remedy.options).removeprefix(plain_words.action(None, {}))
    if remedy.purpose in ("To read it so", "If not") or "where" in remedy.options:
        return f"Read the sheet{words.replace(' on only ', ' with only ')}"
    return f"{remedy.purpose}: read the sheet{words}"
