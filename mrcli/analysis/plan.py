"""The catches that a study needs, and what they will give."""

from dataclasses import replace

from mrcli.analysis.results import Context, Result
from mrcli.core.arguments import Settings, finite
from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice, no_effect
from mrcli.core.progress import tracked
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import level_name, percent
from mrcli.planning import performance, unequal_sizing
from mrcli.planning.montecarlo import share_error
from mrcli.planning.sizing import Target
from mrcli.rows import PlanRow

_HEAVY = "heavy-catch"
_ASSUMED = "heterogeneity-assumed"
_VISITS = (2, 3, 4, 5)
_PRECISIONS = (0.5, 0.25, 0.1)


def plans(request: Request) -> Result[PlanRow]:
    size, marked, settings = request.n_guess, request.marked, request.settings
    if marked is not None and marked > size:
        raise UsageError(
            f"{spelled(marked=marked)} is more than {spelled(n_guess=size)}. Raise the guess."
        )
    cv, prices = request.heterogeneity or 0.0, _prices(request)
    counts = request.visits or ([2] if marked or prices else _VISITS)
    cases = [(a, k) for a in request.precision or (None, *_PRECISIONS) for k in counts]
    rows = [
        _row(Target(size, a, settings), k, marked, prices, cv)
        for a, k in tracked(cases, len(cases), "Planning")
    ]
    notices = [_out_of_reach(row, marked) for row in rows if not row.reachable]
    if heavy := [max(row.sizes or ()) for row in rows if _HEAVY in row.warnings]:
        message = (
            f"Some plans take more than half of the population in one visit (up to {max(heavy):,} "
            f"of {size:,}). That is seldom possible, and the last animals cost the most to catch. "
            "Mark more, add visits, or accept a wider target."
        )
        notices.append(Notice(_HEAVY, message))
    if assuming := [row for row in rows if _ASSUMED in row.warnings]:
        notices.append(_rests_on_assumption(assuming, cv))
    # Two visits are worked out exactly.
    if set(counts) == {2} and (idle := [x for x in ("reps", "seed") if x in request.given]):
        notices.append(no_effect(*idle))
    return Result(rows, notices, Context("plan", settings=settings, marked=marked))


def _prices(request: Request) -> tuple[float, float] | None:
    if (prices := request.costs) is None:
        return None
    if len(prices) != 2:
        raise UsageError(
            f"{spelled(costs=...)} takes two numbers, for marking an animal and for checking one: "
            "5,1."
        )
    if request.marked is not None or set(request.visits or ()) - {2}:
        raise UsageError(
            f"{spelled(costs=...)} chooses both catches of two visits. "
            f"Leave out {spelled(marked=...)} and {spelled(visits=...)}."
        )
    return prices[0], prices[1]


def _row(
    target: Target, visits: int, marked: int | None, costs: tuple[float, float] | None, cv: float
) -> PlanRow:
    size, precision, settings = target.size, target.precision, target.settings
    sizes = target.sizes(visits, marked) if costs is None else target.cheapest(costs)
    if cv and sizes and precision is not None:
        kept = int(marked is not None or costs is not None)
        sizes = unequal_sizing.raised(sizes, size, precision, cv, settings.level, kept=kept)
    row = PlanRow(
        n_guess=size,
        visits=visits,
        target="minimum" if precision is None else "precision",
        precision=precision,
        level=settings.level,
        reachable=sizes is not None,
        heterogeneity=cv or None,
    )
    if sizes is None:
        return replace(row, warnings=("unreachable",))
    row = replace(
        row,
        sizes=sizes,
        cost=None if costs is None else costs[0] * sizes[0] + costs[1] * sizes[1],
        warnings=(_HEAVY,) * (2 * max(sizes[bool(marked) :]) > size),
    )
    return _for_unequal(row, sizes, cv) if cv else _for_alike(row, sizes, settings)


def _for_unequal(row: PlanRow, sizes: tuple[int, ...], cv: float) -> PlanRow:
    guesses = (row.n_guess, max(row.n_guess // 2, 1), 2 * row.n_guess)
    right, half, double = (unequal_sizing.outlook(size, sizes, cv, row.level) for size in guesses)
    return replace(
        row,
        expected_recaptures=right.recaptures,
        relative_bias=right.relative_bias,
        expected_precision=finite(right.precision),
        precision_if_half=finite(half.precision),
        precision_if_double=finite(double.precision),
        bias_if_half=half.relative_bias,
        bias_if_double=double.relative_bias,
        warnings=row.warnings + (_ASSUMED,) * (row.visits == 2),
    )


def _for_alike(row: PlanRow, sizes: tuple[int, ...], settings: Settings) -> PlanRow:
    size, precision = row.n_guess, row.precision

    def behaviour(true_size: int) -> tuple[performance.Errors, float, float]:
        possible = [min(catch, true_size) for catch in sizes]
        errors = performance.errors_at(true_size, possible, settings)
        bias = performance.relative_bias(true_size, possible, errors)
        return errors, errors.precision(settings.level), bias

    errors, reached, bias = behaviour(size)
    _, precision_if_half, bias_if_half = behaviour(max(size // 2, 1))
    _, precision_if_double, bias_if_double = behaviour(2 * size)
    chance = None if precision is None else errors.chance_within(precision)
    if row.visits > 2:
        error = share_error(settings.level if chance is None else chance, settings.reps)
        row = replace(row, mc_error=error, reps=settings.reps, seed=settings.seed)
    return replace(
        row,
        expected_recaptures=performance.expected_recaptures(size, sizes),
        relative_bias=bias,
        chance_within=chance,
        expected_precision=reached,
        precision_if_half=precision_if_half,
        precision_if_double=precision_if_double,
        bias_if_half=bias_if_half,
        bias_if_double=bias_if_double,
    )


def _rests_on_assumption(rows: list[PlanRow], cv: float) -> Notice:
    least, most = (
        percent(pick(-(row.relative_bias or 0) for row in rows), 0) for pick in (min, max)
    )
    low = least if least == most else f"{least} to {most}"
    return Notice(
        _ASSUMED,
        "Two visits cannot measure how much animals differ. Their precision holds only if the CV "
        f"really is {cv:g} and you estimate with {spelled(heterogeneity=cv)}; the plain estimate "
        f"will be {low} too low. Plan three or more visits, with numbered tags, to measure it.",
    )


def _out_of_reach(row: PlanRow, marked: int | None) -> Notice:
    target = "The minimum sample" if row.precision is None else f"±{level_name(row.precision)}"
    remedy = "Mark more animals first" if marked else "Count them all, or accept a wider target"
    if row.heterogeneity and not marked:
        remedy = "Add visits, or accept a wider target"
    return Notice(
        "unreachable",
        f"{target} cannot be reached in {row.visits} visits without catching all "
        f"{row.n_guess:,} animals. {remedy}.",
    )
