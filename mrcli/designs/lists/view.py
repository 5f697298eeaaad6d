"""How the answer for several lists reads."""

import math
from collections.abc import Iterator, Sequence

from mrcli.core.page import Grid, Page, figure, grid, span
from mrcli.core.remedies import Remedy
from mrcli.core.request import Request
from mrcli.core.wording import animals, group_name, level_name, listing, percent
from mrcli.designs.capture_models.ranking import Ranking
from mrcli.designs.common.columns import group_column
from mrcli.designs.common.formula_text import INTERVAL_TEXT
from mrcli.designs.lists import SeveralLists, fit
from mrcli.designs.lists.answer import Listed, scaled
from mrcli.designs.lists.sensitivity import Sensitivity, sensitivity
from mrcli.designs.lists.table import ListTable
from mrcli.designs.protocol import Answer, View
from mrcli.rows import ClassSize, EstimateRow, Reported
from mrcli.stats.estimators.methods import DEPENDENT_LISTS, UNEQUAL

_METHODS = {method.name: method for method in SeveralLists.methods}
# Estimates that differ by more than half would lead to different decisions.
_DISAGREEMENT = 1.5
# With more cells and classes, the search among models takes many seconds.
_MOST_CELLS = 600
_TOO_FEW = frozenset({"small-sample", "few-recaptures", "no-recaptures"})
_INTERVALS = INTERVAL_TEXT | {
    "exact": "by inverting two one-sided exact tests on the overlap, given the lists' sizes",
    "mid-p": "by inverting two one-sided mid-p tests on the overlap",
    "poisson": "from Poisson limits for the overlap (Ricker 1975)",
    "binomial": "from Wilson limits for the share of one list that is on the other",
}
_MODEL = (
    "Population size was estimated with a Poisson log-linear model of the lists' overlaps "
    "(Fienberg 1972)"
)
_DEPENDENCE = (
    "It had a term for every two and every three lists. Their log odds ratios had normal priors: "
    f"mean {fit.COMMON_MEAN} and SD {fit.PAIR_SD} for a part common to all pairs, SD {fit.PAIR_SD} "
    f"for each pair's own part, and SD {fit.HIGHER_SD} for each three lists and for the "
    "unmeasurable dependence of all the lists."
)


def _size(estimate: float | None) -> str:
    return "none" if estimate is None else animals(estimate)


def _shares(lower: float | None, upper: float | None) -> str:
    return "" if lower is None else f"{percent(lower)} to {percent(upper)}"


def in_words(answer: Reported) -> str:
    if answer.estimate is None:
        return f"at least {animals(answer.lower)}"
    return f"{animals(answer.estimate)} ({span(answer.lower, answer.upper)})"


def _title(row: EstimateRow) -> str:
    method = _METHODS.get(row.reported_method or "")
    if method is None or method is DEPENDENT_LISTS:
        return method.title if method else ""
    if method is UNEQUAL:
        return "Unequal chances"
    return f"{method.title}, {row.interval}"


def _unseen(row: EstimateRow) -> str:
    if row.unseen is None or row.seen is None:
        return ""
    estimate, lower, upper = (x and max(x - row.seen, 0) for x in row.reported[:3])
    return in_words(Reported(estimate, lower, upper, None))


def _table(rows: Sequence[EstimateRow]) -> Grid:
    """Each study's reported answer, above any others that were asked for."""
    firsts = [row for i, row in enumerate(rows) if i == 0 or row.group != rows[i - 1].group]
    interval = f"{level_name(rows[0].level)} interval"
    if len(firsts) < len(rows):
        return _comparison(rows, firsts, interval)
    grouped = bool(rows[0].group)
    mixed = len({row.reported_method for row in rows if not (row.total or row.error)}) > 1
    columns = [
        group_column(rows),
        ("People", "r", ["error" if x.error else _size(x.reported_estimate) for x in rows]),
        (interval, "l", [span(x.reported_lower, x.reported_upper) for x in rows]),
        ("On no list", "l", ["" if grouped else _unseen(x) for x in rows]),
        ("Listed", "r", [figure(x.seen) if grouped else "" for x in rows]),
        ("Complete", "r", [percent(x.completeness) if grouped and x.lists else "" for x in rows]),
        (
            "Caution",
            "w",
            ["few matches" * bool(grouped and _TOO_FEW & {*x.warnings}) for x in rows],
        ),
        ("Method", "w", [_title(x) if mixed or not grouped else "" for x in rows]),
    ]
    return grid(columns, [bool(row.total) or not grouped for row in rows])


def _comparison(rows: Sequence[EstimateRow], firsts: Sequence[EstimateRow], interval: str) -> Grid:
    lines: list[tuple[EstimateRow, str, Reported, bool]] = []
    for row in rows:
        own = Reported(row.estimate, row.lower, row.upper, row.method)
        beside = row.reported_method in (DEPENDENT_LISTS.name, UNEQUAL.name)
        if beside and any(row is first for first in firsts):
            lines.append((row, f"{row.reported_method}", row.reported, True))
        name = "error" if row.error else f"{row.method}, {row.interval}"
        chosen = own == row.reported and not any(x[3] and x[0].group == row.group for x in lines)
        lines.append((row, name, own, chosen and not row.error))
    columns = [
        group_column([line[0] for line in lines]),
        ("Method", "w", [name + " (report this)" * chosen for _, name, _, chosen in lines]),
        ("People", "r", [_size(line[2].estimate) for line in lines]),
        (interval, "l", [span(*line[2][1:3]) for line in lines]),
    ]
    return grid(columns, [line[3] for line in lines])


def _completeness(row: EstimateRow) -> Grid:
    each = [*(row.lists or ())]
    whole = ("Any list", row.seen, row.completeness, row.completeness_lower, row.completeness_upper)
    names, listed, shares, lower, upper = zip(*each, whole, strict=True)
    columns = [
        ("List", "w", list(names)),
        ("Listed", "r", list(map(figure, listed))),
        ("Completeness", "r", ["" if x is None else percent(x) for x in shares]),
        (f"{level_name(row.level)} interval", "l", list(map(_shares, lower, upper))),
    ]
    return grid(columns if row.unseen is not None else columns[:2], [*[False] * len(each), True])


def classes_grid(classes: Sequence[ClassSize], level: float) -> Grid:
    columns = [
        (" / ".join(classes[0].values), "w", [" / ".join(x.values.values()) for x in classes]),
        ("Listed", "r", [figure(x.listed) for x in classes]),
        ("People", "r", [animals(x.estimate) for x in classes]),
        (f"{level_name(level)} interval", "l", [span(x.lower, x.upper) for x in classes]),
        ("Completeness", "r", [percent(x.completeness) for x in classes]),
    ]
    return grid(columns)


def _details(answer: Answer[Listed]) -> Page:
    row, table = answer.rows[0], answer.detail.table
    page: Page = [
        _completeness(row),
        *([classes_grid(row.classes, row.level)] if row.classes else []),
    ]
    if row.unseen is None:
        return page
    found = sensitivity(answer.detail, row.reported, row.level)
    half, double = (_size(found.by_odds_ratio[ratio].estimate) for ratio in (0.5, 2))
    hidden = "Hidden dependence" if len(table.names) > 2 else "Dependence between the lists"
    page.append(f"{hidden} (odds ratio 0.5 to 2) would give {half} to {double}.")
    if (average := _models_average(answer)) and _disagrees(average, row):
        page.append(
            f"The separate log-linear models average {in_words(average)}, which disagrees: the "
            "size turns on dependence that these lists measure poorly."
        )
    return page


def _background(answer: Answer[Listed]) -> Page:
    row, table = answer.rows[0], answer.detail.table
    several = "both" if len(table.names) == 2 else "two or more"
    alone = table.seen - table.on_several
    page: Page = [f"On one list: {alone:,.0f}. On {several}: {table.on_several:,.0f}."]
    if row.unseen is None or len(table.names) == 2:
        return page
    if table.counts.size > _MOST_CELLS:
        remedy = Remedy("For the separate log-linear models", {"loglinear": True}, "models")
        page.append(remedy.sentence())
    elif (average := _models_average(answer)) and not _disagrees(average, row):
        page.append(f"The separate log-linear models average {in_words(average)}, which agrees.")
    without = sensitivity(answer.detail, row.reported, row.level).without
    if sizes := [x.estimate for x in without.values() if x.estimate is not None]:
        page.append(f"Leaving out one list gives {span(min(sizes), max(sizes))}.")
    return page


def _models_average(answer: Answer[Listed]) -> Reported | None:
    row, table = answer.rows[0], answer.detail.table
    if len(table.names) == 2 or table.counts.size > _MOST_CELLS or row.reported_estimate is None:
        return None
    from mrcli.designs.lists.loglinear import fit_lists

    ranking = Ranking(fit_lists(table, "log-normal", row.level), table.seen)
    if not ranking.ranked:
        return None
    mean = ranking.average(row.level)
    average = Reported(mean.estimate, mean.lower, mean.upper, None)
    return scaled(average, table.seen, answer.detail.odds_ratio)


def _disagrees(average: Reported, row: EstimateRow) -> bool:
    ratio = (average.estimate or math.nan) / (row.reported_estimate or math.nan)
    return max(ratio, 1 / ratio) > _DISAGREEMENT


def _reason(answer: Answer[Listed]) -> str:
    row = answer.rows[0]
    if len(answer.detail.table.names) > 2:
        return "a log-linear model allows for lists that depend on each other"
    if row.reported_method == UNEQUAL.name or row.odds_ratio:
        return "it has the dependence that you assumed"
    if row.classes:
        return "it takes the lists to be independent only within each class"
    return "Chapman has the least bias, if the two lists are independent"


def _remarks(answers: Sequence[Answer[Listed]], request: Request) -> Page:
    page: Page = []
    if answers[0].rows[0].group:
        titles = dict.fromkeys(_title(answer.rows[0]) for answer in answers)
        page += [f"Method: {'; '.join(titles)}."] * (request.names_answer or len(titles) > 1)
        for row in (answer.rows[0] for answer in answers):
            if row.classes:
                page += [f"In {group_name(row.group)}:", classes_grid(row.classes, row.level)]
    if ratio := request.odds_ratio:
        page.append(f"The number on no list is multiplied by {ratio:g}, the odds ratio assumed.")
    elif any(x.rows[0].heterogeneity and len(x.detail.table.names) == 2 for x in answers):
        page.append(
            f"Chances of being listed are assumed to have a CV of {request.heterogeneity:g}."
        )
    elif (len(answers) > 1 or request.names_answer) and any(map(_takes_independence, answers)):
        page.append("This takes the lists to be independent. If they overlap more, it is too low.")
    return page


def _takes_independence(answer: Answer[Listed]) -> bool:
    row = answer.rows[0]
    allows = row.reported_method in (DEPENDENT_LISTS.name, UNEQUAL.name)
    return row.unseen is not None and (len(answer.detail.table.names) == 2 or not allows)


def overlaps_page(table: ListTable) -> Page:
    order = [cell for cell in (-table.cells).argsort(kind="stable") if table.cells[cell]]
    columns = [
        (name, "l", ["yes" if table.on[cell, place] else "–" for cell in order])
        for place, name in enumerate(table.titles)
    ]
    people = ("People", "r", [figure(table.cells[cell]) for cell in order])
    return ["Each person is counted in one row.", grid([*columns, people])]


def sensitivity_page(found: Sensitivity, table: ListTable, level: float) -> Page:
    def answers(header: str, names: Sequence[str], sizes: Sequence[Reported]) -> Grid:
        columns = [
            (header, "l", names),
            ("People", "r", [_size(x.estimate) for x in sizes]),
            (f"{level_name(level)} interval", "l", [span(x.lower, x.upper) for x in sizes]),
        ]
        return grid(columns)

    ratios = [f"{ratio:g}" for ratio in found.by_odds_ratio]
    page: Page = [
        "No data can measure the dependence of all the lists at once. Its odds ratio multiplies "
        "the number on no list. Above 1, more people are hidden from every list than the overlaps "
        "suggest.",
        answers("Odds ratio", ratios, list(found.by_odds_ratio.values())),
    ]
    if found.without:
        said = "Each row below estimates the same population from the other lists."
        if len(table.names) == 3:
            said += " The two that remain have to be taken as independent."
        page += [said, answers("List left out", list(found.without), list(found.without.values()))]
    return page


def _methods(answers: Sequence[Answer[Listed]], request: Request) -> Iterator[str]:
    kinds = {(x.rows[0].reported_method, len(x.detail.table.names) > 2): x for x in answers}
    for (name, several), answer in kinds.items():
        row, method = answer.rows[0], _METHODS.get(name or "")
        level = level_name(row.level)
        if method is DEPENDENT_LISTS:
            yield f"{_MODEL}." if several else f"{_MODEL}, with the two lists taken as independent."
            yield from [_DEPENDENCE] * several
            if covariates := answer.detail.table.classes[0]:
                yield (
                    f"Each list's odds depended additively on {listing(covariates)}, with "
                    "standard normal priors."
                )
            if several and any(True for x in answers for _ in x.detail.table.nested()):
                yield "A list that lay wholly inside another was left out of the model."
            yield (
                f"The estimate is at the posterior mode, and its {level} limits came from the "
                "normal approximation there, for the log of the number on no list."
            )
        elif method is UNEQUAL:
            from mrcli.designs.heterogeneity import view

            yield from view.sentences([row]) if several else view.assumed_sentences(row)
            if not several:
                yield "The unadjusted size was Chapman's (Chapman 1951), with exact limits."
        elif method:
            yield (
                f"Population size was estimated with the {method.prose_name} estimator "
                f"({method.source})."
            )
            yield from ["The lists were taken as independent."] * (not several)
            yield f"{level} limits were found {_INTERVALS[row.interval or '']}."
    if ratio := answers[0].rows[0].odds_ratio:
        yield f"The number on no list was multiplied by an assumed odds ratio of {ratio:g}."
    yield (
        "Completeness is the number listed over the estimated size. The lists were taken to cover "
        "one population and period, and to be matched without error."
    )


def _explain(answer: Answer[Listed]) -> Page:
    from mrcli.designs.closed.working import two_visits

    table = answer.detail.table
    if len(table.names) == 2:
        (first, both), (_, second) = table.overlaps.tolist()
        return two_visits(first, second, both, answer.rows[0].reported_method)
    return [
        *overlaps_page(table),
        "The row for those on no list is missing. A log-linear model is fitted to the other rows "
        "and predicts it. The textbook chooses which lists depend on each other. The usual answer "
        "here keeps every dependence, drawn towards what real lists show.",
    ]


VIEW = View(
    _details,
    _methods,
    reason=_reason,
    explain=_explain,
    background=_background,
    remarks=_remarks,
    table=_table,
)
