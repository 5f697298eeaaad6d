"""How an estimate that allows for lost tags reads."""

from collections.abc import Sequence

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name, percent, plural
from mrcli.designs.common.working import chapman_step, steps_grid
from mrcli.designs.protocol import Answer, View
from mrcli.designs.tag_loss.answer import Loss


def _background(answer: Answer[Loss]) -> Page:
    loss = answer.detail
    kept, tags = loss.retention, loss.tags
    if loss.known or tags is None:
        when = "between the visits" if loss.gaps.sum() == 1 else "from each visit to the next"
        source = f"{percent(1 - kept.estimate)} of tags are taken as lost {when}, as you gave."
    else:
        source = (
            f"{tags.one_back:,} of {plural(tags.double_back, 'double-tagged recapture')} had lost "
            f"a tag, so {percent(kept.estimate)} of tags stay on ({percent(kept.lower)} to "
            f"{percent(kept.upper)})."
        )
    if kept.by_kind:
        first, second = map(percent, kept.by_kind)
        source += (
            f" The two kinds differ: {first} of the first stay on, and {second} of the second."
        )
    left = f"{animals(loss.adjusted.marks_left)} of {plural(loss.study.marked[-1], 'mark')}"
    return [f"{source} That leaves about {left} to be seen."]


def _details(answer: Answer[Loss]) -> Page:
    loss = answer.detail
    lost = f"{percent(1 - loss.retention.estimate)} of tags are {'taken as ' * loss.known}lost"
    return [f"{lost}. With none lost, the estimate would be {animals(loss.unadjusted)}."]


def _methods(answers: Sequence[Answer[Loss]], request: Request) -> list[str]:
    found = [answer.detail for answer in answers]
    names = (
        "Chapman's estimator (Chapman 1951)"
        if loss.study.visits == 2
        else "the adjusted Schnabel estimator (Schnabel 1938; Chapman 1952)"
        for loss in found
    )
    if found[0].known:
        lost = percent(1 - found[0].retention.estimate)
        source, doubt = f"A tag loss of {lost} between visits was taken as known.", ""
    else:
        source = (
            "Tag retention was estimated from double-tagged animals by maximum likelihood, "
            "assuming that an animal's tags are lost independently (Seber 2002)."
        )
        if any(loss.retention.by_kind for loss in found):
            source += (
                " Each kind of tag had its own rate where a likelihood ratio test called for it."
            )
        doubt = " and with the profile limits of the retention"
    return [
        f"Population size was estimated with {' or '.join(dict.fromkeys(names))} from the marks "
        "expected to keep a tag, assuming a closed population.",
        source,
        f"{level_name(answers[0].rows[0].level)} confidence limits combined the exact limits, in "
        f"quadrature on the log scale, with the binomial variation in the marks lost{doubt}.",
    ]


def _explain(answer: Answer[Loss]) -> Page:
    loss = answer.detail
    if loss.study.visits != 2:
        return ["It is sum(n M) / (sum(m) + 1), where M counts only the marks that still show."]
    marked, caught, again = map(float, loss.study.counts.last)
    steps = [
        chapman_step(marked, caught, again, "With none lost"),
        chapman_step(float(loss.adjusted.marks_left), caught, again, "With the loss"),
    ]
    return [steps_grid(steps), "M counts the marks that still show, and m of the n caught had one."]


VIEW = View(
    _details,
    _methods,
    reason=lambda _: "it allows for marked animals that have lost their tags",
    explain=_explain,
    background=_background,
)
