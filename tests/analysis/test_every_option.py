"""Every design, with every option and pair of options, in each command that takes them.

An option changes the result, or is warned of, or is refused. A new design needs a line in
`STUDIES`, and a new option a line in `VALUES`. The studies are simulated or made up.
"""

import pickle
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import pandas
import pytest

import mrcli
from mrcli.analysis.report import contents_of
from mrcli.api import reading
from mrcli.core.errors import MrError
from mrcli.core.notices import FAILED, NO_EFFECT
from mrcli.core.options import READING, TABLES, entries
from mrcli.core.options.reading import FileOptions
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.designs.registry import DESIGNS
from mrcli.reading.pipeline import read
from mrcli.rows import EstimateRow, ModelRow


def simulated(**design):
    return lambda seed: mrcli.simulate_data(120, seed=seed, **design).to_frame()


def typed(**columns):
    return lambda seed: pandas.DataFrame(columns)


def as_lists(seed):
    cells = [cell for cell in product((0, 1), repeat=3) if any(cell)]
    lists = pandas.DataFrame(cells, columns=["hospital", "police", "clinic"])
    return lists.assign(count=[20, 18, 9, 25, 11, 8, 5 + seed])


# For each design: one site's sheet, and the options that lead to the design.
STUDIES = {
    "Closed": (simulated(sizes=[50, 45], covariate="length"), {}),
    "SeveralLists": (as_lists, {}),
    "Removal": (typed(**{"pass": [1, 2, 3], "catch": [40, 22, 9]}), {}),
    "CatchEffort": (typed(**{"pass": [1, 2, 3], "catch": [40, 32, 9], "effort": [2, 3, 2]}), {}),
    "JollySeber": (simulated(sizes=[50] * 4, open=True), {"open": True}),
    "Covariates": (simulated(sizes=[50, 45], covariate="length"), {"covariate": "length"}),
    "Stratification": (simulated(sizes=[60, 60], strata="area"), {"strata": "area"}),
    "TagLoss": (simulated(sizes=[60, 60], tag_loss=0.3, layout="double-tags"), {}),
    "Replacement": (simulated(sizes=[40, 60], with_replacement=True), {"with_replacement": True}),
    "Trap": (simulated(sizes=[25, 25], layout="trap"), {}),
    "OneList": (typed(times=[1, 2, 3, 4], freq=[60, 25, 8, 2]), {}),
}
# For each option, a value that should change something. A pair as key is an exception.
VALUES = {
    "where": {"site": "A"},
    "layout": "two-visit",
    "col": {"count": "length"},
    "yes": {"dead": "x"},
    "visit_by": "year",
    "merge_visits": 2,
    "year_starts": 6,
    "derive": {"wet": "2.5"},
    "join": "no-such-sites.csv",
    "date_format": "dmy",
    "sheet": 2,
    "transpose": True,
    "inp_groups": 2,
    "encoding": "utf-16",
    "by": "site",
    # A trap's sites are kept apart unasked.
    ("Trap", "by"): "site,period",
    "bin": {"length": [0, 300]},
    "per": 2,
    "unit": "m:km",
    "biomass": "length",
    "marked": 50,
    "caught": 40,
    "recaptured": 10,
    "covariate": "length",
    "strata": "area",
    "with_replacement": True,
    "lists": True,
    "level": 0.5,
    "n_guess": 5000,
    "method": "schnabel",
    "interval": "wald",
    ("models", "interval"): "log-normal",
    "bootstrap": "imputed",
    "reps": 50,
    "seed": 7,
    "terms": 2,
    "total": True,
    "total_by": "site",
    "share": "all",
    "over": "site",
    "baseline": "B",
    "heterogeneity": 0.9,
    "odds_ratio": 2,
    "tag_loss": 0.1,
    "open": True,
    "all": True,
    "loglinear": True,
    "models": "M0",
    "likelihood": "full",
}
# These bear on no analysis: a prompt, a heading, the working, and a list in place of the result.
UNTRIED = {"no_input", "title", "explain", "suggest"}
# These stand for other options, and have tests of their own.
UNTRIED |= {"recipe", "no_recipe"}
# A check's level is a threshold, which changes a verdict only where p falls near it.
UNTRIED |= {("check", "level")}
# One length for every site cancels in a ratio.
UNTRIED |= {("compare", "per")}
# Fields that repeat an option, and so change whether or not it was used.
ECHOES = {"warnings", "level", "reps", "seed", "odds_ratio", "heterogeneity", "likelihood"}
# The commands that read data, taken before the suite's fixture wraps them to run their remedies.
FUNCTIONS = {x: getattr(mrcli, x) for x, table in TABLES.items() if set(READING) <= set(table)}
NAMES = [type(design).__name__ for design in DESIGNS]
# These reach the analysis only through the studies that are read.
FILE_OPTIONS = set(entries(FileOptions))


class Outcome(NamedTuple):
    figures: str
    warnings: frozenset


@cache
def sheet_of(design):
    assert design in STUDIES, f"Add a line for the design {design} to STUDIES."
    sites = [STUDIES[design][0](seed).assign(site=site) for seed, site in enumerate("AB", 1)]
    if "tag" in sites[1]:
        sites[1]["tag"] = [tag and f"B{tag}" for tag in sites[1]["tag"]]
        # A repeat, so that sampling with replacement has something to count.
        sites += [site[site["tag"].duplicated() & (site["tag"] > "")].tail(1) for site in sites]
    return pandas.concat(sites).drop(columns="simulated_N", errors="ignore")


def value_of(design, command, name):
    assert name in VALUES, f"Add a line for the option {name} to VALUES."
    return VALUES.get((design, name), VALUES.get((command, name), VALUES[name]))


_READ, _ANALYSED = {}, {}


def read_once(sheet, given):
    key = id(sheet), repr(sorted(given.items()))
    if key not in _READ:
        try:
            _READ[key] = read(sheet, given)
        except MrError as error:
            _READ[key] = error
    if isinstance(_READ[key], MrError):
        raise _READ[key].with_traceback(None)
    return _READ[key]


@cache
def studies_in(design, names):
    """What the reading options give, in a form that compares; and the warnings of reading."""
    # A sheet that cannot be read with one option is not tried with a second as well.
    if len(names) > 1 and not all(studies_in(design, frozenset([name])) for name in names):
        return None
    given = STUDIES[design][1] | {name: value_of(design, None, name) for name in names}
    try:
        dataset = read_once(sheet_of(design), Request("estimate", given).reading)
    except MrError:
        return None
    return pickle.dumps(dataset.groups), warnings_in(dataset.notices)


def warnings_in(notices):
    return frozenset((notice.code, notice.message) for notice in notices if notice.warning)


def results_of(command, sheet, options):
    if command != "report":
        return [FUNCTIONS[command](sheet, **options)]
    request = Request(command, options)
    contents = contents_of(reading.read_for(request, sheet), request)
    parts = (contents.answer, contents.checks, contents.models, contents.comparison)
    return [part for part in parts if part]


def analysed(design, command, options):
    results = results_of(command, sheet_of(design), options)
    failed = [code for code, _ in warnings_in(results[0].warnings) if code == FAILED]
    if failed and all(getattr(row, "error", None) for row in results[0]):
        return None
    for row in results[0]:
        assert_possible(row)
    rows = [row for result in results for row in result]
    figures = [[x for name, x in fields_of(row) if name not in ECHOES] for row in rows]
    return Outcome(repr(figures), warnings_in(results[0].warnings))


def fields_of(row):
    return [(name, getattr(row, name)) for name in row.__dataclass_fields__]


def assert_possible(row):
    if isinstance(row, ModelRow):
        estimate, lower, upper = row.estimate, row.lower, row.upper
    # A row that stands by for comparison may count the animals seen in another way.
    elif isinstance(row, EstimateRow) and row.reported_method in (row.method, "unequal", "sum"):
        estimate, lower, upper, _ = row.reported
    else:
        return
    known = [x for x in (lower, estimate, upper) if x is not None]
    assert known == sorted(known), f"The estimate is outside its limits in {row}"
    if known and row.seen and getattr(row, "visit", None) is None:
        assert known[0] >= row.seen - (row.losses or 0), f"Fewer than were seen in {row}"


def outcome(design, command, names):
    """None if it is refused. Options that read the same studies share one analysis."""
    options = STUDIES[design][1] | {name: value_of(design, command, name) for name in names}
    if not (as_read := studies_in(design, frozenset(names).intersection(READING))):
        return None
    studies, of_reading = as_read
    # The two commands are one function but for what `all` compares.
    if command == "ci" and len(names) > 1 and "all" not in names:
        command = "estimate"
    key = design, command, studies, frozenset(names) - FILE_OPTIONS
    if key not in _ANALYSED:
        try:
            found = analysed(design, command, options)
            _ANALYSED[key] = found and found._replace(warnings=found.warnings - of_reading)
        except MrError:
            _ANALYSED[key] = None
        except Exception as error:
            error.add_note(f"In {command} with {options}")
            raise
    found = _ANALYSED[key]
    return found and found._replace(warnings=found.warnings | of_reading)


def fault(name, without, given):
    if given is None or without is None:
        return None
    # It always changes the words, which are not compared here.
    if name == "lists":
        return None
    new = given.warnings - without.warnings
    idle = any(code == NO_EFFECT and spelled(**{name: ...}) in said for code, said in new)
    if given.figures != without.figures:
        return "is said to change nothing, but does" if idle else None
    return None if idle or {code for code, _ in new} - {NO_EFFECT} else "is ignored in silence"


@pytest.fixture(autouse=True)
def _each_reading_once(monkeypatch):
    monkeypatch.setattr(reading, "read", read_once)


@pytest.mark.parametrize("design", NAMES)
def test_each_study_goes_to_its_design(design):
    result = mrcli.estimate(sheet_of(design), **STUDIES[design][1])
    assert {type(one.design).__name__ for one in result._context.answered} == {design}


@pytest.mark.parametrize("command", FUNCTIONS)
@pytest.mark.parametrize("design", NAMES)
def test_no_option_is_ignored_in_silence(design, command):
    sheet_of(design)
    names = [
        x
        for x in TABLES[command]
        if not {x, (command, x)} & UNTRIED and x not in STUDIES[design][1]
    ]
    faults = {}
    for tried in [*combinations(names, 1), *combinations(names, 2)]:
        # The models of lists are the log-linear ones, so the second says nothing more.
        if command == "models" and set(tried) == {"lists", "loglinear"}:
            continue
        # These two name the column that is compared, which already divides the groups.
        if set(tried) in ({"over", "by"}, {"over", "derive"}):
            continue
        given = outcome(design, command, tried)
        for name in tried if given else ():
            others = [other for other in tried if other != name]
            if found := fault(name, outcome(design, command, others), given):
                faults.setdefault(f"{name} {found}", []).append("".join(others) or "nothing")
    assert not faults, "\n".join(f"{x}, beside: {' '.join(others)}" for x, others in faults.items())
