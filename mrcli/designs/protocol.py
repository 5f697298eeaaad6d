"""What every approach gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.rows import CheckRow, EstimateRow

if TYPE_CHECKING:
    from numpy.random import Generator

Detail = TypeVar("Detail")


@dataclass(frozen=True)
class Answer(Generic[Detail]):
    """One study's rows. The caller fills in their `group`, `warnings` and density.

    A code that some rows list in their own `warnings` is kept to those rows.
    """

    rows: Sequence[EstimateRow]
    notices: Sequence[Notice]
    # What the page, the plot and the methods paragraph need beside the rows.
    detail: Detail


@dataclass(frozen=True)
class Simulation:
    """What `mr simulate data` was asked for."""

    size: int
    sizes: tuple[int, ...]
    layout: str
    heterogeneity: float = 0.0
    # The names to give these columns.
    covariate: str | None = None
    strata: str | None = None
    tag_loss: float | None = None


# Answers many studies as one batch. A study that has no answer gets its error.
Together: TypeAlias = Callable[[Sequence[Study], Request], Sequence[Answer[Any] | DataError]]


def singly(together: Together) -> Callable[[Study, Request], Answer[Any]]:
    return lambda study, request: unless_failed(together([study], request)[0])


def unless_failed(found: Answer[Any] | DataError) -> Answer[Any]:
    if isinstance(found, DataError):
        raise found
    return found


@dataclass(frozen=True)
class Approach:
    answer: Callable[[Study, Request], Answer[Any]]
    # Its rows of `mr check`, where a test fails if p is below the number given.
    checks: Callable[[Study, float], Sequence[CheckRow]] = lambda *_: ()
    # What to tell someone who gets the usual estimate, although this approach bears on the data.
    advice: Callable[[Study, Request], Sequence[Notice]] = lambda *_: ()
    # The rows of a made-up field file.
    simulate: Callable[[Simulation, "Generator"], list[dict[str, Any]]] | None = None
    together: Together | None = None
    # Whether the usual rules for the size of a sample hold for its own kind of record.
    usual_sample_rules: bool = False
