"""How an open population's answer reads."""

from collections.abc import Sequence
from statistics import median_low

from mrcli.core.page import Grid, Page, figure, grid, span
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name, plural
from mrcli.designs.common.columns import group_column
from mrcli.designs.jolly_seber.answer import Series
from mrcli.designs.jolly_seber.fit import size
from mrcli.designs.protocol import Answer, View
from mrcli.rows import EstimateRow

_REFERENCES = {
    "Jolly 1965": "Jolly GM (1965). Explicit estimates from capture-recapture data with both death "
    "and immigration: stochastic model. Biometrika 52: 225-247.",
    "Seber 1965": "Seber GAF (1965). A note on the multiple-recapture census. Biometrika 52: "
    "249-259.",
    "Manly 1984": "Manly BFJ (1984). Obtaining confidence limits on parameters of the Jolly-Seber "
    "model for capture-recapture data. Biometrics 40: 749-758.",
}


def _size(row: EstimateRow) -> str:
    if row.error:
        return "error"
    return "" if row.estimate is None else animals(row.estimate)


def _survival(
    share: float | None, lower: float | None, upper: float | None, digits: int = 2
) -> str:
    if share is None or lower is None or upper is None:
        return ""
    return f"{share:.{digits}f} ({lower:.{digits}f} to {upper:.{digits}f})"


def _table(rows: Sequence[EstimateRow]) -> Grid:
    # Beside the groups' names, the catches must go to fit 80 characters.
    alone = not rows[0].group
    columns = [
        group_column(rows),
        ("Visit", "l", ["" if row.visit is None else str(row.visit) for row in rows]),
        ("Caught", "r", [figure(row.seen) * alone for row in rows]),
        ("Size", "r", list(map(_size, rows))),
        (f"{level_name(rows[0].level)} interval", "l", [span(r.lower, r.upper) for r in rows]),
        (
            "Survival",
            "l",
            [_survival(r.survival, r.survival_lower, r.survival_upper) for r in rows],
        ),
        ("Arrivals", "r", [figure(row.arrivals) for row in rows]),
    ]
    return grid(columns)


def _details(answer: Answer[Series]) -> Page:
    page: Page = ["Survival and arrivals run to the next visit. Leaving counts as death."]
    if losses := sum(row.losses or 0 for row in answer.rows):
        page.append(f"Survival leaves out the {plural(losses, 'animal')} lost on capture.")
    return page + _over_one_gap(answer)


def _over_one_gap(answer: Answer[Series]) -> Page:
    """Survival over gaps of different lengths can be compared only at one length."""
    pairs = zip(answer.rows, answer.detail.gaps or (), strict=False)
    spans = [(row, gap) for row, gap in pairs if gap and row.survival is not None]
    if not spans:
        return []
    usual = median_low(gap for gap in answer.detail.gaps or () if gap)
    odd = [(row, gap) for row, gap in spans if gap != usual]
    if not odd:
        return []

    def rescaled(row: EstimateRow, gap: float) -> str:
        shares = (row.survival, row.survival_lower, row.survival_upper)
        share, lower, upper = (None if x is None else x ** (usual / gap) for x in shares)
        return _survival(share, lower, upper, 3)

    columns = [
        ("Visit", "l", [str(row.visit) for row, _ in odd]),
        ("Days to the next", "r", [f"{gap:g}" for _, gap in odd]),
        (
            f"Survival over {usual:g} {'day' if usual == 1 else 'days'}",
            "l",
            [rescaled(*one) for one in odd],
        ),
    ]
    return ["The gaps are uneven. Scaled to the middle gap, the others give:", grid(columns)]


def _methods(answers: Sequence[Answer[Series]], request: Request) -> list[str]:
    sentences = [
        "Population size, apparent survival and arrivals were estimated for each visit with the "
        "bias-adjusted Jolly-Seber method (Jolly 1965; Seber 1965; Seber 2002), assuming that "
        "animals are alike in survival and catchability, keep their marks, and do not return once "
        "they leave.",
        f"{level_name(answers[0].rows[0].level)} confidence limits were found by transformation "
        "(Manly 1984), with upper limits widened where recaptures were few.",
    ]
    if any(answer.detail.transients for answer in answers):
        sentences.append(
            "Newly and earlier marked animals were compared in their rate of return with a "
            "Mantel-Haenszel test."
        )
    return sentences


def _explain(answer: Answer[Series]) -> Page:
    counts = answer.detail.counts
    symbols = (counts.caught, counts.recaptured, counts.released, counts.returned, counts.missed)
    columns = [
        ("Visit", "l", answer.detail.visits),
        *((name, "r", list(map(figure, x))) for name, x in zip("nmRrz", symbols, strict=True)),
        ("M", "r", [figure(x, 1) if x > 0 else "" for x in counts.marked]),
        ("N", "r", [animals(x) if x > 0 else "" for x in size(counts)]),
    ]
    return [
        grid(columns),
        "Of n caught, m had a mark. Of R released, r were caught later. Another z were caught "
        "before and after, but not then. The marks alive are M = m + (R + 1) z / (r + 1), and "
        "N = (n + 1) M / (m + 1). Jolly's own formulas lack the added ones, and run higher.",
    ]


VIEW = View(
    _details,
    _methods,
    _REFERENCES,
    reason=lambda _: "Jolly-Seber lets animals die and arrive between visits",
    explain=_explain,
    background=lambda _: ["Birth counts as arrival. The first and last visits can have no size."],
    table=_table,
)
