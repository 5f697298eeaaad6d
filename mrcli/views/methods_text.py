"""A methods paragraph that can go into a paper, and the works that it cites."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mrcli.analysis.reported import own_answer
from mrcli.analysis.results import Part, Result
from mrcli.core.defaults import SPECIFICATION, VERSION
from mrcli.core.request import Request
from mrcli.core.terms import word
from mrcli.core.wording import level_name, listing
from mrcli.designs.common.formula_text import INTERVAL_TEXT
from mrcli.designs.common.references import REFERENCES
from mrcli.designs.protocol import Answer
from mrcli.designs.registry import CHECKS, CLOSED, METHODS
from mrcli.rows import CheckRow, EstimateRow, ModelRow
from mrcli.stats.estimators.methods import DEPENDENT_LISTS, SHARED, UNEQUAL
from mrcli.views.unequal import any_shared

_IN_QUADRATURE = "Limits for the total combined the groups' own limits in quadrature."
_SHARED_ERRORS = (UNEQUAL.name, DEPENDENT_LISTS.name)


def paragraph(
    answer: Result[Any],
    checks: Result[CheckRow] | None,
    models: Result[ModelRow] | None,
    more: Iterable[str] = (),
    *,
    more_first: bool = False,
) -> tuple[str, list[str]]:
    """`more` describes a comparison on a line of its own, first where that is the headline."""
    references, sentences = dict(REFERENCES), list[str]()
    if checks is None:
        sentences.append(
            "Population size was estimated with Poisson log-linear models of dependence between "
            "the lists (Fienberg 1972), with and without terms for unequal chances of being "
            "listed, assuming that the lists cover one population, correct matching and no "
            "further dependence among all the lists at once. The models were averaged by AIC "
            f"weight (Buckland et al. 1997). {level_name(answer[0].level)} confidence limits "
            f"for the average were found {INTERVAL_TEXT['log-normal']}."
        )
        if classes := next((row.classes for row in answer if row.classes), None):
            sentences.append(
                f"Each list's odds depended additively on {listing(classes[0].values)}."
            )
        if answer[-1].total:
            sentences.append(_IN_QUADRATURE)
    else:
        for design in answer._context.answers_by_design():
            references |= design.view().references
        sentences += [*of_estimates(answer), *_checking(checks, models)]
    more = list(more)
    specified = more or (checks is not None and any(map(_is_specified, answer)))
    follows = f", and follows its specification {SPECIFICATION}" if specified else ""
    sentences.append(f"The analysis used mrcli {VERSION}{follows}.")
    parts = (more, sentences) if more_first else (sentences, more)
    text = "\n".join(" ".join(some) for some in parts if some)
    return text, sorted(full for short, full in references.items() if short in text)


def _is_specified(row: EstimateRow) -> bool:
    return row.reported_method in (UNEQUAL.name, SHARED.name)


def of_estimates(estimates: Result[EstimateRow]) -> list[str]:
    """The reported answer first, then what stands beside it or is made from it."""
    context, sentences = estimates._context, list[str]()
    assert context.request is not None
    shared = [part for part in context.parts if part.row.reported_method == SHARED.name]
    if shared:
        sentences += _shared(shared, context.request)
    joined = {id(part.group) for part in shared}
    alone = replace(context, answered=[x for x in context.answered if id(x.group) not in joined])
    if shared and alone.answered:
        sentences.append("The groups that could not be fitted with others were treated as follows.")
    for design, answers in alone.answers_by_design().items():
        sentences += design.view().methods(list(map(_lead_first, answers)), context.request)
    return [*(dict.fromkeys(sentences) or ["No group could be estimated."]), *_derived(estimates)]


def _lead_first(answer: Answer[Any]) -> Answer[Any]:
    """Of methods side by side, the one to describe is that reported, or else that recommended."""
    rows = sorted(
        answer.rows, key=lambda row: (own_answer(row) != row.reported, not row.recommended)
    )
    return replace(answer, rows=rows)


def _shared(parts: Sequence[Part], request: Request) -> Iterator[str]:
    from mrcli.analysis.sharing import shared_within
    from mrcli.designs.sharing.hierarchy import OUTSIDER

    names = shared_within([part.group for part in parts], request)
    which = f"groups with the same {listing(names)}" if names else "the groups"
    yield (
        f"Population sizes were estimated jointly, with {which} informing each other's chance of "
        f"capture. Each is a posterior median with equal-tailed {level_name(request.level)} "
        "limits, for a closed population with a prior of 1/N."
    )
    yield (
        "The logit of a group's chance of capture was normal, with a mean linear in its log catch "
        f"and an estimated variance, but for a prior probability of {OUTSIDER:.0%} that the group "
        "was unlike the rest."
    )
    yield from joint_model(parts, request)
    used = dict.fromkeys(METHODS[part.row.method] for part in parts if part.row.method)
    if named := " or ".join(f"the {x.prose_name} estimator ({x.source})" for x in used if x.source):
        yield f"For comparison, each group was also estimated alone with {named}."


def joint_model(parts: Sequence[Part], request: Request) -> Iterator[str]:
    """What groups that were fitted together take of the differences among their animals."""
    from mrcli.designs.heterogeneity.posterior import MOST_RECAPTURED
    from mrcli.designs.sharing.evidence import cvs_for, is_removal

    studies = [part.group.study for part in parts if part.group.study]
    cvs, removal = cvs_for(studies, request.heterogeneity), any(map(is_removal, studies))
    if not any(cvs):
        yield f"Within a group, {word('animals')} were taken to be {word('equally catchable')}."
    else:
        spread = f"an assumed coefficient of variation of {cvs[0]:g}"
        if len(cvs) > 1:
            shown = any(study.visits > 2 for study in studies)
            source = "estimated" if shown else "left at its prior, as two passes cannot show it"
            spread = f"a common coefficient of variation, which was {source}"
        hidden = ", and up to 36% of the animals could be uncatchable" * (removal and len(cvs) > 1)
        yield f"Within a group, catchability was gamma-distributed with {spread}."
        yield (
            "A normal error in the log odds of escape allowed for other distributions (Link 2003)"
            f"{hidden}."
        )
    if any("shared-response" in part.row.warnings for part in parts):
        yield (
            "Where a test over the groups showed a trap response, the posterior was mixed with "
            "one from first captures alone."
        )
    yield (
        f"The likelihood of a group with more than {MOST_RECAPTURED} "
        f"{'animals removed' if removal else word('recaptures')} was tempered to count as that "
        "many."
    )


def _derived(estimates: Result[EstimateRow]) -> Iterator[str]:
    if estimates[-1].total and any_shared(estimates.rows):
        yield "Totals and their equal-tailed limits came from sums of joint draws of the sizes."
    elif estimates[-1].total and any(row.reported_method in _SHARED_ERRORS for row in estimates):
        yield "For the total, the groups' limits were added up, since their errors may be shared."
    elif estimates[-1].total:
        yield _IN_QUADRATURE
    if any(notice.code == "outside-marks" for notice in estimates.warnings):
        yield "Animals marked outside the catches were counted as members of the population."
    if any(row.reported_density_lower is not None for row in estimates):
        yield "For density, the size and its limits were divided by a known length or area."
    if any(row.biomass_lower is not None for row in estimates):
        yield (
            "Biomass was the size times the mean weight of the animals caught, each counted once, "
            "which assumes that weight does not affect capture within a group. Its limits combine "
            "those of the size with the mean weight's sampling error, in quadrature on the log "
            "scale."
        )
    if any(notice.code == "weights-filled" for notice in estimates.notes):
        yield (
            "Missing weights were predicted by regressing log weight on log length, and the limits "
            "include the error of that prediction."
        )


def _checking(checks: Result[CheckRow], models: Result[ModelRow] | None) -> Iterator[str]:
    tested = {row.check for row in checks if row.p is not None}
    if checks._context.dataset and checks._context.dataset.of_lists:
        # Those tests' sentences are about visits, and the lists' own test covers them.
        tested -= set(CLOSED.check_names)
    yield from dict.fromkeys(
        x.sentence for name, x in CHECKS.items() if name in tested and x.sentence
    )
    if models is not None and models[0].likelihood == "poisson":
        yield "Poisson log-linear models of dependence between the lists were compared by AIC."
    elif models is not None:
        yield (
            "Models of variation in capture probability (Otis et al. 1978) were fitted by "
            "conditional likelihood (Huggins 1989) and compared by AIC."
        )
