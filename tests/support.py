"""Data and shorthands that the tests share."""

import csv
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

needs_shared = pytest.mark.skipif(
    not (SHARED / "peers").is_dir(),
    reason="needs other people's data sets in a folder named shared beside the repository",
)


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
    with (SHARED / "designs" / "reference.csv").open() as rows:
        for row in csv.DictReader(rows):
            value = float(row["value"].replace("NA", "nan"))
            found.setdefault((row["data"], row["call"]), {})[row["quantity"]] = value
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
