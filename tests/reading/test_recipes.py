"""A recipe reads every sheet of its shape in one way, and is only data."""

import inspect
import io
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas
import pytest

import mrcli
from mrcli.core.options import READING, TABLES
from mrcli.reading import recipe
from mrcli.reading.pipeline import read
from tests.reading.sheets import LAYOUTS, Survey
from tests.support import ROOT

FORMAT_1 = Path(__file__).with_name("recipes")
LOG = "when,who,kind,crew / 1,A,trout,x / 1,B,trout,x / 2,A,trout,x / 2,C,trout,x / 2,D,eel,x"
LOG_OPTIONS = {"col": {"tag": "who", "visit": "when"}, "where": {"kind": "trout"}}
SITES = "site,year,pass,catch,m / A,1,1,40,9 / A,1,2,15,9 / B,1,1,30,5 / B,1,2,8,5"


def saved(path, **options):
    target = recipe.path_for(path)
    dataset = read(path, {name: x for name, x in options.items() if name in READING})
    target.write_text(recipe.to_toml(options, dataset), encoding="utf-8")
    return target


def tally(result):
    return sorted(row.caught for row in result), sum(row.recaptured or 0 for row in result)


def codes(result):
    return [warning.code for warning in result.warnings]


def frame(written):
    return pandas.read_csv(io.StringIO(written.text), dtype=str, keep_default_na=False)


def under_the_headers_of(first, second):
    """The second study on the first's form. Its other columns hold what could pass for counts."""
    ours, theirs = (",".join(x.options["col"].values()).split(",") for x in (first, second))
    table = frame(second)[theirs].set_axis(ours, axis=1)
    rng = random.Random(0)
    for name in set(frame(first)) - set(ours):
        table[name] = rng.choices(rng.choice([range(2), range(1, 9)]), k=len(table))
    if yes := first.options.get("yes"):
        name = first.options["col"]["recaptured"]
        no = min(set(frame(first)[name]) - {yes["recaptured"]})
        again = table[name] == second.options["yes"]["recaptured"]
        table[name] = again.map({True: yes["recaptured"], False: no})
    return table[list(frame(first))].to_csv(index=False)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_recipe_reads_its_study_and_the_next_of_that_shape(tmp_path, layout):
    for seed in range(8):
        survey = Survey(seed)
        later = Survey(seed + 100, survey.visits)
        later.labels = survey.labels
        first, second = layout(survey), layout(later)
        path = tmp_path / f"{seed}.csv"
        path.write_text(first.text)
        saved(path, **first.options)
        for text, study in ((first.text, first), (under_the_headers_of(first, second), second)):
            path.write_text(text)
            result = mrcli.summarize(path)
            assert tally(result) == (study.catches, study.recaptures), seed
            assert not {"new-column", "new-code"} & set(codes(result))


def other_designs(seed):
    """The other layouts: a sheet, and what its owner would say of it."""
    rng = random.Random(seed)
    times = Counter(min(int(rng.expovariate(1.2)) + 1, 4) for _ in range(200))
    rows = [f"{times[n]},{n}" for n in sorted(times)]
    yield ["qa,qb", *rows], "frequencies", {"count": "qa", "times": "qb"}
    rows = [f"{rng.randint(5, 40)},{ch}" for ch in ("1100", "1111", "1110", "1101", "0010")]
    yield ["qa,qb", *rows], "double-tags", {"count": "qa", "history": "qb"}
    rows = [
        f"{n},{rng.randint(90, 120)},{rng.randint(8, 30)},{rng.randint(200, 900)}" for n in "123"
    ]
    named = {"visit": "qa", "marked": "qb", "recaptured": "qc", "unmarked": "qd"}
    yield ["qa,qb,qc,qd", *rows], "trap", named


@pytest.mark.parametrize("place", range(3))
def test_the_other_designs(file, place):
    for seed in range(4):
        (_, *rows), layout, named = list(other_designs(seed))[place]
        path = file("\n".join([",".join(named.values()), *rows]))
        if not seed:
            saved(path, layout=layout, col=named)
        plain = mrcli.estimate(
            file("\n".join([",".join(named), *rows]), "plain.csv"), layout=layout
        )
        assert mrcli.estimate(path).reported == plain.reported


def test_what_was_guessed_is_written_down(file):
    path = file("date,tag,n / 13/03/2021,A,1 / 13/03/2021,B,1 / 14/03/2021,A,1")
    options = recipe.load(saved(path)).options
    assert (options["layout"], options["date_format"]) == ("log", "dmy")
    assert options["col"]["tag"] == "tag"
    # Alone, these would be taken for the 1st and 2nd of March.
    file("date,tag,n / 03/01/2022,A,1 / 03/02/2022,A,1")
    assert [row.visit for row in mrcli.summarize(path)] == ["2022-01-03", "2022-02-03"]


def test_a_recipe_of_format_1_still_reads_its_sheet():
    rows = mrcli.summarize(FORMAT_1 / "creek.csv")
    assert [(x.group["site"], x.group["year"], x.caught) for x in rows] == [
        ("HT_1", "2022", 30), ("HT_1", "2022", 10), ("HT_2", "2022", 20), ("HT_2", "2022", 5),
    ]  # fmt: skip
    result = mrcli.estimate(FORMAT_1 / "creek.csv")
    assert [row.estimate / row.density for row in result] == pytest.approx([125, 60])
    assert result[0].level == 0.9


def test_a_short_recipe_by_hand(file):
    path = file(
        "section,year,pass,unitnum,species,notes"
        + " / CC,2020,1,3,Cutthroat trout," * 9
        + " / CC,2020,2,4,Cutthroat trout," * 3
        + " / CC,2020,2,4,Salamander,"
    )
    file(
        'format = 1 / layout = "removal" / by = ["section", "year"] / [col] / visit = "pass"'
        ' / ignore = "unitnum,notes" / [where] / species = ["Cutthroat trout"]',
        "data.mr.toml",
    )
    assert tally(mrcli.summarize(path)) == ([3, 9], 0)


def test_nothing_is_guessed(file):
    path = file(LOG)
    saved(path, **LOG_OPTIONS)
    program = (
        "import sys, mrcli; mrcli.estimate(sys.argv[1]);"
        "print([name for name in sys.modules if 'suggest' in name or 'tomlkit' in name])"
    )
    done = subprocess.run([sys.executable, "-c", program, path], capture_output=True, cwd=ROOT)
    assert done.stdout.strip() == b"[]"


def test_a_sheet_that_has_changed(file):
    path = file(LOG)
    saved(path, **LOG_OPTIONS)
    file(LOG.replace("who", "fish"))
    with pytest.raises(mrcli.DataError, match="data.mr.toml.* no column named 'who'"):
        mrcli.summarize(path)
    file(LOG.replace(",crew", "").replace(",x", ""))
    assert not mrcli.summarize(path).warnings
    file(LOG.replace("crew", "dead").replace(",x", ",1"))
    result = mrcli.summarize(path)
    assert (tally(result), codes(result)) == (([2, 2], 1), ["new-column"])
    file(LOG.replace("C,trout", "C,truot"))
    [warning] = mrcli.summarize(path).warnings
    assert warning.code == "new-code"
    assert "'truot' in column 'kind' (line 5)" in warning.message


def test_an_unused_column_stays_so_unless_a_flag_names_it(file):
    path = file("q,ch / x,11 / y,10 / z,01")
    saved(path)
    file("q,ch / 5,11 / 7,10 / 9,01")
    assert tally(mrcli.summarize(path)) == ([2, 2], 1)
    assert tally(mrcli.summarize(path, col={"count": "q"})) == ([12, 14], 5)


def test_every_output_names_the_recipe(mr, file, tmp_path):
    path = file(LOG)
    target = saved(path, **LOG_OPTIONS)
    target.write_text("# <b>ours</b>\n" + target.read_text())
    for kind in ("table", "csv"):
        assert "data.mr.toml" in "".join(mr("estimate", path, "--format", kind).err.split())
    assert mr("estimate", path, "--format", "json").json["notes"][0]["code"] == "recipe"
    mr("report", path, "--level", 95, "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert "# &lt;b&gt;ours" in page
    assert "--level 95 --recipe" in page


def test_flags_override_it(mr, file):
    path = file(SITES)
    file(
        'format = 1 / by = "site" / total = true / level = 0.8 / interval = "wald" / [col]'
        ' / ignore = "m,year" / [where] / "site!" = "B"',
        "data.mr.toml",
    )

    def rows(*flags):
        run = mr("estimate", path, "--format", "json", *flags)
        assert run.code == 0, run.err
        return run.rows

    assert rows()[0]["level"] == 0.8
    assert rows("--level", 0.95)[0]["level"] == 0.95
    assert rows("--where", "site=B")[0]["group"] == {"site": "B"}
    assert rows("--per", "m")[0]["density"] == pytest.approx(rows()[0]["estimate"] / 9)
    assert not any(row.get("total") for row in rows("--all"))
    assert rows("--no-recipe", "--by", "site", "--layout", "removal")[0]["level"] == 0.95
    assert len(mrcli.estimate(path, where={"site": "A,B"}, total=False)) == 2
    file("marked,caught,recaptured / 60,50,20")
    file('format = 1 / interval = "wald"', "data.mr.toml")
    assert rows("--bootstrap", "imputed", "--reps", 50)[0]["interval"].startswith("boot")
    assert mr("estimate", path, "--no-recipe", "--recipe", "x.mr.toml").code == 2


def test_a_comparison_follows_it(mr, file):
    path = file("site,year,pass1,pass2 / A,2023,200,60 / A,2024,90,25")
    saved(path, by=["site", "year"], over="year")
    assert mr("compare", path, "--format", "json").rows[0]["comparison"] == "2024 / 2023"


@pytest.mark.parametrize(
    "command", [x for x in TABLES if set(READING) <= set(TABLES[x]) and x != "compare"]
)
def test_every_command_follows_it_and_passes_over_the_rest(file, tmp_path, command):
    function = getattr(mrcli, command)
    study = Survey(1).log()
    path = file(study.text)
    other = saved(path, **study.options, per=2, interval="poisson", models="M0", title="T")
    other = other.rename(tmp_path / "other.toml")
    more = (
        {"output": tmp_path / "r.html"}
        if "output" in inspect.signature(function).parameters
        else {}
    )
    result = function(path, recipe=other, **more)
    assert "recipe" in [note.code for note in result.notes]
    assert "no-effect" not in codes(result)


def test_a_simulation_like_a_file_follows_it(mr, file):
    study = Survey(1).log()
    saved(path := file(study.text), **study.options)
    assert "Followed the recipe" in mr("simulate", "data", "--like", path).err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('layout = "log"', "does not say its format"),
        ("format = 2 / whatever = 1", "format 2.*later"),
        ("format = 1 / layout = log", r"not a recipe in TOML.*line 2"),
        ('format = 1 / layuot = "log"', "line 2: .*no key 'layuot'. Did you mean layout"),
        ('format = 1 / output = "x.csv"', "no key 'output'"),
        ('format = 1 / recipe = "x.mr.toml"', "no key 'recipe'"),
        ('format = 1 / layout = "logs"', "line 2: layout has no choice 'logs'"),
        ('format = 1 /  / total = "no"', "line 3: total .* should be true or false"),
        ("format = 1 / by = 3", "by .* should be text in quotes, or a list"),
        ("format = 1 / level = true", "level .* should be"),
        ("format = 1 / level = 0.1", "line 2: level is 0.1"),
        ('format = 1 / where = "a=b"', r"should be a heading \[where\]"),
        ("format = 1 / [where.a] / b = 1", "line 2: where"),
        ('format = 1 / [col] / by = "site"', "Move that line above"),
        ('format = 1 / [headers] / used = "a"', "lists of text"),
        ("format = 1 / [derive] / a = \"open('x', 'w')\"", "no function 'open'"),
    ],
)
def test_a_faulty_recipe(file, text, said):
    file(text, "data.mr.toml")
    with pytest.raises(mrcli.UsageError, match=said):
        mrcli.estimate(file(LOG))


def test_any_header_survives_the_file(file):
    odd = 'a \\e ""b"" = [c]\x1b #'
    path = file(f'visit,tag,"{odd}" / 1,A,x / 2,A,x')
    header = read(path, {}).readings[0].columns[-1][0]
    assert recipe.load(saved(path, where={header: "x"})).options["where"] == {header: "x"}


def test_no_result_is_written_over_a_recipe_or_its_table(mr, file):
    path, sites = file(SITES), file("site,length / A,3 / B,4", "sites.csv")
    target = saved(path, by="site", join=sites, layout="removal")
    other = file(target.read_bytes(), "other.txt")
    before = [x.read_bytes() for x in (target, sites, other)]
    assert mr("estimate", path, "--no-recipe", "-o", target).code == 2
    assert mr("estimate", path, "-o", sites).code == 2
    assert mr("estimate", path, "--recipe", other, "-o", other).code == 2
    assert [x.read_bytes() for x in (target, sites, other)] == before


def test_a_remedy_keeps_the_recipes_groups(file):
    rows = [f"{s},{y},{n},{40 // n}" for s in "AB" for y in (2021, 2022) for n in (1, 2)]
    saved(path := file("\n".join(["site,year,pass,catch", *rows])), by="site")
    pooled = next(x for x in mrcli.estimate(path).warnings if x.code == "pooled")
    assert pooled.remedies[0].options == {"by": ["site", "year"]}


@pytest.mark.parametrize("kinds", [["trout", "char"], "trout,char"])
def test_a_season_may_lack_what_the_recipe_picks_or_ignores(file, kinds):
    path = file(f"{LOG} / 2,E,char,x / 2,F,trout,test")
    named = {"tag": "who", "visit": "when"}
    saved(path, col=named, where={"kind": kinds, "crew!": "test"})
    file(LOG)
    assert tally(mrcli.summarize(path)) == ([2, 2], 1)
    with pytest.raises(mrcli.DataError, match="no row has 'tset'"):
        mrcli.summarize(path, where={"crew!": "tset"})
    saved(path, col={**named, "ignore": "crew"})
    file(LOG.replace(",crew", "").replace(",x", ""))
    assert tally(mrcli.summarize(path)) == ([2, 3], 1)
