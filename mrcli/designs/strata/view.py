"""How Darroch's estimate reads."""

from collections.abc import Sequence

from mrcli.core.page import Grid, Page, figure, grid
from mrcli.core.request import Request
from mrcli.core.samples import Array
from mrcli.core.wording import animals, level_name, percent
from mrcli.designs.common.working import chapman_step, steps_grid
from mrcli.designs.protocol import Answer, View
from mrcli.designs.strata.answer import Stratified
from mrcli.designs.strata.table import StrataTable, pool_name
from mrcli.stats.alarms import FALSE_ALARMS

_REFERENCES = {
    "Cormack 1992": "Cormack RM (1992). Interval estimation for mark-recapture studies of closed "
    "populations. Biometrics 48: 567-576.",
    "Darroch 1961": "Darroch JN (1961). The two-sample capture-recapture census when tagging and "
    "sampling are stratified. Biometrika 48: 241-260.",
    "Plante et al. 1998": "Plante N, Rivest LP, Tremblay G (1998). Stratified capture-recapture "
    "estimation of the size of a closed population. Biometrics 54: 47-60.",
}


def _side(table: StrataTable, sizes: Array | None, headers: tuple[str, str, str]) -> Grid:
    """The rows of a table, or of its transpose."""
    totals, again = table.marked.tolist(), table.recaptured.sum(axis=1).tolist()
    columns = [
        (headers[0], "w", list(map(pool_name, table.releases))),
        (headers[1], "r", list(map(figure, totals))),
        (headers[2], "r", list(map(figure, again))),
        ("Share", "r", [percent(m / n) for m, n in zip(again, totals, strict=True)]),
        ("Estimate", "r", [] if sizes is None else list(map(animals, sizes.tolist()))),
    ]
    return grid(columns)


def _details(answer: Answer[Stratified]) -> Page:
    solution = answer.detail.found.solution
    table, sizes = solution.table, (solution.at_release, solution.at_recovery)
    if table.shape == (1, 1):
        table, sizes = answer.detail.table, (None, None)
    return [
        _side(table, sizes[0], ("Marked in", "Marks", "Recaptured")),
        _side(table.transposed(), sizes[1], ("Caught in", "Catch", "With marks")),
    ]


def _methods(answers: Sequence[Answer[Stratified]], request: Request) -> list[str]:
    found = [answer.detail for answer in answers]
    sentences = [
        "Population size was estimated with the stratified Petersen model (Darroch 1961), fitted "
        "by maximum likelihood (Plante et al. 1998), assuming a closed population and that marked "
        "and unmarked animals of one stratum move and are caught alike."
    ]
    if all(one.found.solution.table.shape == (1, 1) for one in found):
        sentences = [
            "Population size was estimated with Chapman's estimator (Chapman 1951) on the pooled "
            "strata, since the stratified model (Darroch 1961) could not keep any apart, assuming "
            "a closed population of equally catchable animals."
        ]
    elif any(one.found.solution.table.shape != one.table.shape for one in found):
        fewest = min(one.found.fewest for one in found)
        sentences.append(
            f"Neighbouring strata were pooled until each had at least {fewest} "
            "recaptures and no stratum's estimate was below its catch."
        )
    if len({one.found.solution.table.shape == (1, 1) for one in found}) > 1:
        sentences.append(
            "Where that left one stratum, Chapman's estimator was used (Chapman 1951)."
        )
    sentences.append(
        f"{level_name(answers[0].rows[0].level)} confidence limits were found from the profile "
        "likelihood (Cormack 1992), taking the wider of those before and after pooling, with the "
        "lower limit corrected for small-sample bias."
    )
    return sentences


def _reason(answer: Answer[Stratified]) -> str:
    if answer.detail.found.solution.table.shape == (1, 1):
        return "the strata cannot be told apart, so they are pooled"
    return "Darroch lets the chance of capture differ between strata"


def _background(answer: Answer[Stratified]) -> Page:
    return [said for _, test, said in answer.detail.pooling.findings(FALSE_ALARMS) if test]


def _explain(answer: Answer[Stratified]) -> Page:
    table = answer.detail.table
    counts = (float(x.sum()) for x in (table.marked, table.transposed().marked, table.recaptured))
    marked, caught, again = counts
    return [
        "Darroch's model finds the chance of capture in each stratum that best explains where the "
        "marks were recaptured. A stratum's size is its catch over that chance, and the sizes are "
        "added. The textbook pools the strata, with M marks, n caught and m recaptured:",
        steps_grid([chapman_step(marked, caught, again, "Chapman, pooled")]),
    ]


VIEW = View(
    _details, _methods, _REFERENCES, reason=_reason, explain=_explain, background=_background
)
