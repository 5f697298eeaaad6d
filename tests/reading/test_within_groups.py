"""`where` gives what `by` gives for that value, and what its rows give as a file of their own.

All data here are simulated.
"""

from datetime import date, timedelta

import numpy as np
import pytest

import mrcli
from mrcli.core.defaults import LAYOUTS
from mrcli.reading.pipeline import read

SEEDS = range(3)


def write(path, rows):
    lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    path.write_text("\n".join(lines) + "\n")
    return path


def facts(study):
    """All that a fit or a check can take from a study."""
    histories, captures = study.histories, study.captures
    patterns = histories and sorted(zip(histories.patterns.tolist(), histories.animals.tolist()))  # noqa: B905
    held = None if captures is None or captures.tags_held is None else captures.tags_held.tolist()
    counts = (study.caught, study.recaptured, study.newly_marked, study.marked_lost, study.dead)
    return study.labels, counts, study.days, patterns, held, repr(study.record)


def studies(path, name=None, value=None, **options):
    """Each study's facts by its labels; with a `name`, of the groups that have that value."""
    found = {}
    for group in read(path, options).groups:
        labels = dict(group.labels)
        if labels.pop(name, value) == value:
            assert group.study, group.error
            found[tuple(sorted(labels.items()))] = facts(group.study)
    assert found
    return found


def captures(rng, visits=None, animals=60):
    """Each capture's visit, its animal, and whether it is a recapture. Tags start at 1."""
    caught = rng.random((visits or rng.integers(3, 6), animals)) < 0.45
    return [(v + 1, a + 1, bool(caught[:v, a].any())) for v, a in np.argwhere(caught).tolist()]


def passes(rng):
    return [int(rng.integers(40, 60)) // 2**n for n in range(rng.integers(3, 5))]


def two_visit(rng):
    return [{"marked": rng.integers(50, 99), "caught": rng.integers(40, 80), "recaptured": 12}]


def visits(rng):
    return [
        {"visit": n + 1, "caught": rng.integers(30, 50), "recaptured": n * rng.integers(2, 6)}
        for n in range(rng.integers(3, 6))
    ]


def log(rng):
    return [{"visit": v, "tag": f"T{a}"} for v, a, _ in captures(rng)]


def log_with_sizes(rng):
    first = rng.integers(240, 340, 61)
    return [
        {"visit": v, "tag": f"T{a}", "length": "" if rng.random() < 0.1 else first[a] + 6 * v}
        for v, a, _ in captures(rng)
    ]


def log_with_size_classes(rng):
    first = rng.integers(240, 340, 61)
    return [
        {"visit": v, "tag": f"T{a}", "size": "small" if first[a] + 6 * v < 300 else "large"}
        for v, a, _ in captures(rng)
    ]


def log_with_sex_written_once(rng):
    sex = rng.choice(["F", "M"], 61)
    return [
        {"visit": v, "tag": f"T{a}", "sex": "" if back else sex[a]} for v, a, back in captures(rng)
    ]


def log_with_two_tags(rng):
    mate, rows = rng.permutation(61), []
    for visit, animal, back in captures(rng, 2):
        lost = rng.integers(5) if back else None
        left, right = "" if lost == 0 else f"L{animal}", "" if lost == 1 else f"R{mate[animal]}"
        rows.append({"visit": visit, "tag": left, "tag2": right})
    return rows


def log_with_named_visits(rng):
    names = rng.permutation(["dawn", "noon", "dusk", "night", "storm"])
    return [{"visit": names[v - 1], "tag": f"T{a}"} for v, a, _ in captures(rng)]


def log_in_events(rng):
    start = date(2024, 5, 1) + timedelta(int(rng.integers(30)))
    days = [start + timedelta(30 * event + day) for event in range(3) for day in range(3)]
    return [{"date": days[v - 1], "tag": f"T{a}"} for v, a, _ in captures(rng, 9, 25)]


def catches(rng):
    return [{"visit": v, "recaptured": "yes" if back else "no"} for v, _, back in captures(rng)]


def histories(rng):
    cells = (rng.random((60, 4)) < 0.45).astype(int)
    return [{f"v{n + 1}": x for n, x in enumerate(row)} for row in cells if row.any()]


def history_strings(rng):
    return [{"ch": "".join(map(str, row.values()))} for row in histories(rng)]


def row_a_site(rng):
    return [{f"pass{n + 1}": x for n, x in enumerate([*passes(rng), ""][:4])}]


def row_a_pass(rng):
    return [{"pass": n + 1, "catch": x, "effort": 10 + n} for n, x in enumerate(passes(rng)[:3])]


def row_a_removed_animal(rng):
    return [{"pass": n + 1} for n, x in enumerate(passes(rng)[:3]) for _ in range(x)]


def frequencies(rng):
    return [{"times": n + 1, "count": x} for n, x in enumerate(passes(rng))]


def strata(rng):
    rows = [("early", 20, 4, 90), ("late", 3, 25, 80), ("unmarked", 200, 300, None)]
    return [
        {"release": x, "early": a + rng.integers(5), "late": b, "not_recaptured": c or ""}
        for x, a, b, c in rows
    ]


def trap(rng):
    return [
        {"week": n + 1, "released": rng.integers(80, 99), "recaptured": 9 + n, "unmarked": 400 + n}
        for n in range(rng.integers(3, 6))
    ]


def double_tags(rng):
    kinds = ("1100", "1111", "1110", "1101", "0010")
    return [{"history": x, "count": rng.integers(5, 90)} for x in kinds]


# The layout, one population's rows, and the options to read them by.
SHEETS = [
    ("two-visit", two_visit, {}),
    ("visits", visits, {}),
    ("log", log, {}),
    ("log", log_with_sizes, {"bin": {"length": [0, 300]}}),
    ("log", log_with_sizes, {"where": {"length": "0..299"}}),
    ("log", log_with_size_classes, {"by": ["size"]}),
    ("log", log_with_sex_written_once, {"by": ["sex"]}),
    ("log", log_with_sex_written_once, {"where": {"sex": "F"}}),
    ("log", log_with_two_tags, {"col": {"tag": "tag,tag2"}}),
    ("log", log_with_two_tags, {}),
    ("log", log_with_named_visits, {}),
    ("log", log_in_events, {"by": ["event"]}),
    ("log", log_in_events, {"visit_by": "event"}),
    ("catches", catches, {}),
    ("histories", histories, {}),
    ("histories", history_strings, {}),
    ("removal", row_a_site, {}),
    ("removal", row_a_pass, {}),
    ("removal", row_a_removed_animal, {}),
    ("frequencies", frequencies, {}),
    ("strata", strata, {}),
    ("trap", trap, {}),
    ("double-tags", double_tags, {}),
]
# Each group's spellings. The first is the commonest.
GROUPS = {
    "site": [["Upper Burn", "upper burn"], ["Mill Pool", "Mill  pool."], ["Weir"]],
    "year": [["2022"], ["2023"], ["2024"]],
    "species": [["Salmo trutta", "S. trutta"], ["Esox lucius", "esox lucius"], ["Perca"]],
}


def test_every_layout_is_tried():
    assert {layout for layout, _, _ in SHEETS} == set(LAYOUTS)


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize(
    ("layout", "make", "options"), SHEETS, ids=[f"{x[1].__name__}-{'-'.join(x[2])}" for x in SHEETS]
)
def test_where_by_and_a_file_of_its_own_agree(tmp_path, layout, make, options, name):
    options = {"layout": layout, **options}
    # A site's species share its days of fieldwork, which one species' rows cannot show.
    own_rows_suffice = not (name == "species" and make is log_in_events)
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        parts = [make(rng) for _ in GROUPS[name]]
        rows = [
            {name: spellings[-1 if n % 3 == 2 else 0], **row}
            for spellings, part in zip(GROUPS[name], parts, strict=True)
            for n, row in enumerate(part)
        ]
        whole = write(tmp_path / "whole.csv", rows)
        by = {**options, "by": [name, *options.get("by", [])]}
        for spellings, part in zip(GROUPS[name], parts, strict=True):
            expected = studies(whole, name, spellings[0], **by)
            for value in spellings:
                where = {name: value, **options.get("where", {})}
                assert studies(whole, **{**options, "where": where}) == expected
            if own_rows_suffice:
                assert studies(write(tmp_path / "own.csv", part), **options) == expected


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("span", "label"), [("0..299", "0 to <300"), ("300..999", "300 and over")])
def test_a_range_of_sizes_is_that_size_class(tmp_path, seed, span, label):
    path = write(tmp_path / "a.csv", log_with_sizes(np.random.default_rng(seed)))
    in_class = studies(path, "length", label, bin={"length": [0, 300]})
    assert studies(path, where={"length": span}) == in_class


@pytest.mark.parametrize("value", ["small", "large"])
def test_a_written_size_class_stays_with_its_tag(tmp_path, value):
    path = write(tmp_path / "a.csv", log_with_size_classes(np.random.default_rng(0)))
    assert studies(path, where={"size": value}) == studies(path, "size", value, by="size")


def test_a_size_class_is_not_kept_from_an_earlier_year(tmp_path):
    rows = [
        {"date": f"{year}-06-0{day}", "tag": f"T{tag}", "length": length}
        for year, length in ((2022, 200), (2024, 350))
        for day, tags in ((1, range(10)), (2, range(6, 14)))
        for tag in tags
    ]
    path = write(tmp_path / "a.csv", rows)
    groups = read(path, {"by": "year", "bin": {"length": [0, 300]}}).groups
    assert [list(x.labels.values()) for x in groups] == [
        ["2022", "0 to <300"],
        ["2024", "300 and over"],
    ]
    [group] = read(path, {"where": {"year": 2024, "length": "300..400"}}).groups
    assert (group.study.caught, group.study.recaptured) == ((10, 8), (0, 4))


def test_an_event_is_picked_among_its_own_sites_days(tmp_path):
    rng = np.random.default_rng(1)
    rows = [{"site": site, **row} for site in "ABCDEF" for row in log_in_events(rng)]
    path = write(tmp_path / "a.csv", rows)
    for labels, expected in studies(path, by=["site", "event"]).items():
        assert studies(path, where=dict(labels)) == {(): expected}


@pytest.mark.parametrize("name", ["species", "sex", "age_class"])
@pytest.mark.parametrize("row_an_animal", [False, True])
@pytest.mark.parametrize("caught", [(30, 18, 0), (30, 0, 4), (0, 9, 4)])
def test_a_pass_that_caught_none_of_a_kind_counts(tmp_path, name, row_an_animal, caught):
    """That kind's rows cannot show the pass, so a file of their own is not compared."""
    counts = {("A", "x"): caught, ("A", "y"): (40, 20, 9), ("B", "x"): (12, 5), ("B", "y"): (8, 3)}
    rows = [
        {"site": site, name: kind, "pass": n + 1, **({} if row_an_animal else {"catch": x})}
        for (site, kind), catch in counts.items()
        for n, x in enumerate(catch)
        for _ in range(x if row_an_animal else x > 0)
    ]
    path = write(tmp_path / "a.csv", rows)
    expected = studies(path, name, "x", by=["site", name], layout="removal")
    assert [x[1][0] for x in expected.values()] == [caught, (12, 5)]
    for where in ({name: "x"}, {f"{name}!": "y"}):
        assert studies(path, by="site", where=where, layout="removal") == expected
    picked = read(path, {"where": {"site": "A", name: "x"}, "layout": "removal"})
    assert picked.groups[0].study.caught == caught
    assert "empty-pass" in [notice.code for notice in picked.notices]


def test_several_species_together_keep_a_pass_that_caught_none_of_them(tmp_path):
    counts = {"trout": (30, 18), "salmon": (10, 2), "eel": (40, 20, 9)}
    rows = [
        {"species": species, "pass": n + 1, "catch": x}
        for species, catch in counts.items()
        for n, x in enumerate(catch)
    ]
    path = write(tmp_path / "a.csv", rows)
    assert read(path, {"where": {"species!": "eel"}}).groups[0].study.caught == (40, 20, 0)
    typed = mrcli.estimate(caught=[30, 18, 0], layout="removal")
    assert mrcli.estimate(path, where={"species": "trout"}).estimate == typed.estimate


def test_a_visit_with_no_catch_is_judged_by_all_the_rows(tmp_path):
    """Only B's rows show that v3 was B's alone, so a file of A's rows is not compared."""
    rng = np.random.default_rng(0)
    rows = [{"site": "A", **row, "v3": 0, "v5": 0} for row in histories(rng)]
    rows += [{"site": "B", **row, "v5": 0} for row in histories(rng)]
    path = write(tmp_path / "a.csv", rows)
    expected = studies(path, "site", "A", by="site")
    assert expected[()][0] == ("v1", "v2", "v4", "v5")
    assert studies(path, where={"site": "A"}) == expected


@pytest.mark.parametrize(("site", "warned"), [("A", True), ("B", False)])
def test_a_pass_lost_to_a_column_that_may_hold_species_is_warned_of(file, site, warned):
    sheet = file(
        "site,code,pass,catch / A,trout,1,40 / A,trout,2,20 / A,trout,3,9 / A,dace,1,30"
        " / A,dace,2,18 / B,dace,1,30 / B,dace,2,9 / B,trout,1,12"
    )
    result = mrcli.estimate(sheet, where={"site": site, "code": "dace"})
    assert ("empty-pass" in {notice.code for notice in result.warnings}) == warned
