"""`summarize` and `histories`."""

from dataclasses import replace
from typing import Any, Unpack

from mrcli.analysis.results import Context, Result
from mrcli.analysis.summarize import history_table, visit_table
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.dataset import Dataset
from mrcli.core.notices import no_effect
from mrcli.core.options.analysis import SummaryOptions
from mrcli.core.options.reading import OF_SIZES, ReadOptions
from mrcli.core.remedies import flags_of
from mrcli.core.request import Request
from mrcli.reading.options import Data
from mrcli.reading.pipeline import suggestions
from mrcli.rows import HistoryRow, SuggestionRow

# These name columns that only an estimate or a check uses.
_IDLE = (*OF_SIZES, "covariate", "strata")


@from_table
def summarize(data: Data = None, **options: Unpack[SummaryOptions]) -> Result[Any]:
    """The counts by visit, as the data were read. `notes` says what was set aside and why.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result of VisitRow
        A row for each visit of each group. Strata, a trap's trials, double tags, one list and
        weighed catches have rows in their own columns: `StratumRow`, `TrapRow`, `DoubleTagRow`,
        `FrequencyRow` and `PassRow`. With `suggest`, a `SuggestionRow` for each reading that
        works, best first.

    Examples
    --------
    >>> import mrcli
    >>> [row.marked for row in mrcli.summarize(caught=[30, 40, 35], recaptured=[0, 8, 15])]
    [0, 30, 62]
    """
    request = request_for("summarize", data, options, _IDLE)
    if not request.suggest:
        return visit_table(_read(request, data), for_reuse=True)
    rows = [
        SuggestionRow(
            args=tuple(flags_of(offer.options)),
            layout=offer.layout,
            description=offer.description,
            groups=offer.groups,
            visits=offer.visits,
            seen=offer.seen,
            recaptures=offer.recaptures,
        )
        for offer in suggestions(data, request.reading)
    ]
    return Result(rows, [], Context("suggest"))


@from_table
def histories(data: Data = None, **options: Unpack[ReadOptions]) -> Result[HistoryRow]:
    """Each capture history (`ch`) and how many animals have it (`freq`), for MARK and R.

    Parameters
    ----------
    {data}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result of HistoryRow

    Examples
    --------
    >>> import mrcli
    >>> [(row.ch, row.freq) for row in mrcli.histories(marked=30, caught=40, recaptured=8)]
    [('11', 8), ('10', 22), ('01', 32)]
    """
    return history_table(_read(request_for("histories", data, options, _IDLE), data))


def _read(request: Request, data: Data) -> Dataset:
    dataset = read_for(request, data, _IDLE)
    studies = (group.study for group in dataset.groups if group.study)
    # Lists in columns have no room for a repeat.
    repeats = any(x.with_replacement and (x.ordered or x.captures) for x in studies)
    idle = ["with_replacement"] if request.with_replacement and not repeats else []
    # Bands of a covariate make no groups, so the table does not show them.
    if request.bin and request.lists and not any(group.classes for group in dataset.groups):
        idle.append("bin")
    if idle and not request.recipe:
        return replace(dataset, notices=[*dataset.notices, no_effect(*idle)])
    return dataset
