"""How a closed population's answer reads."""

from collections.abc import Iterator, Sequence

from mrcli.core.page import Page, span
from mrcli.core.remedies import command_name
from mrcli.core.request import Request
from mrcli.core.study import stacked_counts
from mrcli.core.wording import plural
from mrcli.designs.closed.unequal import USUAL_CVS, can_measure
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formula_text import formula_sentences
from mrcli.designs.protocol import Answer, View
from mrcli.stats.estimators.methods import UNEQUAL


def _details(answer: Answer[Choice]) -> Page:
    if len(answer.rows) > 1 or (bound := answer.rows[0].series_bound) is None:
        return []
    return [f"With more terms the series stays below {bound:,.1f}."]


def _remarks(answers: Sequence[Answer[Choice]], request: Request) -> Page:
    page: Page = [*_assumption(answers, request), *_losses([x.detail for x in answers])]
    if ratio := request.odds_ratio:
        page.append(
            f"The number never seen is multiplied by {ratio:g}, the odds ratio that you assumed."
        )
    return page


def _assumption(answers: Sequence[Answer[Choice]], request: Request) -> Iterator[str]:
    """What the answer takes for granted, where that is not plain from the table."""
    unmeasured = sum(not can_measure(answer.detail.study) for answer in answers)
    if not unmeasured or request.odds_ratio is not None:
        return
    if request.heterogeneity is not None:
        if request.method == UNEQUAL.name:
            yield f"Catchability is assumed to vary with a CV of {request.heterogeneity:g}."
    elif not answers[0].rows[0].group and (sizes := _if_unequal(answers[0])):
        low, high = USUAL_CVS
        yield f"If catchability differs (CV {low:g} to {high:g}), the estimate is {span(*sizes)}."
    else:
        opening = "With counts or two visits, the estimate" if unmeasured < len(answers) else "This"
        yield f"{opening} assumes that all animals are equally catchable. If not, it is too low."


def _if_unequal(answer: Answer[Choice]) -> tuple[float, float] | None:
    """The estimate at each of the usual CVs."""
    from mrcli.designs.heterogeneity.assumed import size_at

    study, size = answer.detail.surviving, answer.rows[0].reported_estimate
    if not study.recaptures or size is None or size <= study.seen:
        return None
    low, high = (size_at(size, stacked_counts([study]), cv) for cv in USUAL_CVS)
    return low, high


def _losses(choices: Sequence[Choice]) -> Iterator[str]:
    studies = [choice.study for choice in choices]
    if not (losses := sum(study.losses for study in studies)):
        return
    died = f"{plural(losses, 'animal')} died or {'was' if losses == 1 else 'were'} removed."
    last = sum(study.lost[-1] for study in studies)
    if last == losses:
        yield f"{died} That was on the last visit, so the estimate is of the size before."
        return
    but = f", but for the {last:,} on the last visit" if last else ""
    said = f"{died} The estimate is of the size after these losses{but}."
    if studies[0].histories is not None:
        said += f" For the size before them, see {command_name('models')}."
    yield said


def _methods(answers: Sequence[Answer[Choice]], request: Request) -> list[str]:
    """The reported answer first, and then any that stands beside it."""
    unequal = [one for one in answers if one.rows[0].reported_method == UNEQUAL.name]
    measured = [one.rows[0] for one in unequal if can_measure(one.detail.study)]
    assumed = [one.rows[0] for one in unequal if not can_measure(one.detail.study)]
    sentences, subject = list[str](), "Population size"
    if unequal:
        from mrcli.designs.heterogeneity import view

        sentences += view.sentences(measured) if measured else ()
        if measured and len(measured) < len(answers):
            sentences.append("Groups with only counts or two visits could not be fitted so.")
        sentences += view.assumed_sentences(assumed[0]) if assumed else ()
        subject = "The unadjusted size" if assumed else "For comparison, it"
    if measured and len(unequal) < len(answers):
        subject = "Their size, and the others' for comparison,"
    if assumed or any(one.rows[0].method != UNEQUAL.name for one in answers):
        sentences += formula_sentences(answers, subject)
    if ratio := answers[0].rows[0].odds_ratio:
        sentences.append(f"The unseen count was multiplied by an assumed odds ratio of {ratio:g}.")
    studies = [answer.detail.study for answer in answers]
    if losses := sum(sum(study.lost[:-1]) for study in studies):
        sentences.append(
            f"The size is that after the deaths or removals ({losses:,}) before the last visit."
        )
    rules = dict.fromkeys(
        "Robson and Regier 1964" if visits == 2 else "Dettloff 2023"
        for visits in sorted({study.active_visits for study in studies})
    )
    return [
        *sentences,
        f"Sample size was judged against the minimum that limits bias ({'; '.join(rules)}).",
    ]


def _explain(answer: Answer[Choice]) -> Page:
    from mrcli.designs.closed.working import explain

    return explain(answer)


VIEW = View(
    _details, _methods, reason=lambda one: one.detail.reason, explain=_explain, remarks=_remarks
)
