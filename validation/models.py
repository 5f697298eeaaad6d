"""The coverage of each model's interval and of their average, simulated and on real populations."""

import importlib.util
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from mrcli.core import limits
from mrcli.core.samples import Histories
from mrcli.designs.capture_models import fitting
from mrcli.designs.capture_models.fitted import Fitted
from mrcli.designs.capture_models.ranking import Ranking
from mrcli.designs.lists import loglinear
from mrcli.designs.lists.table import ListTable
from validation.coverage import TRUTHS, covered
from validation.tables import show

STUDIES = 500
# Other people's data, with the script that cuts them into cases of known size.
KNOWN_SIZE = Path(__file__).parents[2] / "shared" / "known-size"
SEEDS = (1, 2, 3)


def model_rows(studies: int = STUDIES) -> Iterator[list[object]]:
    """The intervals of the true model, and of the model average."""
    for name, draw in TRUTHS.items():
        drawn = [draw(np.random.default_rng(seed)).histories for seed in range(studies)]
        own = [
            [fit for [fit] in fitting.fit_capture_models(drawn, *kind, 0.95, [name])]
            for kind in (("conditional", "profile"), ("full", "log-normal"))
        ]
        every = fitting.fit_capture_models(drawn, "conditional", "log-normal", 0.95)
        own.insert(1, [fit for fits in every for fit in fits if fit.name == name])
        pairs = zip(every, drawn, strict=True)
        own.append([Ranking(fits, histories.seen).average(0.95) for fits, histories in pairs])
        found = [[(fit.lower, fit.upper) for fit in fits if not fit.problem] for fits in own]
        unbounded = np.mean([math.isinf(upper) for _, upper in found[0]])
        yield [
            name,
            *map(covered, found),
            f"{unbounded:.1%}",
            f"{1 - len(found[0]) / studies:.1%}",
        ]


def _average(fits: list[Fitted], histories: Histories) -> tuple[float, float]:
    ranking = Ranking(fits, histories.seen)
    if not ranking.ranked:
        return histories.seen, math.inf
    average = ranking.average(0.95)
    return average.lower, average.upper


def known_size_rows() -> Iterator[list[object]]:
    spec = importlib.util.spec_from_file_location("score", KNOWN_SIZE / "score.py")
    score = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(score)
    for seed in SEEDS:
        every = score.real_cases(KNOWN_SIZE / "data", np.random.default_rng(seed))
        found: dict[str, list[tuple[float, float, float]]] = {"Capture models": []}
        for family, patterns, animals, size in every:
            if not score.usable(patterns, animals):
                continue
            patterns = patterns[:, animals @ patterns > 0] > 0
            study = Histories(patterns, animals * 1.0, np.zeros(len(animals), bool)).distinct()
            [fits] = fitting.fit_capture_models([study], "conditional", "profile", 0.95)
            found["Capture models"].append((*_average(fits, study), size))
            if seed == SEEDS[0] and "lists" in family and study.visits <= limits.LISTS:
                lists = ListTable.of(study, list(map(str, range(study.visits))))
                fits = loglinear.fit_lists(lists, "profile", 0.95)
                found.setdefault("Log-linear, lists", []).append((*_average(fits, study), size))
        for name, cases in found.items():
            table = pd.DataFrame(cases, columns=["lower", "upper", "size"])
            scored, unbounded = score.summary(table), np.isinf(table["upper"]).mean()
            shares = (f"{share:.0%}" for share in (scored["coverage"], unbounded))
            yield [name, seed, len(table), *shares, f"{scored['upper_over_lower']:.1f}"]


def main() -> None:
    if KNOWN_SIZE.is_dir():
        headers = ["Average of", "Seed", "Cases", "Coverage", "Unbounded", "Upper over lower"]
        show("The average on real populations", headers, known_size_rows())
    headers = [
        "True model",
        "Profile",
        "Log-normal, conditional",
        "Log-normal, full",
        "Average",
        "Profile unbounded",
        "No finite fit",
    ]
    show("Models", headers, model_rows())


if __name__ == "__main__":
    main()
