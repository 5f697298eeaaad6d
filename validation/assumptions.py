"""How often the checks raise a false alarm, and which cause they name for a real fault."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.random import Generator
from scipy.special import expit, ndtr

from mrcli.core.notices import Notice
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study
from mrcli.designs.closed.checks.battery import batches
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.removal.checks import constant_removal_tests
from mrcli.designs.removal.record import Removals
from mrcli.stats.alarms import WEIGHTS
from validation.studies import study_of, two_classes
from validation.tables import show

STUDIES = 1_000
WARNING = "A warning"
WARNING_OR_NOTE = "Or a note"
UNEQUAL, MISREAD, RESPONSE, OPEN = "Unequal", "Unequal or misread", "Trap response", "Not closed"
SHARE, NOTE = "Marked share", "Only a note"
Draw = Callable[[Generator], Study]


def _removal(rng: Generator, capture: object) -> Study:
    counts = study_of(rng, 300, capture, 4).counts
    return Study.without_marks("1234", counts.unmarked.astype(int).tolist(), Removals())


def _counts_only(study: Study) -> Study:
    return study.until(study.visits)


def _staying(rng: Generator, capture: object, arrival: Array, stay: Array | int) -> Study:
    """Six visits to animals that arrive on one of them, or before, and stay for so many."""
    since = np.arange(6) - arrival[:, None]
    present = (since >= 0) & (since < np.reshape(stay, (-1, 1)))
    return study_of(rng, len(arrival), present * np.asarray(capture), 6)


def _turnover(rng: Generator, capture: object) -> Study:
    """300 animals at a time, of which a fifth are replaced between visits."""
    arrival = np.repeat(np.arange(6), [300, 60, 60, 60, 60, 60])
    return _staying(rng, capture, arrival, rng.geometric(0.2, len(arrival)))


def misread(rng: Generator, study: Study, share: float) -> Study:
    """The study with this share of its captures each taken for a new animal."""
    assert study.histories is not None
    patterns = np.repeat(study.histories.patterns, study.histories.animals.astype(int), axis=0)
    wrong = patterns & (rng.random(patterns.shape) < share)
    rows = np.vstack([patterns & ~wrong, np.eye(study.visits, dtype=bool)[wrong.nonzero()[1]]])
    histories = Histories(rows, np.ones(len(rows)), np.zeros(len(rows), dtype=bool))
    return Study.from_histories(study.labels, histories.distinct())


def _logit_normal(rng: Generator, size: int, mean: float = -1.1) -> Array:
    return mean + rng.normal(0, 1, (size, 1))


def _shuffled(rng: Generator, visits: int) -> Array:
    return rng.permutation(np.linspace(-0.4, 0.4, visits))


# The chance of capture by animal and visit, for so many of each.
SHAPES: dict[str, Callable[[Generator, int, int], Array]] = {
    "Logit-normal": lambda rng, size, visits: expit(
        _logit_normal(rng, size) + _shuffled(rng, visits)
    ),
    "Two classes": lambda rng, size, visits: expit(
        rng.choice([-2.0, -0.2], (size, 1)) + _shuffled(rng, visits)
    ),
    "Beta": lambda rng, size, visits: rng.beta(1, 3, (size, 1)) * np.ones(visits),
    "Gamma rates": lambda rng, size, visits: (
        -np.expm1(-rng.gamma(2, 0.15, (size, 1)) * np.exp(_shuffled(rng, visits)))
    ),
    "Probit, effort rising": lambda rng, size, visits: ndtr(
        rng.normal(-0.7, 0.6, (size, 1)) + np.linspace(-0.3, 0.3, visits)
    ),
    "Beta, effort halving": lambda rng, size, visits: (
        rng.beta(1, 2, (size, 1)) * np.linspace(1, 0.5, visits)
    ),
    "Beta, effort doubling": lambda rng, size, visits: (
        rng.beta(1, 2, (size, 1)) * np.linspace(0.5, 1, visits)
    ),
}
# Animals and visits.
SIZES = ((60, 5), (300, 3), (300, 6), (300, 14), (3_000, 4), (10_000, 6))

ASSUMPTIONS_MET: dict[str, Draw] = {
    "N 100, 5 visits, p 0.3": lambda rng: study_of(rng, 100, 0.3, 5),
    "N 500, 6 visits, p 0.15": lambda rng: study_of(rng, 500, 0.15, 6),
    "N 135, 18 visits, p 0.06": lambda rng: study_of(rng, 135, 0.06, 18),
    "N 2,000, 3 visits, p 0.2": lambda rng: study_of(rng, 2000, 0.2, 3),
    "N 300, p 0.1 to 0.4 by visit": lambda rng: study_of(rng, 300, [0.1, 0.3, 0.4, 0.3, 0.1], 5),
    "N 300, p falling from 0.35 to 0.15": lambda rng: study_of(
        rng, 300, np.linspace(0.35, 0.15, 5), 5
    ),
    "N 300, p falling from 0.3 to 0.2": lambda rng: study_of(rng, 300, np.linspace(0.3, 0.2, 5), 5),
    "N 300, p rising from 0.2 to 0.3": lambda rng: study_of(rng, 300, np.linspace(0.2, 0.3, 5), 5),
    "Counts only: N 450, 14 visits, p 0.03": lambda rng: _counts_only(study_of(rng, 450, 0.03, 14)),
    "Removal: N 300, 4 passes, p 0.4": lambda rng: _removal(rng, 0.4),
}
ASSUMPTIONS_BROKEN: dict[str, Draw] = {
    "Two classes, p 0.1 and 0.4": lambda rng: study_of(
        rng, 300, two_classes(rng, 300, 0.1, 0.4), 6
    ),
    "15% of tags misread, p 0.4": lambda rng: misread(rng, study_of(rng, 300, 0.4, 6), 0.15),
    "Trap-happy, odds x 3": lambda rng: study_of(rng, 300, 0.25, 6, 3),
    "Trap-happy, and animals differ": lambda rng: study_of(
        rng, 300, expit(_logit_normal(rng, 300)), 6, 3
    ),
    "Trap-shy, odds / 3": lambda rng: study_of(rng, 300, 0.25, 6, 1 / 3),
    "Trap-shy, odds / 5, p 0.4": lambda rng: study_of(rng, 300, 0.4, 6, 1 / 5),
    "A third arrive halfway": lambda rng: _staying(rng, 0.25, 3 * (np.arange(300) < 100), 6),
    "A fifth leave between visits": lambda rng: _staying(
        rng, 0.25, np.zeros(300), rng.geometric(0.2, 300)
    ),
    "A fifth are replaced between visits": lambda rng: _turnover(rng, 0.25),
    "Replaced, and animals differ": lambda rng: _turnover(rng, expit(_logit_normal(rng, 600))),
}


def _drawn(draw: Draw, studies: int, seed: int) -> list[Study]:
    rng = np.random.default_rng(seed)
    return [draw(rng) for _ in range(studies)]


def alarm_rates(draw: Draw, studies: int, seed: int = 1) -> dict[str, float]:
    """The share of studies in which each test has p < 0.05, among those that it could test."""
    drawn = _drawn(draw, studies, seed)
    if not drawn[0].has_marks:
        p_values = [test.p for test in constant_removal_tests(drawn) if test]
        alarms = sum(p < 0.05 for p in p_values)
        warned = dict.fromkeys((WARNING, WARNING_OR_NOTE), alarms / studies)
        return {**warned, "constant-removal": alarms / len(p_values)}
    told = diagnoses(drawn)
    failed = Counter({WARNING: sum(any(notice.warning for notice in own) for own in told)})
    failed[WARNING_OR_NOTE] = sum(map(bool, told))
    tested = Counter({WARNING: studies, WARNING_OR_NOTE: studies})
    for batch in batches(drawn):
        for check, tests in batch.tests.items():
            tested[check] += int(np.isfinite(tests.p).sum())
            failed[check] += int((tests.p < 0.05).sum())
    return {check: failed[check] / count for check, count in tested.items() if count > studies / 2}


def _named(notices: Sequence[Notice]) -> str:
    codes = {notice.code for notice in notices}
    if any(code.startswith("closure") for code in codes):
        return OPEN
    names = {
        "misread-tags": MISREAD,
        "unequal-catchability": UNEQUAL,
        "trap-response": RESPONSE,
        "marked-share": SHARE,
        "possible-trap-response": NOTE,
    }
    return next((name for code, name in names.items() if code in codes), "")


def causes_named(draw: Draw, studies: int, seed: int = 1) -> Mapping[str, float]:
    """The share of studies in which `estimate` names each cause."""
    named = Counter(map(_named, diagnoses(_drawn(draw, studies, seed))))
    every = (UNEQUAL, MISREAD, RESPONSE, OPEN, SHARE, NOTE)
    return {name: named[name] / studies for name in every}


def unequal_alone(shape: str, size: int, visits: int) -> Draw:
    return lambda rng: study_of(rng, size, SHAPES[shape](rng, size, visits), visits)


def main(studies: int = STUDIES) -> None:
    rates = {design: alarm_rates(draw, studies) for design, draw in ASSUMPTIONS_MET.items()}
    rows = []
    for design, found in rates.items():
        single = [found[check] for check in WEIGHTS if check in found]
        each = " to ".join(dict.fromkeys(f"{pick(single):.1%}" for pick in (min, max)))
        rows.append([design, each, f"{found[WARNING]:.1%}", f"{found[WARNING_OR_NOTE]:.1%}"])
    show("False alarms", ["Design", "Each test at 5%", WARNING, WARNING_OR_NOTE], rows)

    rows = []
    for shape in SHAPES:
        named = [causes_named(unequal_alone(shape, *size), studies) for size in SIZES]
        cells = [f"{n[RESPONSE] + n[OPEN] + n[SHARE]:.1%} ({n[MISREAD]:.0%})" for n in named]
        rows.append([shape, *cells])
    sizes = [f"N {size:,}, {visits} visits" for size, visits in SIZES]
    show("Another cause named, of unequal catchability (misread tags)", ["Shape", *sizes], rows)

    faults = {fault: causes_named(draw, studies) for fault, draw in ASSUMPTIONS_BROKEN.items()}
    rows = [[fault, *(f"{x:.0%}" for x in found.values())] for fault, found in faults.items()]
    show("Causes named", ["Fault", *next(iter(faults.values()))], rows)
