"""Data and shorthands that the tests share."""

import csv
import math
from functools import cache
from itertools import accumulate
from pathlib import Path

import pytest

import mrcli
from mrcli.core.errors import Undecided
from mrcli.core.remedies import flags_of, speaking
from mrcli.core.samples import Counts
from mrcli.core.shell import shell_line

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

HAS_SHARED = (SHARED / "peers").is_dir()

needs_shared = pytest.mark.skipif(
    not HAS_SHARED,
    reason="needs other people's data sets in a folder named shared beside the repository",
)

# Takes `method`, `model` or `interval`: the names, apart by spaces, that the test checks against
# a published figure or a computation of its own. See test_verified.py.
verifies = pytest.mark.verifies


def cases_from_shared(names, cases, **options):
    """Parametrise with cases that are listed in `shared`. Without it, one skip stands for them."""
    if not HAS_SHARED:
        skip = pytest.mark.skip(reason="its cases are listed in the folder named shared")
        cases = [
            pytest.param(*[None] * len(names.split(",")), marks=skip, id="each-case-in-shared")
        ]
        options = {}
    return pytest.mark.parametrize(names, cases, **options)


def sample(name):
    return ROOT / "sample_data" / f"{name}.csv"


def peer_data(name):
    return SHARED / "peers" / "data" / f"{name}.csv"


@cache
def reference():
    """What the R packages return, as {(data set, call): {quantity: value}}."""
    found = {}
    if (path := SHARED / "peers" / "reference.csv").exists():
        with path.open() as rows:
            for row in csv.DictReader(rows):
                value = float(row["value"].replace("NA", "nan"))
                found.setdefault((row["dataset"], row["call"]), {})[row["quantity"]] = value
    return found


def design_data(name):
    own = SHARED / "designs" / "data" / f"{name}.csv"
    return own if own.exists() else peer_data(name)


@cache
def design_reference():
    """As `reference`, for the designs beyond a closed population's counts and histories."""
    found = {}
    if (path := SHARED / "designs" / "reference.csv").exists():
        with path.open() as rows:
            for row in csv.DictReader(rows):
                peer = found.setdefault((row["data"], row["call"]), {"notes": ""})
                peer[row["quantity"]] = float(row["value"].replace("NA", "nan"))
                peer["notes"] += row["note"]
    return found


def peer_inputs(kind):
    """The counts that the R packages were given, but for the impossible ones."""
    if not (path := SHARED / "peers" / "inputs.csv").exists():
        return {}
    with path.open() as file:
        rows = [row for row in csv.DictReader(file) if row.pop("kind") == kind]
    return {
        row["dataset"]: {k: list(map(int, v.split())) for k, v in row.items() if k != "dataset"}
        for row in rows
        if not row["dataset"].startswith("invalid")
    }


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=1e-9) if math.isfinite(value) else None


def floored(peer, seen, rel=1e-9):
    """The peer's limits as mr states them: not below the number seen, and never negative."""
    upper = peer["upper"] if 0 < peer["upper"] < 1e15 else math.inf
    lower = peer["lower"] if math.isfinite(peer["lower"]) else 0
    return pytest.approx((max(lower, seen), max(upper, seen)), rel=rel)


def assert_matches(row, peer, *quantities):
    ours = [getattr(row, quantity.replace("npar", "parameters")) for quantity in quantities]
    assert ours == pytest.approx([peer[quantity] for quantity in quantities], rel=1e-4)


def series(peer, name):
    return [value for key, value in peer.items() if key.startswith(f"{name}[")]


def by_model(result):
    return {row.model: row for row in result}


def counts_of(caught, recaptured):
    """A batch of one study in which every animal caught is marked."""
    new = [n - m for n, m in zip(caught, recaptured, strict=True)]
    return Counts.of([caught], [recaptured], [list(accumulate(new[:-1], initial=0))])


def table(header, rows):
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


def warned(result):
    return {notice.code for notice in result.warnings}


def codes(result):
    return {notice.code for notice in (*result.warnings, *result.notes)}


def said(result):
    with speaking("flags"):
        return " ".join(notice.sentence() for notice in (*result.warnings, *result.notes))


def visits_of(data, **options):
    """Each visit as (caught, recaptured, marked at large)."""
    return [(r.caught, r.recaptured, r.marked) for r in mrcli.summarize(data, **options)]


def refusal(data, **options):
    with speaking("flags"), pytest.raises(mrcli.DataError) as caught:
        mrcli.estimate(data, **options)
    return str(caught.value)


def offered(data, **options):
    """The flags of each reading that a refusal offers."""
    with pytest.raises(Undecided) as caught:
        mrcli.summarize(data, **options)
    return [shell_line(flags_of(offer.options)) for offer in caught.value.offers]
