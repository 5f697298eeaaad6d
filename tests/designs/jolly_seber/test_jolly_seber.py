"""Jolly-Seber by visit, and the plots over time."""

import math
from datetime import date

import numpy as np
import pytest

import mrcli
from mrcli.core.samples import Histories
from mrcli.designs.jolly_seber import fit as jolly_seber
from mrcli.designs.jolly_seber import simulate as turnover
from mrcli.designs.jolly_seber.fit import JollyStatistics
from mrcli.designs.jolly_seber.transients import transients
from mrcli.reading.pipeline import read
from mrcli.views.plots import estimates as plots
from tests.support import (
    SHARED,
    codes,
    design_data,
    design_reference,
    needs_shared,
    refusal,
    verifies,
)

HISTORIES = {"1100": 10, "1010": 8, "1110": 6, "1000": 20, "0110": 9, "0101": 7, "0100": 15}
HISTORIES |= {"0011": 12, "0010": 14, "0001": 30, "1001": 2}
DATES = ["2023-01-01", "2023-03-02", "2023-07-30", "2023-09-28"]


def table(histories=HISTORIES):
    return "ch,freq" + "".join(f" / {ch},{n}" for ch, n in histories.items())


def log(dates=DATES, prefix=""):
    animals = [ch for ch, count in HISTORIES.items() for _ in range(count)]
    return "".join(
        f" / {prefix}{day},T{number}"
        for number, ch in enumerate(animals)
        for day, caught in zip(dates, ch, strict=True)
        if caught == "1"
    )


def by_visit(peer, name):
    prefix = f"{name}["
    return {int(k[len(prefix) : -1]) - 1: x for k, x in peer.items() if k.startswith(prefix)}


@needs_shared
@pytest.mark.parametrize("name", ["CutthroatAL", "bunting"])
def test_estimates_and_limits_match_fsa(name):
    rows = mrcli.estimate(design_data(name), open=True)
    tallies = JollyStatistics.of(read(design_data(name), {}).groups[0].study.histories)
    jolly, manly = (design_reference()[name, f"mrOpen(type={t})"] for t in ("Jolly", "Manly"))
    for symbol, counts in {"r": tallies.returned, "z": tallies.missed, "M": tallies.marked}.items():
        wanted = by_visit(jolly, symbol)
        assert counts[list(wanted)] == pytest.approx(list(wanted.values()), rel=1e-9)
    fields = {"seen": "n", "recaptures": "m", "estimate": "N", "se": "se_N", "survival": "phi"}
    fields |= {"arrivals": "B", "lower": "lower_N", "upper": "upper_N"}
    # FSA's own limits for survival have a sign wrong.
    fields |= {"survival_lower": "lower_phi_corrected", "survival_upper": "upper_phi_corrected"}
    for field, symbol in fields.items():
        wanted = by_visit(jolly | manly, symbol)
        found = {i: x for i, row in enumerate(rows) if (x := getattr(row, field)) is not None}
        assert found == pytest.approx(wanted, rel=1e-9), field


@needs_shared
@pytest.mark.parametrize(("name", "visits"), [("PhotoID", 10), ("resight2022", 18)])
def test_skinks_and_butterflies_reach_a_plot_over_time_by_the_offer(name, visits):
    path = SHARED / "field-sheets" / f"{name}.csv"
    offers = [r.options for w in mrcli.estimate(path).warnings for r in w.remedies]
    result = mrcli.estimate(path, **next(offer for offer in offers if "open" in offer))
    sizes = plots.estimate(result).axes[0].lines[0].get_ydata()
    assert (len(sizes), np.isfinite(sizes).sum()) == (visits, visits - 2)


@verifies(method="jolly-seber")
def test_a_small_study_worked_out_from_its_counts(file):
    first, second, third, last = mrcli.estimate(file(table()), open=True)
    # Visit 2: n = 47, m = 16, r = 22, z = 10. Visit 3: n = 49, m = 23, r = 12, z = 9.
    marked_2, marked_3 = 16 + 48 * 10 / 23, 23 + 50 * 9 / 13
    assert second.estimate == pytest.approx(48 * marked_2 / 17)
    assert third.estimate == pytest.approx(50 * marked_3 / 24)
    assert first.survival == pytest.approx(marked_2 / 46)
    assert second.survival == pytest.approx(marked_3 / (marked_2 - 16 + 47))
    assert second.arrivals == pytest.approx(third.estimate - second.survival * second.estimate)
    assert (first.estimate, last.estimate, third.survival) == (None, None, None)
    assert [row.visit for row in (first, last)] == [1, 4]
    assert second.method == "jolly-seber"


@verifies(interval="manly")
def test_the_limits_are_manlys_worked_out_from_the_counts(file):
    second = mrcli.estimate(file(table()), open=True)[1]
    # The counts of the test above. 1/(n + 1) is added, as in FSA: Jolly's variance subtracts it.
    marked = 16 + 48 * 10 / 23
    size = 48 * marked / 17
    share = 47 / size
    centre = np.log(size * (1 - share / 2 + np.sqrt(1 - share)) / 2)
    variance = (marked - 16 + 48) / (marked + 1) * (1 / 23 - 1 / 48) + 1 / 17 + 1 / 48
    ends = np.exp(centre + np.array([-1.6, 2.4]) * np.sqrt(variance))
    assert second.interval == "manly"
    assert (second.lower, second.upper) == pytest.approx((4 * ends + 47) ** 2 / (16 * ends))


def test_losses_on_capture_are_not_released_and_do_not_survive(file):
    records = "".join(f"{ch} {n};\n" for ch, n in HISTORIES.items()) + "0100 -5;\n"
    _, second, third, _ = mrcli.estimate(file(records.encode(), "lost.inp"), open=True)
    kept = mrcli.estimate(file(table()), open=True)[1]
    assert (second.losses, second.seen, second.survival) == (5, 52, kept.survival)
    assert second.estimate == pytest.approx(kept.estimate * 53 / 48)
    assert second.arrivals == pytest.approx(third.estimate - kept.survival * (second.estimate - 5))


def test_an_animal_let_go_untagged_stays_in_the_population(file):
    text = "date,tag" + log() + f" / {DATES[1]}," * 5
    _, second, third, _ = mrcli.estimate(file(text), open=True)
    assert (second.losses, second.seen) == (None, 52)
    assert second.arrivals == pytest.approx(third.estimate - second.survival * second.estimate)


def test_a_visit_with_no_recaptures_is_unbounded_and_the_others_stand(file):
    histories = {"10000": 30, "10100": 12, "01000": 9, "01100": 9, "00110": 14, "00101": 9}
    rows = mrcli.estimate(file(table(histories | {"00011": 11, "00010": 20})), open=True)
    assert (rows[1].upper, rows[1].sample_ok) == (math.inf, False)
    assert [row.warnings.count("no-recaptures") for row in rows] == [0, 1, 0, 0, 0]
    assert rows[3].lower < rows[3].estimate < rows[3].upper < math.inf


def test_an_empty_visit_is_passed_over(file):
    gapped = {ch[:2] + "0" + ch[2:]: n for ch, n in HISTORIES.items()}
    result = mrcli.estimate(file(table(gapped)), open=True)
    sizes = [row.estimate for row in mrcli.estimate(file(table()), open=True)]
    assert [row.estimate for row in result] == [*sizes[:2], None, *sizes[2:]]
    assert "empty-visit" in codes(result)


def test_what_cannot_be_open_says_why(file):
    counts = file("visit,caught,recaptured / 1,30,0 / 2,30,9 / 3,30,12")
    assert "which animal was caught when" in refusal(counts, open=True)
    assert "three visits" in refusal(file("ch,freq / 11,5 / 10,9 / 01,7"), open=True)
    text = "site,date,tag" + log(prefix="a,") + f" / b,{DATES[0]},X"
    *fine, failed = mrcli.estimate(file(text), open=True, by="site")
    assert (len(fine), "three visits" in failed.error) == (4, True)


def test_a_sites_length_is_no_population_of_its_own_and_gives_densities(file):
    text = "site,km,date,tag" + log(prefix="a,2,") + log(prefix="b,5,").replace("T", "U")
    assert "pooled" not in codes(mrcli.estimate(file(text), open=True, by="site"))
    rows = mrcli.estimate(file(text), open=True, by="site", per="km")
    assert (rows[1].density * 2, rows[5].density * 5) == pytest.approx((rows[1].estimate,) * 2)


def test_uneven_gaps_are_scaled_and_drawn_to_scale(file, mr):
    path = file("date,tag" + log())
    result = mrcli.estimate(path, open=True)
    assert "long-study" not in codes(result)
    page = mr("estimate", path, "--open").out
    assert "Survival over 60 days" in page
    assert f"150  {result[1].survival ** (60 / 150):.3f}" in page
    line = plots.estimate(result).axes[0].lines[0]
    assert list(line.get_xdata()) == [date.fromisoformat(day).toordinal() for day in DATES]


def test_dated_groups_are_drawn_over_time_and_sites_are_not(file):
    rows = " / 2021,60,50,20 / 2015,50,50,10 / 2016,70,50,15"
    result = mrcli.estimate(file("year,marked,caught,recaptured" + rows))
    line = plots.estimate(result).axes[0].lines[0]
    assert np.diff(line.get_xdata()).tolist() == [365, 1827]
    assert list(line.get_ydata()) == [result[i].estimate for i in (1, 2, 0)]
    sites = mrcli.estimate(file("site,marked,caught,recaptured" + rows))
    assert plots.estimate(sites).axes[0].get_xlabel() == "Population size"


def test_many_open_groups_get_a_panel_each(file):
    text = "site,date,tag" + "".join(log(prefix=f"s{n},") for n in range(8))
    panels = plots.estimate(mrcli.estimate(file(text), open=True, by="site")).axes
    assert [axes.get_title() for axes in panels] == [f"s{n}" for n in range(8)]


def test_visits_in_bouts_are_offered_merging(file):
    days = [f"2023-0{month}-0{day}" for month in (1, 3, 5) for day in (1, 2)]
    path = file("date,tag" + log(days[:4]) + log(days[2:]).replace("T", "U"))
    [offer] = [n for n in mrcli.estimate(path, open=True).notes if n.code == "bouts"]
    assert len(mrcli.estimate(path, open=True, **offer.remedies[0].options)) == 3


def test_a_long_study_is_offered_this_even_where_it_passes_for_closed(file):
    path = file("y2010,y2011,y2015,y2016 / 1,1,1,1 / 1,1,0,1 / 1,0,1,0 / 0,1,1,0 / 0,0,1,1")
    [long] = mrcli.estimate(path).warnings
    assert (long.code, long.remedies[0].args) == ("long-study", ["--open"])


def test_limits_cover_and_stay_possible():
    rng, inside = np.random.default_rng(1), []
    for _ in range(150):
        tallies = JollyStatistics.of(turnover.draw(120, np.full(6, 0.3), 0.8, rng))
        lower, upper = (x[1:-1] for x in jolly_seber.size_limits(tallies, 0.95))
        least, most = (x[:-2] for x in jolly_seber.survival_limits(tallies, 0.95))
        assert (lower >= tallies.known_alive[1:-1]).all()
        assert ((least >= 0) & (least < most) & (most <= 1)).all()
        inside.append([(lower <= 120) & (upper >= 120), (least <= 0.8) & (most >= 0.8)])
    assert np.mean(inside, axis=(0, 2)).min() >= 0.93


def test_animals_passing_through_are_noticed():
    staying = turnover.draw(300, np.full(6, 0.4), 0.85, np.random.default_rng(1))
    mixed = Histories(
        np.vstack([staying.patterns, np.eye(6, dtype=bool)]),
        np.append(staying.animals, np.full(6, 40)),
        np.append(staying.lost, np.zeros(6, dtype=bool)),
    )
    assert transients(staying).p > 0.05
    assert transients(mixed).p < 0.001


def test_simulated_study_as_csv_and_report(mr, tmp_path):
    path = tmp_path / "open.csv"
    mr("simulate", "data", "--N", 400, "--sizes", "160,160,160,160,160", "--open", "-o", path)
    header = mr("estimate", path, "--open", "--format", "csv").out.split()[0]
    assert "visit,survival,survival_lower,survival_upper,arrivals,reported_estimate" in header
    result = mrcli.report(path, tmp_path / "r.html", open=True)
    assert all(row.lower < 400 < row.upper for row in result.rows[1:-1])
    page = (tmp_path / "r.html").read_text()
    assert all(
        part in page for part in ("depending on the visit", "Jolly GM", "Transients", "image/svg")
    )
    assert "Closure" not in page
