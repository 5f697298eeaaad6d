"""Each group's weights: one for each animal, checked, and filled in from its length."""

from collections.abc import Mapping, Sequence

import numpy as np

from mrcli.core.errors import UsageError
from mrcli.core.notices import note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.weights import LAYOUTS, Weights
from mrcli.core.wording import plural, quoted
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.details import length_of
from mrcli.reading.sheet import Final, Sheet, spoken
from mrcli.reading.table import Column, squashed
from mrcli.stats.biomass import FEWEST_PAIRS, LengthWeight, at_odds, mean_weight

# With no length to judge it by, a weight this many times the next heaviest is queried.
_ODD_GAP = 10


def group_weights(
    sheet: Sheet, layout: str, parts: Sequence[tuple[Mapping[str, str], Array]]
) -> list[Weights | None]:
    """None for a group with no weight, measured or filled in."""
    column, roles = sheet.weight, list(sheet.used.values())
    assert column is not None
    if layout not in LAYOUTS or "pass" in roles or roles.count("count") > 1:
        raise Final(
            f"{spelled(biomass=...)} needs a row for each animal, and {sheet.table.name} has "
            "counts. Multiply the estimate by a mean weight instead."
        )
    if sheet.used[column] not in ("weight", "group", "covariate"):
        raise UsageError(f"{column.name!r} is the {sheet.used[column]} column, not the weights.")
    scales = _Scales(sheet, column)
    kinds: dict[tuple[str, ...], list[int]] = {}
    for place, (labels, _) in enumerate(parts):
        species = (x for name, x in labels.items() if hints.suggests(name, "species"))
        kinds.setdefault(tuple(species), []).append(place)
    found: dict[int, Weights | None] = {}
    for places in kinds.values():
        found.update(zip(places, scales.of_species([parts[i][1] for i in places]), strict=True))
    scales.remark()
    return [found[place] for place in range(len(parts))]


class _Scales:
    def __init__(self, sheet: Sheet, column: Column) -> None:
        self.sheet, self.column, table = sheet, column, sheet.table
        given = values.measures(table, column)
        self.weight = np.where((given > 0) & np.isfinite(given), given, np.nan)
        if np.isnan(self.weight).all():
            problem = "this column has no weight above 0. Write each as a number, with no unit."
            raise Final(table.error(0, column, problem).statement)
        self.unusable = np.isnan(self.weight) & ~column.rows_with(values.no_values(column))
        length = length_of(sheet)
        self.length_name = length.name if length and length.name != column.name else None
        sizes = length.values if length and self.length_name else np.full(len(table), np.nan)
        self.length = np.where((sizes > 0) & np.isfinite(sizes), sizes, np.nan)
        self.counts = next((c for c, x in sheet.used.items() if x in ("count", "caught")), None)
        self.count = np.ones(len(table))
        if self.counts:
            counted = values.counts(table, self.counts).values
            self.count = np.where(counted == values.MISSING, 1, counted).astype(float)
        # The rows that each remark is about.
        self.met, self.odd, self.heavy, self.filled, self.unknown = np.zeros((5, len(table)), bool)

    def of_species(self, groups: list[Array]) -> list[Weights | None]:
        """A group with few weights of its own borrows its species' line."""
        every = np.concatenate(groups)
        odd = every[at_odds(self.length[every], self.weight[every])]
        self.odd[odd], self.length[odd], self.weight[odd] = True, np.nan, np.nan
        groups = list(map(self._one_row_an_animal, groups))
        every = np.concatenate(groups)
        line, between = LengthWeight.fit(self.length[every], self.weight[every]), 0.0
        if line:
            offsets = [np.log(self.weight[x] / line.predict(self.length[x])) for x in groups]
            means = [np.nanmean(x) for x in offsets if not np.isnan(x).all()]
            between = float(np.var(means, ddof=1)) if len(means) > 1 else line.variance
        checked = ~np.isnan(self.weight[every] + self.length[every]) & bool(line)
        found = [self._of_group(rows, line, between) for rows in groups]
        levels = np.unique(self.weight[every][~np.isnan(self.weight[every])])
        gaps = np.flatnonzero(levels[1:] > _ODD_GAP * levels[:-1])
        if gaps.size and levels[gaps[-1]] >= np.nanmedian(self.weight[every]):
            self.heavy[every] = (self.weight[every] > levels[gaps[-1]]) & ~checked
        return found

    def _one_row_an_animal(self, rows: Array) -> Array:
        """A tagged animal's first row that has a weight, or else a length."""
        sheet, traces = self.sheet, self.sheet.traces
        rows = rows[self.count[rows] > 0]
        rows = rows if sheet.idle is None else rows[~sheet.idle[rows]]
        visit, animal = np.zeros(len(rows)), np.full(len(rows), -1)
        if traces:
            visit = traces.visit[rows]
        if traces and traces.animal is not None and traces.tagged is not None:
            animal = np.where(traces.tagged[rows], traces.animal[rows].astype(int), -1)
        elif tag := next((c for c, role in sheet.used.items() if role == "tag"), None):
            animal = np.where(tag.rows_with(values.no_tags(tag)), -1, tag.codes.astype(int))[rows]
        order = np.lexsort((visit, np.isnan(self.length[rows]), np.isnan(self.weight[rows])))
        kept = animal < 0
        if traces and traces.flagged is not None:
            kept &= ~traces.flagged[rows] | (visit == visit.min(initial=visit.max(initial=0)))
        tags, firsts = np.unique(animal[order], return_index=True)
        kept[order[firsts[tags >= 0]]] = True
        self.met[rows] = True
        return np.asarray(rows[kept & (visit >= 0)])

    def _of_group(self, rows: Array, shared: LengthWeight | None, between: float) -> Weights | None:
        measured = float(np.nansum(self.weight[rows] * self.count[rows]))
        own = LengthWeight.fit(self.length[rows], self.weight[rows])
        fillable, error = rows[np.isnan(self.weight[rows]) & ~np.isnan(self.length[rows])], 0.0
        if (line := own or shared) and fillable.size:
            length, self.filled[fillable] = self.length[fillable], True
            self.weight[fillable] = line.predict(length)
            error = line.error_of_sum(length, self.count[fillable], 0 if own else between)
        self.unknown[rows] = np.isnan(self.weight[rows])
        if not (rows := rows[~self.unknown[rows]]).size:
            return None
        animals = float(self.count[rows].sum())
        mean, variance = mean_weight(self.weight[rows], self.count[rows])
        name, sizes = self.length_name, self.length[rows]
        if name is None or np.isnan(sizes).all():
            name, sizes = self.column.name, self.weight[rows]
        split = name, float(f"{np.nanmedian(sizes):.2g}")
        return Weights(animals, mean, variance, error / (animals * mean), measured, split)

    def remark(self) -> None:
        say, name, table = self.sheet.notices.append, quoted(self.column.name), self.sheet.table

        def lines(rows: Array) -> str:
            return table.line_list(np.flatnonzero(rows))

        if (bad := self.unusable & self.met).any():
            said = f"{name} is not a number above 0 on {lines(bad)}. Those count as not weighed."
            say(warning("bad-weight", said))
        if self.odd.any():
            said = (
                f"{name} is over 5 times more or less than {self.length_name!r} implies on "
                f"{lines(self.odd)}. Neither was used for biomass. Correct the slips."
            )
            say(warning("odd-weight", said))
        if self.heavy.any():
            said = (
                f"The weight on {lines(self.heavy)} is over {_ODD_GAP} times any other, and was "
                "used. If it is a slip, the biomass is too high: correct it."
            )
            say(warning("odd-weight", said))
        sentences = []
        if filled := self.count[self.filled].sum():
            sentences.append(
                f"Filled in {plural(filled, 'missing weight')} from {self.length_name!r}, by "
                "log-log regression."
            )
            columns = [c for c in table.columns if c.name == self.length_name]
            self.sheet.used |= {c: "length" for c in columns if c not in self.sheet.used}
        if unknown := self.count[self.unknown & ~self.odd].sum():
            few = f" (a line needs {FEWEST_PAIRS} weights with lengths)"
            few *= not np.isnan(self.length[self.unknown]).all()
            sentences.append(
                f"The mean weight leaves out {plural(unknown, 'animal')} with no weight{few}."
            )
        if sentences:
            say(note("weights-filled" if filled else "unweighed", " ".join(sentences)))
        self._remark_on_batches()

    def _remark_on_batches(self) -> None:
        several = self.met & (self.count > 1) & ~self.filled & ~np.isnan(self.weight)
        computed = squashed(self.column.name) in map(squashed, self.sheet.options.derive)
        if self.counts and several.any() and not computed:
            each = {"each": f"{spoken(self.column)}/{spoken(self.counts)}"}
            said = (
                f"On rows of several animals ({self.sheet.table.line_list(np.flatnonzero(several))}"
                f"), {quoted(self.column.name)} was taken as the weight of one. If it is of them "
                "all, the biomass is too high."
            )
            remedy = Remedy("To divide it among them", {"derive": each, "biomass": "each"})
            self.sheet.notices.append(warning("batch-weight", said, remedy))
