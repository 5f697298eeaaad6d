"""What every design provides. Nothing outside its package knows more of a design than this."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from mrcli.core.errors import DataError, NotApplicable
from mrcli.core.notices import Notice
from mrcli.core.page import Grid, Page
from mrcli.core.progress import tracked
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Record, Study
from mrcli.core.wording import level_name
from mrcli.rows import CheckRow, EstimateRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

Detail = TypeVar("Detail")
T = TypeVar("T")
# The rows of a simulated field sheet.
Records: TypeAlias = list[dict[str, Any]]


@dataclass(frozen=True)
class Answer(Generic[Detail]):
    """One study's rows. The analysis fills in their group, warnings, density and reported answer.

    A code that some rows list in their own `warnings` is kept to those rows.
    """

    rows: Sequence[EstimateRow]
    notices: Sequence[Notice]
    # What the design's view and plot need beside the rows.
    detail: Detail
    # Of the options that the design takes, those that change nothing for this study.
    ignored: frozenset[str] = frozenset()


@dataclass(frozen=True)
class View(Generic[Detail]):
    """How a design's answers read."""

    # What follows the estimate's table, for one study. It has room for one line, and any tables.
    details: Callable[[Answer[Detail]], Page]
    # The methods paragraph's sentences: first the reported answer and its interval.
    methods: Callable[[Sequence[Answer[Detail]], Request], Iterable[str]]
    # The works that those sentences cite, by their short form.
    references: Mapping[str, str] = field(default_factory=dict)
    # Why its answer is the one to report, in few enough words to follow "Report this:" on a line.
    reason: Callable[[Answer[Detail]], str] | None = field(default=None, kw_only=True)
    # What else there is to say of one study. A report has it, and so does an explanation.
    background: Callable[[Answer[Detail]], Page] | None = field(default=None, kw_only=True)
    # Its formula with one study's own numbers, and the textbook's figure beside it.
    explain: Callable[[Answer[Detail]], Page] | None = field(default=None, kw_only=True)
    # What closes the page, for one study or many.
    remarks: Callable[[Sequence[Answer[Detail]], Request], Page] | None = None
    # What follows the file's name, if not the study's own heading.
    heading: Callable[[Answer[Detail]], str] | None = None
    # The table of every group's rows, if not the usual one.
    table: Callable[[Sequence[EstimateRow]], Grid] | None = None
    # How many decimals a size needs, where it is not in whole animals.
    decimals: Callable[[Answer[Detail]], int] | None = None


class Check(NamedTuple):
    title: str
    # What a methods paragraph says where it was made.
    sentence: str = ""


class Simulation(NamedTuple):
    """What `mr simulate data` was asked for."""

    size: int
    sizes: tuple[int, ...]
    layout: str
    heterogeneity: float = 0.0
    # The value of the option that asks for the design.
    option: Any = None


class Design(Generic[Detail]):
    """A kind of study. Its methods import the package's other modules, so that only the design in
    use is loaded."""

    # What its data are called in an error, as in "removal passes".
    subject: ClassVar[str]
    # What it needs, as an error tells someone who names one of its methods without that.
    needs: ClassVar[str]
    methods: ClassVar[Sequence[Method]]
    # The studies that are its own, by the class of their record; and the layout that holds them.
    record: ClassVar[type[Record] | None] = None
    layout: ClassVar[str | None] = None
    # The option that asks for it in place of the usual estimate.
    option: ClassVar[str | None] = None
    # The options that it takes, of those with an `untaken` rule in the table. Its own `option`
    # is added to them.
    takes: ClassVar[frozenset[str]] = frozenset({"total", "n_guess"})
    # Its rows of `mr check`, by name.
    check_names: ClassVar[Mapping[str, Check]] = {}
    # Whether the `unequal_` fields, where its rows have them, are the answer to report.
    reports_unequal: ClassVar[bool] = False
    # Whether it gives a size for each visit, in place of one for the study.
    open_population: ClassVar[bool] = False
    # Whether its advice holds only for a closed population.
    advice_assumes_closure: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.option:
            cls.takes = cls.takes | {cls.option}

    def owns(self, study: Study) -> bool:
        return type(study.record) is self.record

    def accepts(self, study: Study) -> bool:
        """Whether it can answer the study when one of its methods is named."""
        return self.owns(study)

    def asked(self, study: Study, request: Request) -> bool:
        return self.option in request.given

    def volunteers(self, study: Study) -> bool:
        """Whether it takes the usual estimate's place although nobody asked."""
        return False

    def bears_on(self, study: Study) -> bool:
        """Whether it has checks or advice for a study, even where its option is not given."""
        return self.owns(study)

    def answer(self, study: Study, request: Request) -> Answer[Detail]:
        """A design overrides this, or `answer_all` if it works in batches."""
        return unless_failed(self.answer_all([study], request)[0])

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> Sequence[Answer[Detail] | DataError]:
        each = tracked(studies, len(studies), "Estimating")
        return [attempt(self._answer_as_asked, study, request) for study in each]

    def _answer_as_asked(self, study: Study, request: Request) -> Answer[Detail]:
        """A design that does not read `request.interval` must not pass its own off as that one."""
        answer = self.answer(study, request)
        if request.interval and all(row.interval != request.interval for row in answer.rows):
            given = spelled(bootstrap=...) if request.bootstrap else spelled(interval=...)
            raise NotApplicable(
                f"the {request.interval} interval does not apply to {answer.rows[0].method}. "
                f"Leave out {given}."
            )
        return answer

    def check(self, study: Study, request: Request) -> Sequence[CheckRow]:
        return ()

    def check_all(
        self, studies: Sequence[Study], request: Request
    ) -> Sequence[Sequence[CheckRow] | DataError]:
        return [attempt(self.check, study, request) for study in studies]

    def advice(self, study: Study, request: Request) -> Sequence[Notice]:
        """What to tell someone who gets another design's answer, although this one bears on it."""
        return ()

    def view(self) -> View[Detail]:
        """By default nothing follows the table, and the methods paragraph names the method."""
        return View(details=lambda _: [], methods=self._name_method)

    def _name_method(self, answers: Sequence[Answer[Detail]], request: Request) -> list[str]:
        row = answers[0].rows[0]
        method = next(method for method in self.methods if method.name == row.method)
        source = f" ({method.source})" if method.source else ""
        return [
            f"Population size was estimated with the {method.prose_name} estimator{source}, "
            f"with {level_name(row.level)} {row.interval} confidence limits."
        ]

    def plot(self, answer: Answer[Detail], request: Request) -> Figure | None:
        """One study's picture. None gives the plain one, of the estimate and its interval."""
        return None

    def plot_groups(self, answers: Sequence[Answer[Detail]]) -> Figure | None:
        return None

    def plot_data(self, study: Study) -> Figure | None:
        """A picture of its own study's counts. None gives the catch on each visit."""
        return None

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        """Needed by a design that has an `option` or a `layout`."""
        raise NotImplementedError


def attempt(work: Callable[..., T], *arguments: Any) -> T | DataError:
    """The work's result or its error, so that one study never stops the others."""
    try:
        return work(*arguments)
    except DataError as error:
        return error


def unless_failed(found: T | DataError) -> T:
    if isinstance(found, DataError):
        raise found
    return found
