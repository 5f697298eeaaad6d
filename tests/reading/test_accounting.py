"""Every row and column is read, set aside for a reason, or warned of."""

import random

import pytest

import mrcli
from mrcli.core.remedies import merged
from tests.reading.sheets import Survey
from tests.support import codes, offered, refusal, visits_of

SURVEY = Survey(3)


def text(header, rows):
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


def tallies(data, **options):
    rows = mrcli.summarize(data, **options)
    return [row.caught for row in rows], [row.recaptured for row in rows]


def only_warning(data, code="unused-column", **options):
    """The one warning, with the options that each of its remedies leads to."""
    [found] = mrcli.summarize(data, **options).warnings
    assert found.code == code
    remedied = [merged(options, remedy.options) for remedy in found.remedies]
    assert all(mrcli.summarize(data, **x).warnings == () for x in remedied)
    return found.message, remedied


def roll_call(survey, header, words="01"):
    rows = [
        (f"K{animal}", visit + 1, words[seen])
        for animal, history in enumerate(survey.histories)
        for visit, seen in enumerate(history)
    ]
    return text(f"tag,visit,{header}", rows)


def flagged(survey):
    return [(v + 1, "NY"[any(survey.histories[a][:v])]) for v, a in survey.captures]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "header, words",
    [("detect", "01"), ("Seen?", "NY"), ("caught", "01"), ("present", ("", "x")), ("count", "01")],
)
def test_a_row_that_says_not_found_is_no_capture(seed, header, words, file):
    survey = Survey(seed)
    data = file(roll_call(survey, header, words))
    assert tallies(data) == (survey.caught, survey.again)
    assert mrcli.summarize(data).warnings == ()


def test_a_row_for_every_animal_and_visit_is_doubted_under_any_header(file):
    data = file(roll_call(SURVEY, "y"))
    [found] = [x for x in mrcli.summarize(data).warnings if x.code == "unused-column"]
    assert tallies(data, **found.remedies[0].options) == (SURVEY.caught, SURVEY.again)
    assert "unused-column" not in codes(mrcli.summarize(data, col={"ignore": "y"}))


def test_captured_may_be_as_opposed_to_sighted(file):
    rows = [(v + 1, f"K{a}", "YN"[a % 3 == v]) for v, a in SURVEY.captures]
    data = file(text("visit,tag,captured", rows))
    assert tallies(data) == (SURVEY.caught, SURVEY.again)
    only_warning(data)


def test_a_visit_that_found_nothing_still_counts(file):
    data = file("tag,visit,state / a,1,in / b,1,in / a,2,out / a,3,in / c,3,in / d,3,out")
    assert tallies(data, col={"caught": "state"}, yes={"caught": "in"}) == ([2, 0, 2], [0, 0, 1])


@pytest.mark.parametrize("label", ["All Gear", "all gear", "Combined"])
def test_rows_under_a_name_like_all_are_data_unless_they_add_up(label, file):
    rows = [("A", "net", 1, 30), ("A", "net", 2, 12), ("A", "net", 3, 5)]
    rows += [("B", label, 1, 40), ("B", label, 2, 17), ("B", label, 3, 6)]
    result = mrcli.estimate(file(text("site,gear,pass,catch", rows)), by="site")
    assert [row.seen for row in result] == [47, 63] and "total-rows" not in codes(result)


@pytest.mark.parametrize("seed", range(12))
def test_totals_are_set_aside_wherever_they_stand(seed, file):
    rng = random.Random(seed)
    label, rows, seen = rng.choice(["Total", "All", "All Sizes", "combined"]), [], []
    for site in "ABC":
        catches = [[rng.randint(40, 60) // 2**n for _ in range(3)] for n in range(3)]
        seen.append(sum(map(sum, catches)))
        for number, catch in enumerate(catches, 1):
            rows += [(site, 50 * size, number, x) for size, x in enumerate(catch, 1)]
            rows.append((site, label, number, sum(catch)))
    rng.shuffle(rows)
    result = mrcli.estimate(file(text("site,size,pass,catch", rows)), by="site")
    assert sorted(row.seen for row in result) == sorted(seen)
    assert not {"possible-total", "unused-column"} & set(codes(result))


def test_a_total_that_does_not_add_up_is_kept_with_a_warning(file):
    data = file("site,M,C,R / A,100,80,20 / B,50,40,10 / Total,190,150,44")
    assert len(mrcli.estimate(data)) == 3
    message, [options] = only_warning(data, "possible-total")
    assert "line 4" in message and len(mrcli.estimate(data, **options)) == 2


@pytest.mark.parametrize(
    "sheet, caught",
    [
        ("site,pass1,pass2 / A,50,3 / All Saints,30,3", [50, 3, 30, 3]),
        (
            "site,pass,catch / All Saints,1,20 / All Saints,2,3 / All Saints,3,0"
            " / B,1,9 / B,2,3 / B,3,0",
            [20, 3, 0, 9, 3, 0],
        ),
        ("site,pass1,pass2 / A,5,2 / B,9,4 / C,8,3 / North total,17,7", [5, 2, 9, 4, 8, 3]),
        ("site,pass1,pass2 / A,5,2 / B,9,4 / Total,14,6 / Estimated total,25,", [5, 2, 9, 4]),
    ],
)
def test_places_stay_and_summaries_go_with_no_warning(sheet, caught, file):
    result = mrcli.summarize(file(sheet), by="site")
    assert [row.caught for row in result] == caught and result.warnings == ()


def test_a_total_may_include_rows_that_were_left_out(file):
    data = file("site,M,C,R / Total,180,150,39 / A,100,80,20 / B,50,40,10 / C,30,30,9")
    assert [row.seen for row in mrcli.estimate(data, where={"site!": "C"})] == [160, 80]


def test_a_capture_is_no_total_for_a_word_in_it(file):
    data = file("visit,recap,measured / 1,N,fork / 1,N,total / 2,Y,total / 2,N,fork / Total,1,")
    assert tallies(data) == ([2, 2], [0, 1])


@pytest.mark.parametrize(
    "one, other, warned",
    [
        ("900.226000120003", "900226000120003", True),
        ("3DD.0077A11EEF", "3DD0077A11EEF", True),
        ("900_226000120003", "900226000120003", True),
        ("1.2", "12", False),
    ],
)
def test_a_long_code_with_and_without_its_dot(one, other, warned, file):
    data = file(f"visit,tag / 1,{one} / 1,900226000129999 / 2,{other} / 2,900226000129999")
    assert ("tag-spacing" in codes(mrcli.summarize(data))) == warned


@pytest.mark.parametrize("header", ["recordID", "qzx"])
@pytest.mark.parametrize("pasted", [5, 1000])
def test_rows_pasted_twice_are_known_by_their_numbers(header, pasted, file):
    rows = [(number, *row) for number, row in enumerate(flagged(SURVEY), 101)]
    assert mrcli.summarize(file(text(f"{header},visit,recap", rows))).warnings == ()
    message, _ = only_warning(file(text(f"{header},visit,recap", rows + rows[:pasted])))
    assert f"{len(rows[:pasted])} rows" in message


def test_a_number_for_each_fish_is_no_count(file):
    rows = [(v, n, "NY"[v > 1 and n < 5]) for v in (1, 2, 3) for n in range(1, 13)]
    assert tallies(file(text("visit,fishNum,recap", rows))) == ([12] * 3, [0, 4, 4])


@pytest.mark.parametrize("header", ["days_fished", "hours", "sampfrac"])
def test_a_trap_that_fished_for_part_of_the_time(header, file):
    head = f"week,released,recaptured,unmarked,{header}"
    rows = [(1, 100, 14, 310, 7), (2, 100, 12, 350, 7), (3, 100, 12, 640, 7)]
    assert mrcli.summarize(file(text(head, rows)), layout="trap").warnings == ()
    only_warning(file(text(head, [*rows, (4, 100, 21, 150, 4)])), layout="trap")


@pytest.mark.parametrize("missing", ["NA", ""])
def test_a_week_with_no_count_of_recaptures_keeps_its_catch(missing, file):
    sheet = "week,released,recaptured,unmarked / 1,100,14,310 / 2,{},820 / 3,100,12,640"
    result = mrcli.estimate(file(sheet.format(f"100,{missing}")), layout="trap")
    assert result.estimate == mrcli.estimate(file(sheet.format("0,0")), layout="trap").estimate
    assert "recaptures-missing" in codes(result)


def test_weights_may_count_individuals(file):
    rows = [(times, "MF"[n % 2], 2 + n % 2) for n, times in enumerate([1] * 10 + [2] * 4 + [3] * 2)]
    data = file(text("times,sex,weights", rows))
    _, remedied = only_warning(data)
    assert [mrcli.estimate(data, **options)[0].seen for options in remedied] == [40, 16]


def test_a_count_of_something_on_each_animal_is_left_alone(file):
    rows = [(*row, n % 4) for n, row in enumerate(flagged(SURVEY))]
    assert mrcli.summarize(file(text("visit,recap,tick count", rows))).warnings == ()


def test_a_second_tag_beside_the_one_that_was_named(file):
    rows = [(1, f"A{n}", f"B{n}") for n in range(12)]
    rows += [(2, f"A{n + 50 * (n == 0)}", f"B{n}") for n in range(6)] + [(2, "A90", "B90")]
    data = file(text("visit,floy,pit", rows))
    _, remedied = only_warning(data, col={"tag": "floy"})
    assert [tallies(data, **options)[1] for options in remedied] == [[0, 6], [0, 5]]


@pytest.mark.parametrize("prefixes", ["NS", "NN"])
def test_files_that_share_no_animal_are_not_pooled_in_silence(prefixes, tmp_path):
    paths = [tmp_path / "north.csv", tmp_path / "south.csv"]
    for path, prefix in zip(paths, prefixes, strict=True):
        rows = [f"{v + 1},{prefix}A{a},{prefix}B{a}" for v, a in SURVEY.captures]
        path.write_text("\n".join(["visit,tag1,tag2", *rows]))
    named = {"col": {"tag": "tag1,tag2", "visit": "visit"}}
    [found] = mrcli.summarize(paths, **named).warnings
    apart = merged(named, found.remedies[0].options)
    assert found.code == "pooled"
    assert tallies(paths, **apart) == (2 * SURVEY.caught, 2 * SURVEY.again)


def test_two_surveys_of_a_site_are_not_added_in_silence(file):
    passes = [(size, n, catch) for n, catch in ((1, 30), (2, 10), (3, 3)) for size in (50, 100)]
    rows = [(site, *row, survey) for site, survey in ("A1", "A2", "B3") for row in passes]
    data = file(text("site,sizebin,pass,catch,qzx", rows))
    message, [apart, _] = only_warning(data, by="site", layout="removal")
    assert "'qzx'" in message and [row.seen for row in mrcli.estimate(data, **apart)] == [86] * 3


def bands():
    rows = []
    for animal, history in enumerate(SURVEY.histories):
        first, *later = (2011 + visit for visit, seen in enumerate(history) if seen)
        rows.append((9000 + animal, first, "NA", 1))
        rows += [(9000 + animal, first, year, 3 + 2 * (year % 3)) for year in later]
    return text("band_id,banding_year,encounter_year,condition_code", rows)


def test_years_of_banding_and_of_encounter_are_visits(file):
    data, named = file(bands()), {"tag": "band_id", "history": "banding_year,encounter_year"}
    assert tallies(data, col=named) == (SURVEY.caught, SURVEY.again)
    first = mrcli.summarize(data, suggest=True)[0]
    assert first.recaptures == sum(SURVEY.again) and first.visits == SURVEY.visits


@pytest.mark.parametrize("role, name", [("tag", "trap"), ("visit", "trap")])
def test_a_named_role_is_not_taken_by_the_columns_across(role, name, file):
    data = file("trap,D1,D2 / 1,K1,K2 / 2,K2,K3")
    named = {role: name, "history": "D1,D2"}
    assert f"the {role}s cannot be both in 'trap'" in refusal(data, layout="log", col=named)


@pytest.mark.parametrize("header", ["Encounter.{}", "{}_collected", "Capture {}"])
def test_a_date_in_three_columns_with_words_beside_them(header, file):
    names = ",".join(header.format(part) for part in ("year", "month", "day"))
    data = file(f"{names},tag / 2024,6,2,a / 2024,6,2,c / 2024,5,28,a / 2024,5,28,b / 2024,5,28,d")
    assert visits_of(data) == visits_of(data, col={"visit": names}) == [(3, 0, 0), (2, 1, 3)]


STRATA = "stratum,a,b,not_recaptured{} / a,{},9,220{} / b,{},25,144{} / unmarked,202,165,{}"


@pytest.mark.parametrize(
    "header, cells", [("year", (2024,) * 3), ("qzx", (7, 7, 7)), ("percent", (32, 19, ""))]
)
def test_a_column_beside_a_table_of_strata_is_no_stratum(header, cells, file):
    more = [f",{cell}" for cell in (header, *cells)]
    beside = STRATA.format(more[0], 95, more[1], 9, *more[2:])
    plain = STRATA.format("", 95, "", 9, "", "")
    assert mrcli.estimate(file(beside)).estimate == mrcli.estimate(file(plain)).estimate


def test_a_missing_count_among_strata_is_not_read_as_none_in_silence(file):
    def table(first, second):
        return file(STRATA.format("", first, "", second, "", ""))

    assert "line 2, column 'a'" in refusal(table("NaN", 0))
    assert "line 2, column 'a'" in only_warning(table("NaN", 9), "recaptures-missing")[0]
    # No mark is recovered before it is released.
    assert mrcli.estimate(table(95, "NA")).estimate == mrcli.estimate(table(95, 0)).estimate


def test_a_male_and_a_female_with_one_tag(file):
    sheet = "visit,tag,sex / 1,a,M / 1,b,F / 1,b,{} / 2,a,F / 2,c,M"
    assert "'b' (lines 3, 4)" in only_warning(file(sheet.format("M")), "tag-conflict")[0]
    assert mrcli.summarize(file(sheet.format("U"))).warnings == ()


@pytest.mark.parametrize("code", ["3E7.0000001D01", "999000000007425"])
def test_a_tag_that_tests_the_reader_has_one_warning(code, file):
    pairs = zip(SURVEY.captures, flagged(SURVEY), strict=True)
    rows = [(f"3DD.{animal:010X}", *row, "trout") for (_, animal), row in pairs]
    rows += [(code, visit, "N", "unknown") for visit in (1, 2, 3)]
    data = file(text("tag,visit,recap,species", rows))
    message, [without] = only_warning(data, "test-tags")
    assert code in message and tallies(data, **without) == (SURVEY.caught, SURVEY.again)


def test_tallies_of_marked_and_unmarked(file):
    rows = [(1, "red", "unmarked", 20), (1, "blue", "unmarked", 25), (2, "red", "unmarked", 22)]
    rows += [(2, "blue", "unmarked", 28), (2, "red", "marked", 6), (2, "blue", "marked", 5)]
    data = file(text("Trapping,Color,Marking,Count", rows))
    first = mrcli.summarize(data, suggest=True)[0]
    assert (first.seen, first.recaptures) == (95, 11)


def test_numbers_between_lists_and_traits_are_no_lists(file):
    rows = [(*x[:3], 2 + n % 9, n % 2, 0) for n, x in enumerate(SURVEY.histories) if any(x[:3])]
    data = file(text("list1,list2,list3,month,member,excluded", rows))
    assert "history=list1,list2,list3" in offered(data)[0].split()
