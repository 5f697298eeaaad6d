"""Program MARK's .inp: a history, a count for each group, any covariates, and a semicolon."""

import re

import numpy as np

from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.wording import plural, quoted
from mrcli.reading.files import inp_records
from mrcli.reading.files.conventions import without_dead_recoveries
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, squashed

_ROLES = {"history": "history", "count": "count", "lost": "dead"}
_WHOLE = r"[-+]?[0-9]{1,18}(\.0*)?"
# Where this share of the records stand for one animal each, what follows describes that animal.
_MOSTLY = 0.8


def read(data: bytes, name: str, options: Options) -> Table:
    groups = options.inp_groups
    records, labels, stated = inp_records.parse(data.decode(), name)
    lines = np.array([record.line for record in records])
    history, *numbers = (Column.of("", x) for x in zip(*(r.fields for r in records), strict=True))
    counts = _leading_counts(numbers)
    notices: list[Notice] = []
    if groups is not None:
        if not isinstance(groups, int | np.integer) or not 1 <= groups <= len(numbers):
            raise UsageError(
                f"{spelled(inp_groups=groups)} does not fit {name}, which has "
                f"{plural(len(numbers), 'number')} after each history. Give from 1 to that many."
            )
    elif stated and stated <= counts.shape[1] and not _more_groups(counts, stated):
        groups = stated
    else:
        groups, notices = _guessed_groups(history, counts, len(numbers))
        # Whoever asks for the groups has said that there are some.
        asked = "group" in map(squashed, (*options.by, *options.where))
        if asked and notices and 1 in (groups, notices[0].remedies[0].options["inp_groups"]):
            groups, notices = counts.shape[1], []
    if groups > counts.shape[1]:
        column = numbers[counts.shape[1]]
        row = column.rows_with(x for x in column.levels if not re.fullmatch(_WHOLE, x)).argmax()
        problem = f"the count {quoted(column[row])} is not a whole number. Correct it."
        raise DataError(f"{name}, line {lines[row]}: {problem}")
    if not notices and len(numbers) > 1:
        notices = [note("inp-columns", _reading(groups, len(numbers)))]
    table = _by_group(name, history, counts[:, :groups], numbers[groups:], labels, lines)
    table.notices.extend(notices)
    return without_dead_recoveries(table, *table.columns[:2])


def _leading_counts(numbers: list[Column]) -> Array:
    """The columns that could be counts: those before the first that is not all whole numbers."""
    counts = [np.zeros((len(numbers[0].codes), 0), np.int64)]
    for column in numbers:
        if not all(re.fullmatch(_WHOLE, text) for text in column.levels):
            break
        counts.append(np.array([[int(x.partition(".")[0])] for x in column.levels])[column.codes])
    return np.hstack(counts)


def _more_groups(counts: Array, stated: int) -> bool:
    """Whether some record has its animals past the groups that were labelled."""
    return bool((~counts[:, :stated].any(axis=1) & counts.any(axis=1)).any())


def _guessed_groups(history: Column, counts: Array, numbers: int) -> tuple[int, list[Notice]]:
    """How many leading numbers are counts. The format does not say; covariates follow them.

    A record with covariates has its animals in one group, and its history comes again for each
    value of them. A record without them gives a history once, for all the groups.
    """
    whole, used = counts.shape[1], counts.any(axis=1)
    if whole < 2 or not used.any():
        return 1, []
    counts, histories = counts[used], history.codes[used]
    in_one = np.flatnonzero(((counts != 0).cumsum(axis=1) == 1).all(axis=0))
    fewest = int(in_one[0]) + 1 if in_one.size else whole
    kinds = np.column_stack([histories, np.sign(counts[:, :fewest])])
    repeats = len(np.unique(kinds, axis=0)) < len(kinds)
    singles = (np.abs(counts[:, :fewest]).sum(axis=1) == 1).mean()
    if in_one.size and (fewest == whole or singles == 1 or (repeats and singles >= _MOSTLY)):
        return fewest, []
    if in_one.size and (repeats or whole < numbers):
        groups, other, doubt = fewest, whole, "If all the whole numbers count animals"
    elif in_one.size:
        groups, other, doubt = whole, fewest, "If the later ones are covariates"
    elif repeats:
        groups, other, doubt = whole, whole - 1, "If the last is a covariate"
    else:
        return whole, []
    statement = f"{_reading(groups, numbers)} The file does not say which they are."
    remedy = Remedy(doubt, {"inp_groups": other})
    return groups, [Notice("inp-columns", statement, {}, repeats or groups < whole, (remedy,))]


def _reading(groups: int, numbers: int) -> str:
    kinds = f"{plural(groups, 'group')} and {plural(numbers - groups, 'covariate')}"
    return f"The numbers after each history were read as {kinds}."


def _by_group(
    name: str,
    history: Column,
    counts: Array,
    covariates: list[Column],
    labels: dict[int, str],
    lines: Array,
) -> Table:
    """A row for each record and group that has animals. A negative count is a loss on capture."""
    kept = counts != 0
    # An empty group keeps one row, so that it is reported.
    kept[0] |= ~kept.any(axis=0)
    group, record = np.nonzero(kept.T)
    sizes = counts[record, group]
    names = [labels.get(number) or str(number) for number in range(1, counts.shape[1] + 1)]
    if len(set(names)) < len(names):
        names = [f"{number} {label}" for number, label in enumerate(names, 1)]
    columns = [
        Column("history", history.codes, history.levels).take(record),
        Column.of("count", map(str, np.abs(sizes).tolist())),
    ]
    if (sizes < 0).any():
        columns.append(Column.of("lost", map(str, (sizes < 0).astype(int).tolist())))
    if len(names) > 1:
        columns.append(Column("group", group, names))
    roles = {column.name: _ROLES[column.name] for column in columns if column.name in _ROLES}
    for number, column in enumerate(covariates, 1):
        columns.append(Column(f"covariate {number}", column.codes, column.levels).take(record))
        roles[columns[-1].name] = ""
    return Table(name, columns, lines[record], declared=roles)
