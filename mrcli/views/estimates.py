"""The page for `estimate` and `ci`."""

import math
from collections.abc import Iterator, Sequence

from mrcli.analysis.answered import Estimation
from mrcli.analysis.results import Result
from mrcli.core.dataset import Dataset
from mrcli.core.page import Grid, Page, figure, grid, size, span
from mrcli.core.remedies import command_name
from mrcli.core.wording import animals, level_name, plural
from mrcli.designs.closed import view as unequal
from mrcli.designs.closed.checks.catalogue import CHECKS
from mrcli.designs.closed.estimators import METHODS, Estimator
from mrcli.designs.closed.unequal import reported, stands_beside
from mrcli.designs.view import decimals_of, view_of
from mrcli.rows import EstimateRow
from mrcli.stats.sample_size import verdict
from mrcli.views.common import group_column, heading

# Beside longer group names, a column must go to fit 80 characters.
_ROOMY_NAME = 22


def page(result: Result[EstimateRow]) -> Page:
    rows, context = result.rows, result._context
    assert context.estimation is not None and context.dataset is not None
    estimation = context.estimation
    compare, approached = estimation.request.compare, estimation.approached
    beside = estimation.reports_unequal and any(map(stands_beside, rows))
    raised = {notice.code for notice in (*result.warnings, *result.notes)}
    view = view_of(approached[0].name) if approached else None
    lead, title, decimals = rows[0], heading(context.dataset), decimals_of(estimation)
    if view and view.heading and not lead.group:
        title = f"{context.dataset.name}: {view.heading(approached[0].answer)}"
    if view and view.table:
        blocks: Page = [title, view.table(rows)]
    elif compare:
        blocks = [title, _comparison(rows, decimals, by_method=compare == "methods")]
        if any(row.recommended for row in rows):
            blocks.append(f"* Recommended{' if animals are equally catchable' * beside}.")
        blocks += unequal.after_comparison(rows) if beside else []
    elif lead.group:
        blocks = [title, _groups(rows, decimals, beside=beside)]
        blocks += [unequal.footnote(rows, estimation, raised)] if beside else []
        blocks += _methods_used(rows)
    elif beside:
        blocks = [
            title,
            _both(lead, unequal.method_name(estimation)),
            unequal.footnote(rows, estimation, raised),
        ]
    else:
        blocks = [title, _single(lead, decimals)]
    if view and not lead.group:
        blocks += view.details(approached[0].answer)
    if not lead.group and lead.sample_size is not None and lead.sample_needed is not None:
        [answered] = estimation.choices or approached
        blocks.append(verdict(lead.sample_size, lead.sample_needed, answered.study.active_visits))
    answers = [row for row in rows if row.recommended] if compare else rows
    blocks += _densities(answers, context.dataset, beside=beside)
    return [*blocks, *unequal.assumption(rows, estimation), *_losses(estimation), *_details(rows)]


def _estimate(row: EstimateRow, decimals: int = 0) -> str:
    if row.error:
        return "error"
    return "no depletion" if "no-depletion" in row.warnings else size(row.estimate, decimals)


def _interval_name(row: EstimateRow) -> str:
    return (
        f"{row.interval}, {row.approximation} approximation"
        if row.approximation
        else row.interval or ""
    )


def _single(row: EstimateRow, decimals: int) -> Grid:
    columns = [
        ("Estimate", "r", [_estimate(row, decimals)]),
        (
            f"{level_name(row.level)} interval",
            "w",
            [f"{span(row.lower, row.upper, decimals)} ({_interval_name(row)})"],
        ),
        ("Method", "w", [METHODS[row.method or ""].title]),
    ]
    return grid(columns, [True])


def _both(row: EstimateRow, name: str) -> Grid:
    method = METHODS[row.method or ""]
    equal = isinstance(method, Estimator) and not method.lets_animals_differ
    usual = "equally catchable" if equal else "unequally catchable"
    if row.visits is None:
        # One list. Chao's and Zelterman's rest on those seen once and twice.
        usual = (
            "equally catchable" if method.name == "poisson-truncated" else "alike if seldom seen"
        )
    limits = [span(row.unequal_lower, row.unequal_upper), span(row.lower, row.upper)]
    columns = [
        (
            "If animals are",
            "l",
            ["unequally catchable *", usual],
        ),
        ("Estimate", "r", [animals(row.unequal_estimate), _estimate(row)]),
        (f"{level_name(row.level)} interval", "l", limits),
        ("Method", "w", [name, f"{method.title}, {_interval_name(row)}"]),
    ]
    return grid(columns, [True, False])


def _groups(rows: Sequence[EstimateRow], decimals: int, *, beside: bool) -> Grid:
    mixed = len({row.method for row in rows} - {None, "sum"}) > 1
    names = group_column(rows)
    roomy = max(map(len, names[2])) <= _ROOMY_NAME
    interval = f"{level_name(rows[0].level)} interval"
    columns = [
        names,
        *(unequal.columns(rows, interval) if beside else ()),
        ("Equal" if beside else "Estimate", "r", [_estimate(row, decimals) for row in rows]),
        (interval, "l", [span(row.lower, row.upper, decimals) for row in rows]),
        ("Seen", "r", [figure(row.seen) * (roomy and not decimals) for row in rows]),
        ("Recaps", "r", [figure(row.recaptures) * (not beside) for row in rows]),
        ("Caution", "w", [_caution(row, beside=beside) for row in rows]),
        ("Method", "w", [(row.method or "") * (mixed and not beside) for row in rows]),
    ]
    return grid(columns, [bool(row.total) for row in rows])


def _caution(row: EstimateRow, *, beside: bool) -> str:
    """The gist of a group's own warnings, so that a doubtful row cannot pass for a sound one."""
    few = not {"few-recaptures", "no-recaptures"}.isdisjoint(row.warnings)
    sample = "small sample" if row.sample_ok is False else "few recaps" * few
    allowed = "unequal-catchability" if beside and row.unequal_lower is not None else None
    failed = "check failed" * any(_is_check(code) and code != allowed for code in row.warnings)
    return ", ".join(filter(None, [sample, failed]))


def _is_check(code: str) -> bool:
    return code in CHECKS or code.startswith(("one-inflation", "size-selectivity"))


def _methods_used(rows: Sequence[EstimateRow]) -> list[str]:
    parts = [row for row in rows if row.method in METHODS]
    titles = "; ".join(dict.fromkeys(METHODS[row.method or ""].title for row in parts))
    intervals = "; ".join(dict.fromkeys(map(_interval_name, parts)))
    total = " The total's limits combine those of the groups." * bool(rows[-1].total)
    label = "Equal" if any(map(stands_beside, rows)) else "Method"
    judged = [row.sample_ok for row in parts if row.sample_ok is not None]
    enough = f"The minimum sample is met in {sum(judged):,} of {plural(len(judged), 'group')}."
    return [enough] * bool(judged) + [f"{label}: {titles}. Interval: {intervals}.{total}"] * bool(
        parts
    )


def _comparison(rows: Sequence[EstimateRow], decimals: int, *, by_method: bool) -> Grid:
    names = [(row.method if by_method else _interval_name(row)) or "" for row in rows]
    starred = [
        f"{name} *" if row.recommended else name for name, row in zip(names, rows, strict=True)
    ]
    limits = [span(row.lower, row.upper, decimals) for row in rows]
    columns = [
        group_column(rows),
        ("Method" if by_method else "Interval", "l", starred),
        ("Estimate", "r", [_estimate(row, decimals) for row in rows]),
    ]
    header = f"{level_name(rows[0].level)} interval"
    if by_method:
        columns.append(("SE", "r", [figure(row.se, decimals + 1) for row in rows]))
        columns += [(header, "l", limits), ("Interval", "w", list(map(_interval_name, rows)))]
    else:
        widths = (None if r.upper is None else r.upper - (r.lower or 0) for r in rows)
        columns += [(header, "l", limits), ("Width", "r", [figure(x, decimals) for x in widths])]
    return grid(columns, [row.recommended for row in rows])


def _densities(rows: Sequence[EstimateRow], dataset: Dataset, *, beside: bool) -> Page:
    """Of the answer to report. The fields hold the density of the row's own estimate."""
    if all(row.density_lower is None for row in rows):
        return []
    cells = []
    for row in rows:
        figures = reported(row) if beside else (row.estimate, row.lower, row.upper)
        scale = (row.density_lower or 0) / (row.lower or 1) or None
        density, lower, upper = (_density(size, scale) for size in figures)
        cells.append((density, f"{lower} to {upper}" * bool(lower)))
    if len(rows) == 1 and not rows[0].group:
        roles = (pair for reading in dataset.readings for pair in reading.columns)
        unit = next((repr(name) for name, role in roles if role == "per"), "length or area")
        return [f"Density{' *' * beside}: {cells[0][0]} ({cells[0][1]}) for each unit of {unit}."]
    columns = [
        group_column(rows),
        ("Visit", "l", ["" if row.visit is None else str(row.visit) for row in rows]),
        ("Density" + " *" * beside, "r", [density for density, _ in cells]),
        (f"{level_name(rows[0].level)} interval", "l", [limits for _, limits in cells]),
    ]
    return [grid(columns, [bool(row.total) for row in rows])]


def _density(size: float | None, scale: float | None) -> str:
    if size is None or scale is None:
        return ""
    density = size * scale
    # Three significant figures, but never fewer than the whole number has.
    return figure(density, max(2 - math.floor(math.log10(density)), 0) if 0 < density < 100 else 0)


def _losses(estimation: Estimation) -> Iterator[str]:
    studies = [choice.study for choice in estimation.choices]
    if not (losses := sum(study.losses for study in studies)):
        return
    died = f"{plural(losses, 'animal')} died or {'was' if losses == 1 else 'were'} removed."
    last = sum(study.lost[-1] for study in studies)
    if last == losses:
        yield f"{died} That was on the last visit, so the estimate is of the size before."
        return
    but = f", but for the {last:,} on the last visit" * bool(last)
    before = f" For the size before them, see {command_name('models')}."
    before *= studies[0].histories is not None
    yield f"{died} The estimate is of the size after these losses{but}.{before}"


def _details(rows: Sequence[EstimateRow]) -> Iterator[str]:
    single = rows[0] if len(rows) == 1 else None
    if len(rows) > 1 and not rows[0].group and len({row.method for row in rows}) == 1:
        yield f"Method: {METHODS[rows[0].method or ''].title}."
    if any(math.inf in (row.upper, row.unequal_upper) for row in rows):
        yield "Unbounded means that the data set no upper limit."
    if drawn := next((row for row in rows if row.reps), None):
        median = f"; median {animals(single.median)}" if single else ""
        yield f"Bootstrap: {drawn.reps:,} replicates, seed {drawn.seed}{median}."
    if single and single.capture_probability is not None:
        yield f"Each pass took about {single.capture_probability:.0%} of the animals left."
    if single and single.series_bound is not None:
        yield f"With more terms the series stays below {single.series_bound:,.1f}."
    if ratio := next((row.odds_ratio for row in rows if row.odds_ratio), None):
        yield f"The number never seen is multiplied by {ratio:g}, the odds ratio that you assumed."
