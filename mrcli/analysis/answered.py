"""What `estimate` keeps of each group for the page, the plot and the report."""

from dataclasses import dataclass
from typing import Any

from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.choice import Choice
from mrcli.designs.protocol import Answer


@dataclass(frozen=True)
class Approached:
    """A group that an entry of `analysis/approaches` answered."""

    name: str
    study: Study
    answer: Answer[Any]


@dataclass(frozen=True)
class Estimation:
    request: Request
    choices: list[Choice]
    approached: list[Approached]

    @property
    def reports_unequal(self) -> bool:
        """False where a method that was asked for corrects a fault that the unequal one ignores."""
        return all(one.name == "single_list" for one in self.approached)
