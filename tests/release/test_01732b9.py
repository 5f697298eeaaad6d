"""Programs and files from release 01732b9 keep working. Later releases may only add."""

import json
import math
import shlex

import pandas as pd
import pytest

import mrcli
from tests.release import survey
from tests.release import survey_01732b9 as release

RELEASED = json.loads(release.RECORD.read_text())
# What names a row among those of a command that may gain rows.
_IDENTITY = ("group", "method", "check", "model")
# These depend on which other models are fitted.
_FREE = ("weight", "delta_aic")
_LOG = "sample_data/simulated_tag_log.csv"
_LAKES = {"lake": ["Long", "Round"], "M": [120, 45], "C": [95, 60], "R": [21, 0]}


@pytest.fixture(autouse=True)
def _from_the_root(monkeypatch):
    monkeypatch.chdir(survey.ROOT)


def test_public_names_remain():
    assert set(RELEASED["names"]["all"]) <= set(mrcli.__all__)
    assert isinstance(mrcli.__version__, str)


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_keeps_its_parameters(name):
    then, now = RELEASED["functions"][name], survey.functions()[name]
    positional = [parameter for parameter in then if parameter[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    # The reading keywords may come to be spelled out; the next test calls them.
    assert [x for x in then if x not in now and x[1] != "VAR_KEYWORD"] == []


@pytest.mark.parametrize(
    "function", ["estimate", "ci", "check", "models", "summarize", "histories"]
)
def test_the_reading_keywords_remain(function):
    keywords = {
        "layout": "log",
        "col": {"tag": "tag"},
        "by": [],
        "where": {"simulated_N": [60]},
        "bin": {},
        "yes": {},
        "transpose": False,
        "encoding": "utf-8",
        **dict.fromkeys(["sheet", "date_format", "visit_by", "inp_groups"]),
        **dict.fromkeys(["marked", "caught", "recaptured"]),
    }
    assert len(getattr(mrcli, function)(f"{release.WRITTEN}/simulated_log.csv", **keywords)) > 0


@pytest.mark.parametrize("role", RELEASED["names"]["roles"])
def test_a_role_remains(role):
    # An unknown role would be a UsageError.
    with pytest.raises(mrcli.DataError):
        mrcli.summarize("sample_data/quail.csv", col={role: "absent"})


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags_and_their_choices(command):
    now = survey.flags()[command]
    for flag, choices in RELEASED["flags"][command].items():
        assert set(choices) <= set(now[flag])


def test_every_warning_code_is_still_in_the_source():
    source = "".join(path.read_text("utf-8") for path in (survey.ROOT / "mrcli").rglob("*.py"))
    assert [code for code in RELEASED["codes"]["warnings"] if f'"{code}"' not in source] == []


@pytest.mark.parametrize("command", release.COMMANDS)
def test_a_command_gives_the_released_values(command):
    then, now = RELEASED["outcomes"][command], release.outcome(command)
    _assert_shape_kept(command, then, now)
    fits_models = command.startswith("models")
    if fits_models or command.startswith("check") or "--all" in command:
        rows = {_identity(row): row for row in now["rows"]}
        pairs = [(old, rows[_identity(old)]) for old in then["rows"]]
    else:
        pairs = zip(then["rows"], now["rows"], strict=True)
    for old, new in pairs:
        assert set(old) <= set(new)
        # The average, and the warnings about the set of models, move with that set.
        if fits_models and "--models" not in command and old["model"] == "average":
            continue
        for name in set(old) - {*_FREE, "warnings"}:
            assert new[name] == _nearly(old[name]), name
        assert fits_models or set(old.get("warnings", ())) <= set(new.get("warnings", ()))
    assert fits_models or set(then["warnings"]) <= set(now["warnings"])


@pytest.mark.parametrize("command", release.FIELDS_ONLY)
def test_a_command_gives_the_released_fields(command):
    then, now = RELEASED["outcomes"][command], release.outcome(command)
    _assert_shape_kept(command, then, now)
    assert set(then["rows"][0]) <= set(now["rows"][0])


@pytest.mark.parametrize(("command", "code"), release.REFUSED.items())
def test_a_refusal_keeps_its_exit_code(command, code):
    assert survey.printed(command) == (code, "")


def test_a_warning_in_json_keeps_its_parts():
    command = "estimate sample_data/simulated_field_sheet.csv --format json"
    found = json.loads(survey.printed(command)[1])
    notices = [*found["warnings"], *found["notes"]]
    assert notices
    assert all({"code", "message", "group"} <= set(notice) for notice in notices)


def test_csv_writes_an_unbounded_limit_as_inf_and_joins_a_list():
    text = survey.printed("estimate --marked 50 --caught 40 --recaptured 0 --format csv")[1]
    row = dict(zip(*(line.split(",") for line in text.splitlines()), strict=True))
    assert row["upper"] == "inf"
    assert {"no-recaptures", "small-sample"} <= set(row["warnings"].split(";"))


@pytest.mark.parametrize("call", release.CALLS)
def test_a_row_keeps_its_attributes_and_keys(call):
    then, result = RELEASED["rows"][call], release.called(call)
    assert isinstance(result, mrcli.Result)
    assert list(result) == list(result.rows) == [result[i] for i in range(len(result))]
    assert [name for name in then["attributes"] if not hasattr(result[0], name)] == []
    for key in then["keys"]:
        result[0][key]
    _assert_columns_kept(then["frame"], list(result.to_frame()))


def test_one_study_has_its_answers_on_the_result():
    result = mrcli.estimate(_LOG)
    names = ("estimate", "lower", "upper", "unequal_estimate", "unequal_lower", "unequal_upper")
    assert [round(getattr(result, name)) for name in names] == [438, 387, 509, 464, 387, 858]
    assert all(getattr(result, name) == getattr(result[0], name) for name in names)
    assert (result[0].method, result[0].sample_ok) == ("schnabel-adjusted", True)


def test_undefined_is_none_and_unbounded_is_inf():
    counts = {"marked": 50, "caught": 40, "recaptured": 0}
    assert mrcli.estimate(**counts).upper == math.inf
    assert mrcli.estimate(**counts).unequal_estimate is None


def test_a_data_frame_gives_groups_and_their_warnings(capsys):
    result = mrcli.estimate(pd.DataFrame(_LAKES))
    assert capsys.readouterr() == ("", "")
    assert result.to_frame()[["lake", "estimate", "lower", "upper"]].to_numpy().tolist() == [
        ["Long", 527, 393, 818],
        ["Round", 2805, 785, math.inf],
    ]
    raised = {(warning.code, warning.group["lake"]) for warning in result.warnings}
    assert {("no-recaptures", "Round"), ("small-sample", "Round")} <= raised
    for notice in (*result.warnings, *result.notes):
        assert isinstance(notice.message, str)
        assert all(remedy.options is not None for remedy in notice.remedies)
    with pytest.raises(mrcli.UsageError):
        _ = result.estimate


def test_a_list_of_frames_is_one_study():
    visits = [pd.DataFrame({"tag": [f"T{i}" for i in range(x, x + 40)]}) for x in (100, 125)]
    assert mrcli.estimate(visits).estimate == pytest.approx(41 * 41 / 16 - 1)


def test_a_remedy_gives_keywords_for_python_and_flags_for_json():
    sheet = "sample_data/simulated_field_sheet.csv"
    pooled = next(x for x in mrcli.estimate(sheet).warnings if x.code == "pooled")
    assert len(mrcli.summarize(sheet, **pooled.remedies[0].options)) == 12
    found = json.loads(survey.printed(f"estimate {sheet} --format json")[1])
    flags = next(x["args"] for x in found["warnings"] if x["code"] == "pooled")
    assert len(release.outcome(f"summarize {sheet} {shlex.join(flags)}")["rows"]) == 12


def test_pairs_are_dictionaries():
    lengths = f"{release.WRITTEN}/simulated_lengths.csv"
    then = RELEASED["outcomes"][f"estimate {lengths} --bin length=0,350"]["rows"]
    result = mrcli.estimate(lengths, bin={"length": [0, 350]})
    assert [row.estimate for row in result] == _nearly([row["estimate"] for row in then])
    assert mrcli.estimate(pd.DataFrame(_LAKES), where={"lake": ["Long"]}).estimate == 527


def test_a_simulation_reads_a_file_with_the_reading_keywords():
    result = mrcli.simulate_estimators(
        like=f"{release.SHEETS}/lakes.csv", reading={"where": {"lake": "Long"}}, reps=20, jobs=1
    )
    assert result[0].sizes == (120, 95)


def test_a_report_writes_its_file_and_returns_the_result(tmp_path):
    result = mrcli.report("sample_data/iguana.csv", output=tmp_path / "report.html")
    assert (result.lower, result.upper) == (242, 260)
    assert "<html" in (tmp_path / "report.html").read_text("utf-8")


def test_errors_keep_their_kinds():
    assert issubclass(mrcli.DataError, mrcli.MrError)
    assert issubclass(mrcli.UsageError, mrcli.MrError)
    with pytest.raises(mrcli.DataError):
        mrcli.estimate(marked=30, caught=40, recaptured=35)
    with pytest.raises(mrcli.UsageError):
        mrcli.estimate(marked=30, caught=40, recaptured=5, method="nonesuch")


def test_a_bad_group_has_an_error_and_raises_nothing():
    good, bad = mrcli.estimate(f"{release.SHEETS}/bad_group.csv")
    assert (good.error, good.estimate, bad.estimate) == (None, 527, None)
    assert bad.error


def _nearly(value):
    """Fitted values may move in their last digits with the order of the arithmetic."""
    if isinstance(value, list):
        return list(map(_nearly, value))
    return pytest.approx(value, rel=1e-5, abs=1e-9) if isinstance(value, float) else value


def _identity(row):
    return json.dumps([row.get(name) for name in _IDENTITY])


def _assert_shape_kept(command, then, now):
    assert now["exit"] == then["exit"]
    assert set(then["keys"]) <= set(now["keys"])
    for old, new in zip(then["input"], now["input"], strict=True):
        assert set(old["keys"]) <= set(new["keys"])
        assert new["layout"] == old["layout"]
    _assert_columns_kept(then["header"], release.header(command))


def _assert_columns_kept(then, now):
    """New columns go after the released ones, and before the warnings."""
    leading = then[:-1] if then[-1] == "warnings" else then
    assert now[: len(leading)] == leading
    assert now[-1] == "warnings" or leading is then
