"""The warnings that go with an estimate: what was seen, what it does, and what to do."""

import math
from collections.abc import Iterator

from mrcli.core import limits
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Counts, Histories
from mrcli.core.study import Study
from mrcli.core.terms import counted, either, word
from mrcli.core.wording import animals
from mrcli.designs.common.formulas import Run, about_estimate, about_interval
from mrcli.designs.common.outcomes import Outcome
from mrcli.stats import sample_size
from mrcli.stats.alarms import FALSE_ALARMS
from mrcli.stats.estimators import heterogeneity, many_visit

_SCHUMACHER_SHORTFALL = 0.05
_JACKKNIFE_SHORTFALL = 0.8
# Where so many are expected, none at all come one time in twenty.
_SURELY_SOME = 3


def small_sample(catch: float, needed: float, size: float | None = None) -> Notice:
    guess = {"n_guess": round(size)} if size and 2 <= size <= limits.PLANNED_POPULATION else None
    return warning(
        "small-sample",
        f"The sample is too small: the geometric mean {word('catch')} is {catch:,.1f}, and at "
        f"least {needed:,.1f} is needed. The estimate is likely too low.",
        *([Remedy(f"To see what {word('catch')} it takes", guess, "plan")] if guess else []),
    )


def about_matches(study: Study) -> Iterator[Notice]:
    if study.recaptures == 0:
        yield Notice(
            "no-recaptures",
            either(
                "Nothing was recaptured, so the data set no upper limit and any estimate is "
                "little more than a guess. Mark or catch more.",
                "The lists share nobody, so they give no estimate and no upper limit. Check that "
                "they cover the same people, and that their identifiers can be matched.",
            ),
        )
    elif study.recaptures < sample_size.FEWEST_RECAPTURES:
        yield Notice(
            "few-recaptures",
            f"Only {counted(study.recaptures, 'recapture')}; with fewer than "
            f"{sample_size.FEWEST_RECAPTURES} the estimate is unsteady and tends to be low. "
            + either("Mark or catch more.", "Find another list."),
        )


def about_counts(study: Study) -> Iterator[Notice]:
    yield from about_matches(study)
    if study.recaptures >= sample_size.FEWEST_RECAPTURES and _lists_only_recaptures(study):
        yield Notice(
            "only-recaptures",
            either(
                "Every animal after the first visit was a recapture. If the unmarked ones were "
                "left off the sheet, the estimate is just the number marked, and far too low: "
                "add them.",
                "One list holds everybody. If those who are only on the others were left off the "
                "sheet, the estimate is far too low: add them.",
            ),
        )


def _lists_only_recaptures(study: Study) -> bool:
    """No new animal came, although the later visits missed many of the marked ones."""
    first = next(
        visit for visit, caught in enumerate(study.caught) if caught or study.outside_marks
    )
    later = slice(first + 1, None)
    if study.captures is None or study.caught[later] != study.recaptured[later]:
        return False
    # Had the first visit missed as large a share as the best later one, so many would be unmarked.
    found = max(study.recaptured) / max(study.marked)
    return max(study.recaptured) * (1 - found) >= _SURELY_SOME


def about_run(study: Study, run: Run) -> Iterator[Notice]:
    estimator, outcome = run.estimator, run.outcome
    if not math.isfinite(outcome.estimate):
        yield warning(
            "undefined",
            f"{estimator.name} is undefined: {word(estimator.undefined_because)}. "
            f"Leave out {spelled(method=...)} for one that is not.",
        )
    yield from about_estimate(run, study.seen)
    if estimator.name == "schumacher-adjusted":
        yield from _schumacher_shortfall(study.counts)
    if estimator.name == "jackknife" and study.histories is not None:
        yield from _about_jackknife(study, study.histories, outcome)
    if (
        estimator.needs == "histories"
        and study.histories is not None
        and study.histories.lost.any()
    ):
        yield warning(
            "losses-ignored",
            "Some animals died or were released untagged. Estimators from histories count them as "
            "never caught again, which inflates the estimate.",
            Remedy("To allow for deaths", command="models"),
        )
    yield from about_interval(run, study.seen, _too_extreme(study, outcome), "exact")


def _too_extreme(study: Study, outcome: Outcome) -> str | None:
    if study.recaptures < sample_size.FEWEST_RECAPTURES:
        return counted(study.recaptures, "recapture")
    visits = zip(study.caught, study.recaptured, study.marked, strict=True)
    if all(m == min(n, M) for n, m, M in visits):
        return either("every animal recaptured", "everybody matched")
    return f"nearly every {word('animal')} seen" if outcome.upper - outcome.lower < 1 else None


def _schumacher_shortfall(counts: Counts) -> Iterator[Notice]:
    """Its added ones swamp the recaptures when each visit has few. Try it on ideal data."""
    size = float(many_visit.schnabel_adjusted(counts))
    ideal = Counts(counts.caught, counts.caught * counts.marked / size, counts.marked)
    shortfall = 1 - float(many_visit.schumacher_adjusted(ideal)) / size
    if shortfall > _SCHUMACHER_SHORTFALL:
        yield Notice(
            "schumacher-low",
            f"schumacher-adjusted runs low with few {word('recaptures')} a {word('visit')}: by "
            f"about {shortfall:.0%} at this design. Use schnabel-adjusted.",
        )


def _about_jackknife(study: Study, histories: Histories, outcome: Outcome) -> Iterator[Notice]:
    # Loaded here, so that an estimate from two visits starts without the tests.
    from mrcli.designs.closed.checks.battery import unequal_p_values

    bound = float(heterogeneity.chao_mh(histories))
    [p] = unequal_p_values([study])
    if outcome.estimate < _JACKKNIFE_SHORTFALL * bound:
        yield Notice(
            "jackknife-low",
            f"The jackknife is well below Chao's lower bound of {animals(bound)}: it runs far too "
            f"low, with too short an interval, when few {word('animals')} are "
            f"{word('recaptured')}. Use chao-mh.",
        )
    elif p is None or p > FALSE_ALARMS:
        yield Notice(
            "jackknife-high",
            f"The jackknife assumes that {word('animals')} differ in {word('catchability')}, and "
            "these data show no sign of it. It then runs high and its interval seldom holds. "
            "Use chao-mh.",
        )
