"""A methods paragraph's sentences on an estimate that came from a table of formulas."""

from collections.abc import Iterator, Sequence

from mrcli.core.wording import level_name
from mrcli.designs.common.choice import Choice
from mrcli.designs.protocol import Answer

INTERVAL_TEXT = {
    "exact": "by inverting two one-sided exact tests on the total number of recaptures, with the "
    "catches taken as fixed",
    "mid-p": "by inverting two one-sided mid-p tests on the total number of recaptures",
    "profile": "from the profile likelihood",
    "wald": "from the normal approximation",
    "logit": "by the transformed logit method (Sadinle 2009)",
    "poisson": "from Poisson limits for the number of recaptures (Ricker 1975)",
    "binomial": "from Wilson limits for the marked share of the catch",
    "t": "from Student's t on the reciprocal of the estimate (Seber 2002)",
    "log-normal": "on a log-normal scale for the number never seen (Chao 1987)",
    "bootstrap-imputed": "by the imputed percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-double": "by the double percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-simple": "by the simple percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-binomial": "by the binomial percentile bootstrap (Tyers 2021)",
}


def formula_sentences(answers: Sequence[Answer[Choice]], subject: str) -> Iterator[str]:
    """`subject` opens the first sentence, as in "Population size"."""
    rows = [answer.rows[0] for answer in answers]
    runs = [answer.detail.runs[answer.detail.lead] for answer in answers]
    used = {estimator.name: estimator for estimator, _ in runs}.values()
    methods = " or ".join(f"the {e.prose_name} estimator ({e.source})" for e in used)
    alike = "" if any(e.lets_animals_differ for e in used) else " of equally catchable animals"
    each = " in each group" if rows[0].group else ""
    yield f"{subject} was estimated{each} with {methods}, assuming a closed population{alike}."
    ways = " or ".join(dict.fromkeys(INTERVAL_TEXT[interval] for _, interval in runs))
    drawn = next((f", with {row.reps:,} replicates" for row in rows if row.reps), "")
    yield f"{level_name(rows[0].level)} confidence limits were found {ways}{drawn}."
    raised = {notice.code for answer in answers for notice in answer.notices}
    if "estimate-moved" in raised:
        yield "An estimate that those limits ruled out was moved to the nearer of them."
    if "lower-raised" in raised:
        yield "A lower limit below the number seen was raised to it."
    if any(row.approximation for row in rows):
        yield "For very large counts the tail probabilities came from a three-moment approximation."
