"""Which studies can be fitted together, and what each says of its catchability."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.core.study import Study
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.closed.unequal import can_measure
from mrcli.designs.monitoring import likelihood
from mrcli.designs.monitoring.grid import FREE_CVS, CVs
from mrcli.designs.removal.record import Removals
from mrcli.designs.sharing.faults import Fault, common_fault

# At 1, a visit that caught nothing would be taken for one that was never made.
_MOST_DISPERSION = 0.5


class Evidence(NamedTuple):
    # By CV and chance of capture.
    loglik: Array
    seen: int
    visits: int
    # Those that died before the last visit, which the reported size leaves out.
    dead: int


def is_removal(study: Study) -> bool:
    return isinstance(study.record, Removals)


def _first_caught(study: Study) -> int:
    return sum(study.caught) - study.recaptures


def can_join(study: Study) -> bool:
    """Whether it counts animals, and each one's first capture can be told from its others."""
    if is_removal(study):
        return not (isinstance(study.record, Effort) and study.record.weighed)
    if study.record or study.with_replacement or study.outside_marks:
        return False
    return study.handled == _first_caught(study)


def cvs_for(studies: Sequence[Study], assumed: float | None) -> CVs:
    """As for one study, counts and two visits take the animals to be alike."""
    if assumed is not None:
        return (assumed,)
    return FREE_CVS if any(is_removal(x) or can_measure(x) for x in studies) else (0,)


def evidence_of(studies: Sequence[Study], cvs: CVs) -> list[Evidence]:
    """The studies are all of removal, or all of marks."""
    if is_removal(studies[0]):
        logliks = [
            likelihood.of_passes(np.array(x.caught, float), _effort(x), cvs) for x in studies
        ]
    else:
        dispersion = visit_dispersion([np.array(study.caught, float) for study in studies])
        logliks = [_of_marks(x, visit_efforts(x.counts, dispersion), cvs) for x in studies]
    return [
        Evidence(loglik, _first_caught(study), study.visits, sum(study.lost[:-1]))
        for study, loglik in zip(studies, logliks, strict=True)
    ]


def of_first_captures(study: Study, one: Evidence, cvs: CVs) -> Evidence:
    """As removal passes of equal effort, which no trap response can bias (model Mbh)."""
    passes = likelihood.of_passes(study.counts.unmarked, (1.0,) * study.visits, cvs)
    return one._replace(loglik=passes)


def fault_of(studies: Sequence[Study]) -> Fault | None:
    """Only histories can tell a fault from visits that differ."""
    return common_fault([x.histories.distinct() for x in studies if x.histories and x.ordered])


def _effort(study: Study) -> tuple[float, ...]:
    return study.record.effort if isinstance(study.record, Effort) else (1.0,) * study.visits


def _of_marks(study: Study, effort: Array, cvs: CVs) -> Array:
    histories = study.histories
    if cvs == FREE_CVS and histories and study.visits > 2 and histories.seen == study.handled > 0:
        return likelihood.of_histories(histories.distinct(), effort)
    return likelihood.of_counts(study.counts, effort, cvs)


def visit_dispersion(catches: Sequence[Array]) -> float:
    """How much more the visits' catches differ than by chance: a Dirichlet-multinomial's rho."""
    excess = most = 0.0
    for caught in filter(np.any, catches):
        excess += ((caught - caught.mean()) ** 2).sum() / caught.mean() - (caught.size - 1)
        most += (caught.sum() - 1) * (caught.size - 1)
    return min(max(excess / most, 0), _MOST_DISPERSION) if most else 0


def visit_efforts(counts: Counts, dispersion: float) -> Array:
    """Each visit's relative effort, from its catch once chance differences are shrunk away."""
    caught, total = counts.caught, counts.caught.sum()
    if not total:
        return np.ones(caught.size)
    kept = dispersion * total / (1 + dispersion * (total - 1))
    shrunk = caught.mean() + kept * (caught - caught.mean())
    rough_size = max(caught @ counts.marked / (counts.recaptures + 1), counts.unmarked.sum()) + 1
    rates = -np.log1p(-shrunk / rough_size)
    return rates / rates.mean()
