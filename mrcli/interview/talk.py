"""Questions, and the record of their answers.

The interview is a plain function that asks its way down. To go back or to change an answer, it is
run again from the top, and the answers that still stand are given without asking.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol, TypeVar

from mrcli.core.page import Page
from mrcli.core.wording import listing

T = TypeVar("T")


@dataclass(frozen=True)
class Choice:
    value: Any
    label: str
    # Sample values, or a count.
    detail: str = ""
    # Choices that follow each other under one heading are shown together.
    heading: str = ""


@dataclass(frozen=True)
class Question:
    # An answer stands for as long as its question has the same key.
    key: str
    # Its name in the record of answers, as in "One visit".
    topic: str
    text: str
    choices: Sequence[Choice] = ()
    # The answer is a choice's value, a list of them, or text.
    form: Literal["one", "many", "text"] = "one"
    default: Any = None
    # What an empty answer means. Without it, an answer is needed.
    nothing: str = ""
    # What to show above it.
    page: Page | None = None
    # What is wrong with some text, if anything is.
    check: Callable[[str], str | None] = lambda _: None
    # Makes a choice that is not listed from some text, and how to write such text.
    typed: Callable[[str], Choice | None] | None = None
    example: str = ""

    @property
    def usual(self) -> list[Choice]:
        """The choices that the default names."""
        return self.named((self.default or []) if self.form == "many" else [self.default])

    def named(self, values: Sequence[Any]) -> list[Choice]:
        """The choices that have some values. A typed one is a column and a value."""
        listed = [choice for choice in self.choices if choice.value in values]
        rest = [x for x in values if isinstance(x, tuple) and all(x != c.value for c in listed)]
        typed = [self.typed(f"{x[0]}={x[1] or '(blank)'}") for x in rest] if self.typed else []
        return [*listed, *filter(None, typed)]

    def problem(self, text: str) -> str | None:
        return self.check(text) if text else "Type an answer."

    def allows(self, answer: Any) -> bool:
        if self.form == "text":
            return isinstance(answer, str)
        values = [choice.value for choice in self.choices]
        if self.form == "one":
            return answer in values
        listed = isinstance(answer, list) and all(self.named([value]) for value in answer)
        return listed and bool(answer or self.nothing)

    def spell(self, answer: Any) -> str:
        if self.form == "text":
            return answer or self.nothing
        chosen = answer if self.form == "many" else [answer]
        return listing((x.label for x in self.named(chosen)), 4) or self.nothing


class Back(Exception):
    """The user wants the question before."""


class Asker(Protocol):
    def __call__(self, question: Question) -> Any:
        """The answer. It raises `Back`, or `KeyboardInterrupt` to stop."""


class _Again(Exception):
    pass


class Talk:
    def __init__(self, asker: Asker) -> None:
        self._asker = asker
        self._answers: dict[str, Any] = {}
        # Questions to put again, each with its last answer, and what to say above the first.
        self._reopened: dict[str, Any] = {}
        self._reason: Page = []
        # The questions passed on this run, asked or not, with their answers.
        self.met: list[tuple[Question, Any]] = []

    def run(self, script: Callable[[], T]) -> T:
        while True:
            self.met = []
            try:
                return script()
            except Back:
                if asked := [x.key for x, _ in self.met if x.key in self._answers]:
                    self._reopened[asked[-1]] = self._answers.pop(asked[-1])
            except _Again:
                pass

    def ask(self, question: Question, *, plain: bool = False) -> Any:
        """A `plain` question takes its default unasked, until the user wants to change it."""
        key = question.key
        if key in self._answers and question.allows(self._answers[key]):
            answer = self._answers[key]
        elif plain and key not in self._reopened and question.allows(question.default):
            answer = question.default
        else:
            self._answers.pop(key, None)
            shown = question
            if key in self._reopened and question.allows(self._reopened[key]):
                shown = replace(question, default=self._reopened[key])
            answer = self._answers[key] = self.once(shown)
            self._reopened.pop(key, None)
        self.met.append((question, answer))
        return answer

    def once(self, question: Question) -> Any:
        """Ask, and keep no record."""
        if self._reason:
            question = replace(question, page=[*self._reason, *(question.page or [])])
            self._reason = []
        try:
            return self._asker(question)
        except Back:
            self._reopened.pop(question.key, None)
            raise

    def reopen(self, key: str, reason: Page | None = None) -> Exception:
        """Raise this to have a question put again."""
        self._reopened[key] = next((x for asked, x in self.met if asked.key == key), None)
        self._answers.pop(key, None)
        self._reason = reason or []
        return _Again()

    def record(self, question: Question, answer: Any) -> Exception:
        """Raise this to answer a question on the user's behalf."""
        self._answers[question.key] = answer
        return _Again()

    def again(self) -> Exception:
        """Raise this to start from the top with the answers so far."""
        return _Again()

    def answered(self, key: str) -> Any:
        return self._answers.get(key)
