"""Formats, exit codes, streams and files."""

import csv
import io
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mrcli
from tests.support import ROOT, sample

LOG = sample("simulated_tag_log")
ESTIMATE = (
    "group visits seen recaptures method estimate se interval "
    "level lower upper sample_size sample_needed sample_ok"
)
COMMANDS = {
    f"estimate {LOG.name}": ESTIMATE,
    f"estimate {LOG.name} --all": ESTIMATE,
    "estimate simulated_removal.csv --total": ESTIMATE,
    "ci gerking.csv --all --reps 50": ESTIMATE,
    "ci quail.csv --bootstrap imputed": f"{ESTIMATE} median reps seed",
    f"summarize {LOG.name}": "group visit caught recaptured newly_marked marked",
    "plan --N-guess 1000 --reps 500": (
        "visits target precision sizes expected_recaptures relative_bias chance_within"
    ),
    f"check {LOG.name}": "group check ok statistic p message",
    f"models {LOG.name}": "group model estimate se lower upper parameters aic delta_aic weight",
    f"models {LOG.name} --loglinear": "group model estimate aic bic",
    "dispersal --N 50 --q 0.3 --exit 0.2": "scheme q1 q2 relative_bias asymptotic_bias n_crit",
    "simulate estimators --N 300 --sizes 30,30 --reps 200": (
        "method mean relative_bias se scaled_rmse undefined mc_error"
    ),
    "simulate intervals --N 300 --sizes 20,20 --reps 200 --boot-reps 50": (
        "interval coverage median_width mc_error"
    ),
    "simulate dispersal --N 50 --q 0.3 --max-move 30 --reps 50": "scheme relative_bias mc_error",
}


def words(command):
    return [f"sample_data/{word}" if word.endswith(".csv") else word for word in command.split()]


def process(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "mrcli", *map(str, arguments)], cwd=ROOT, **options
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format_and_a_plot(command, mr, tmp_path):
    table = mr(*words(command), "--plot", tmp_path / "plot.png")
    assert table.code == 0 and max(map(len, table.out.splitlines())) <= 80
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    rows = mr(*words(command), "--format", "json").rows
    assert set(COMMANDS[command].split()) <= set(rows[0])
    assert len(pd.read_csv(io.StringIO(mr(*words(command), "--format", "csv").out))) == len(rows)
    assert "| ---" in mr(*words(command), "--format", "markdown").out


@pytest.mark.parametrize("kind, start", [("svg", b"<?xml"), ("pdf", b"%PDF")])
@pytest.mark.parametrize(
    "command",
    [
        "estimate --marked 50 --caught 40 --recaptured 0",
        "ci --marked 50 --caught 40 --recaptured 40 --bootstrap binomial",
        "ci --marked 50 --caught 40 --recaptured 0 --bootstrap simple --method lincoln-petersen",
        "estimate --caught 9,9,9 --recaptured 0,0,0",
        "estimate --layout removal --caught 10,10,10",
        "simulate intervals --N 900 --sizes 9,9 --sweep 9,30,90 --interval exact --reps 100",
    ],
)
def test_plots_of_awkward_results_are_the_same_each_time(command, kind, start, mr, tmp_path):
    paths = [tmp_path / f"{name}.{kind}" for name in "ab"]
    assert [mr(*command.split(), "--plot", path).code for path in paths] == [0, 0]
    assert (
        paths[0].read_bytes().startswith(start) and paths[0].read_bytes() == paths[1].read_bytes()
    )


def test_unbounded_is_null_in_json_and_inf_in_csv(file, mr):
    data = file("method,M,C,R / a,50,40,0 / b,148,82,39")
    run = mr("estimate", data, "--format", "json")
    assert run.rows[0]["upper"] is None
    assert {"code": "no-recaptures", "group": {"method": "a"}}.items() <= run.json["warnings"][
        0
    ].items()
    names, first, _ = csv.reader(io.StringIO(mr("estimate", data, "--format", "csv").out))
    assert (names[0], names[-1], first[-1]) == (
        "group_method",
        "warnings",
        "no-recaptures;small-sample",
    )
    assert first[names.index("upper")] == "inf"


@pytest.mark.parametrize(
    "command, code",
    [
        ("estimate iguana.csv --strict", 0),
        ("estimate --marked 50 --caught 40 --recaptured 1", 0),
        ("estimate --marked 50 --caught 40 --recaptured 1 --strict", 3),
        ("check --caught 99,99,99 --recaptured 0,50,5 --strict", 3),
        ("estimate --marked 50 --caught 40 --recaptured 41", 1),
        ("estimate --marked 50 --caught 40.5 --recaptured 1", 1),
        ("estimate --marked -50 --caught 40 --recaptured 1", 1),
        ("estimate missing.csv", 1),
        ("estimate iguana.csv --method chapman", 1),
        ("estimate iguana.csv --method nonsense", 2),
        ("estimate iguana.csv --caught 5", 2),
        ("estimate --caught 5,6 --recaptured 0", 2),
        ("estimate iguana.csv --level 100", 2),
        ("estimate iguana.csv --total", 2),
        ("estimate iguana.csv --plot a.gif", 2),
        ("estimate iguana.csv -o no/such/folder.txt", 2),
        ("estimate iguana.csv --col colour=caught", 2),
        ("ci iguana.csv --interval exact --bootstrap simple", 2),
        ("ci iguana.csv --bootstrap simple --reps 99999999999", 2),
        ("plan --N-guess 0", 2),
        ("plan --N-guess 100 --marked 101", 2),
        ("dispersal --N 50 --exit 0.2", 2),
        ("simulate estimators --N 10 --sizes 20,20", 2),
        ("simulate intervals --N 10 --cells .5,.5,.5,.5", 2),
    ],
)
def test_exit_codes(command, code, mr):
    run = mr(*words(command))
    assert run.code == code and (bool(run.out), run.err.count("Error")) == (
        (False, 1) if code in (1, 2) else (True, 0)
    )


def test_warnings_go_to_standard_error_unless_quiet(mr):
    counts = ("estimate", "--marked", 50, "--caught", 40, "--recaptured", 1)
    assert "Warning" in mr(*counts).err and "Warning" not in mr(*counts).out
    assert mr(*counts, "--quiet").err == ""


@pytest.mark.parametrize("dash", [[], ["-"]])
def test_standard_input(dash, mr):
    run = mr("ci", *dash, "--format", "json", stdin=sample("suicides").read_bytes())
    assert run.rows[0]["estimate"] == 534


def test_output_follows_its_ending_and_spares_the_input(file, mr, tmp_path):
    data, out = file("M,C,R / 148,82,39"), tmp_path / "out.json"
    assert mr("estimate", data, "-o", out).out == "" and '"estimate": 308.175' in out.read_text()
    (link := tmp_path / "link.csv").symlink_to(data)
    for command in ("estimate", "report"):
        assert mr(command, data, "-o", link).code == 2 and data.read_text().startswith("M,C,R")
    assert (
        mr("estimate", file("M,C,R / 1,1,5"), "-o", out).code == 1 and "308.175" in out.read_text()
    )
    assert {path.name for path in tmp_path.iterdir()} == {"data.csv", "out.json", "link.csv"}


@pytest.mark.parametrize(
    "arguments, absent",
    [
        ("--help", "numpy scipy pandas matplotlib rich"),
        (
            "estimate sample_data/iguana.csv",
            "scipy pandas matplotlib numpy.random zipfile hashlib",
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, absent):
    command = [sys.executable, "-X", "importtime", "-m", "mrcli", *arguments.split()]
    log = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in log.splitlines()}
    # NumPy 1 loads these itself.
    by_numpy = {"numpy.random", "hashlib"} if np.__version__.startswith("1.") else set()
    assert not loaded & set(absent.split()) - by_numpy


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")
class TestTerminal:
    def test_it_never_waits_on_a_terminal(self):
        _, terminal = os.openpty()
        running = process("estimate", stdin=terminal, stderr=subprocess.PIPE)
        assert b"No data" in running.communicate(timeout=60)[1] and running.returncode == 2

    @pytest.mark.parametrize("no_color, coloured", [("", True), ("1", False)])
    def test_colour(self, no_color, coloured):
        screen, terminal = os.openpty()
        environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
        process("estimate", sample("quail"), stdout=terminal, env=environment).wait(60)
        assert (b"\x1b[" in os.read(screen, 9999)) == coloured

    def test_a_closed_pipe_ends_quietly(self):
        reading, writing = os.pipe()
        os.close(reading)
        running = process("estimate", sample("quail"), stdout=writing, stderr=subprocess.PIPE)
        assert running.communicate(timeout=60)[1] == b""

    def test_long_work_shows_progress_and_ctrl_c_ends_it_quietly(self):
        screen, terminal = os.openpty()
        design = ("--N", 900, "--cells", ".1,.2,.2,.5", "--bootstrap", "double", "--reps", 99_999)
        running = process(
            "simulate",
            "intervals",
            *design,
            stderr=terminal,
            env=os.environ | {"TERM": "xterm"},
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        os.close(terminal)
        shown = b""
        while b"Simulating" not in shown:
            shown += os.read(screen, 9999)
        os.killpg(running.pid, signal.SIGINT)
        assert running.wait(60) == 130 and b"Traceback" not in shown + os.read(screen, 99_999)


def test_shell_completion_offers_the_methods():
    environment = os.environ | {
        "_MR_COMPLETE": "bash_complete",
        "COMP_WORDS": "mr estimate --method schum",
        "COMP_CWORD": "3",
    }
    script = "from mrcli.cli.main import mr; mr(prog_name='mr')"
    offered = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert offered.stdout.split() == ["plain,schumacher", "plain,schumacher-adjusted"]


def test_the_python_api():
    result = mrcli.estimate(pd.read_csv(sample("iguana")))
    assert result.rows == mrcli.estimate(sample("iguana")).rows
    assert result.to_frame().loc[0, "upper"] == result.upper == 260
    assert all(callable(getattr(mrcli, name)) for name in mrcli.__all__)
    for wrong in ({"data": 5}, {"data": sample("quail"), "colour": "red"}, {}):
        with pytest.raises(mrcli.UsageError):
            mrcli.estimate(**wrong)
