"""Results reach their file or stream whole and as text, or the exit code says that they did not."""

import csv
import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import rich.console

import mrcli
from mrcli.cli import main
from mrcli.core.page import Grid
from mrcli.output import files, machine, streams, terminal
from tests.support import ROOT, said, sample, visits_of

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and its devices")
MR = f'"{sys.executable}" -m mrcli'


def shell(line, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"} | variables
    return subprocess.run(
        line, shell=True, cwd=ROOT, env=environment, capture_output=True, text=True
    )


class Screen(io.TextIOWrapper):
    def isatty(self):
        return True


def histories_in(text):
    return [line for line in text.splitlines() if not line.startswith("/*")]


@pytest.mark.parametrize(
    "second, expected",
    [
        ("B,1,x / B,2,x", ["110 1 0;", "001 1 0;", "110 0 1;"]),
        ("B,1,x / B,3,x", ["110 1 0;", "001 1 0;", "101 0 1;"]),
        ("B,3,x / B,10,x", ["1100 1 0;", "0010 1 0;", "0011 0 1;"]),
        ("B,7,x / B,8,x", ["110 1 0;", "001 1 0;", "110 0 1;"]),
    ],
)
def test_a_grouped_inp_has_one_set_of_occasions(second, expected, file, mr):
    data = file(f"site,visit,tag / A,1,a / A,2,a / A,3,b / {second}")
    text = mr("summarize", data, "--by", "site", "--format", "inp").out
    assert histories_in(text) == expected
    read_back = visits_of(file(text, "back.inp"), by="group")
    assert [visit for visit in read_back if visit[0]] == visits_of(data, by="site")


def test_a_grouped_inp_follows_the_calendar(file, mr):
    rows = "A,2-Jun-24,a / A,9-Jun-24,a / B,30-May-24,x / B,9-Jun-24,x"
    text = mr("summarize", file(f"site,date,tag / {rows}"), "--by", "site", "--format", "inp").out
    assert histories_in(text) == ["011 1 0;", "101 0 1;"] and "Occasion 1: 30-May-24" in text


def test_piped_data_are_not_overwritten(file, mr):
    data = file("M,C,R / 148,82,39")
    run = mr("estimate", "-o", data, stdin=data.read_bytes())
    assert run.code == 2 and "is an input" in run.err and data.read_text().startswith("M,C,R")
    assert mr("estimate", "-o", data, stdin="M,C,R\n9,9,3\n").code == 0


def test_a_read_only_file_is_kept(file, mr):
    for words in ("estimate --plot a.png", "estimate -o a.csv", "report -o a.html"):
        (out := file("kept", words.split()[-1])).chmod(0o444)
        run = mr(*words.split()[:-1], out, sample("quail"))
        assert run.code == 2 and "read-only" in run.err and out.read_text() == "kept\n"


@posix
def test_an_open_descriptor_is_appended_to(file, mr):
    with file("old", "log").open("a") as log:
        assert mr("estimate", sample("quail"), "-o", f"/dev/fd/{log.fileno()}").code == 0
    assert Path(log.name).read_text().startswith("old\nquail.csv")
    shell(f"{MR} plan --N-guess 99 -o /dev/stdout >> '{log.name}'")
    assert (
        Path(log.name).read_text().startswith("old\nquail.csv")
        and "99" in Path(log.name).read_text()
    )


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_cut_off_write_fails(unbuffered, tmp_path):
    command = f"{MR} simulate data --N 900 --sizes 500,500 --layout log --format csv"
    run = shell(f"ulimit -f 1; {command} > '{tmp_path}/t.csv'", PYTHONUNBUFFERED=unbuffered)
    assert run.returncode == 1 and run.stderr.count("\n") == 1 and "in full" in run.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("words", ["estimate sample_data/quail.csv", "--help"])
def test_a_full_disk_gives_one_message(words):
    run = shell(f"{MR} {words} > /dev/full")
    assert run.returncode == 1 and run.stderr.count("\n") == 1 and "No space" in run.stderr


NAMES = ["a;=1+1;b", "c\t=2+2\td", "=5+5", "＝1+1", "x\n=2+2", 'q"; @A1', "-4", "plain"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("first", [True, False])
def test_no_separator_makes_a_formula(separator, first, file, mr):
    text = io.StringIO()
    rows = [[name, "x"][:: 1 if first else -1] + [120, 95, 21] for name in NAMES]
    csv.writer(text).writerows([["site", "species", "M", "C", "R"], *rows])
    data = file(text.getvalue().encode())
    for command in ("estimate", "summarize"):
        out = mr(command, data, "--format", "csv").out
        cells = [cell for row in csv.reader(io.StringIO(out), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "＝", "@"))]
    read_back = mrcli.estimate(file(out.encode(), "back.csv"))
    assert [row.group["site" if first else "species"] for row in read_back] == NAMES


def test_machine_formats_cannot_steer_a_terminal(file, monkeypatch):
    result = mrcli.estimate(file("site,M,C,R / \x1b[31mred\x9b,9,9,3 / b,9,9,3"))
    monkeypatch.setattr(sys, "stdout", screen := Screen(io.BytesIO()))
    streams.print_result(machine.to_csv(result), for_people=False)
    assert b"\n\\x1b[31mred\\x9b,2," in screen.buffer.getvalue()
    assert "\x1b" in machine.to_csv(result)


def test_json_and_csv_agree_with_the_rows(file):
    result = mrcli.estimate(file("site,M,C,R / Å,50,40,0 / b,9,9,10 / c,148,82,39"), all=True)
    as_json = json.loads(machine.to_json(result))["results"]
    as_csv = list(csv.DictReader(io.StringIO(machine.to_csv(result))))
    for row, one, other in zip(result, as_json, as_csv, strict=True):
        assert one["group"] == row.group == {"site": other["site"]}
        assert (one["recommended"], one["seen"]) == (row.recommended, row.seen)
        assert one["lower"] == row.lower == (float(other["lower"]) if other["lower"] else None)
        assert ("error" in one, one["warnings"]) == (bool(row.error), list(row.warnings))


def test_a_notebooks_backend_is_not_needed(tmp_path):
    backend = "module://matplotlib_inline.backend_inline"
    run = shell(
        f'{MR} estimate sample_data/quail.csv --plot "{tmp_path}/p.png"', MPLBACKEND=backend
    )
    assert run.returncode == 0 and (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


GRID = Grid(
    ["Site", "N", "Words to wrap"], "lrw", [["Río 日本", "1,200", "a " * 9 + "b"], ["b", "7", ""]]
)


def test_a_table_has_a_rule_under_its_head_however_long_it_is():
    lines = [
        "  Site          N  Words to wrap",
        "  ────────  ─────  ───────────────────",
        "  Río 日本  1,200  a a a a a a a a a b",
        "  b             7",
    ]
    assert terminal.render([GRID], None).splitlines() == lines
    long = Grid(GRID.headers, GRID.aligns, GRID.rows * 500)
    assert terminal.render([long], None).splitlines() == lines[:2] + lines[2:] * 500


@pytest.mark.parametrize("encoding, rule", [("ascii", "-"), ("cp1252", "-"), ("cp437", "─")])
def test_the_rule_is_one_that_the_stream_can_encode(encoding, rule):
    stream = SimpleNamespace(isatty=lambda: False, encoding=encoding)
    assert set(terminal.render([GRID], stream).splitlines()[1]) == {" ", rule}


def test_a_narrow_table_cuts_no_number_and_reads_no_markup():
    row = ["[bold]x[/] :smile:", *["1,234,567,890"] * 8]
    lines = terminal.render([Grid(["A long head"] * 9, "l" + "r" * 8, [row])], None).splitlines()
    assert lines[-1].split("  ")[1:] == row


def test_a_flag_is_not_parted_from_its_value():
    for width in range(30, 60):
        text = terminal._wrapped("To estimate each on its own, add --by 'Common name'.", width)
        assert "--by 'Common name'" in text


class TestWindows:
    """Mocked: none of this has run on Windows itself."""

    @pytest.fixture
    def windows(self, monkeypatch):
        for name in ("SHELL", "PROMPT", "NO_COLOR", "TERM"):
            monkeypatch.delenv(name, raising=False)
        return lambda: monkeypatch.setattr(sys, "platform", "win32")

    def test_a_table_in_a_pipe_is_as_elsewhere(self, monkeypatch):
        elsewhere = terminal._grid(GRID, 34, False, "-")
        monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: True)
        assert terminal._grid(GRID, 34, False, "-") == elsewhere and len(elsewhere.splitlines()) > 4

    def test_offers_have_double_quotes(self, windows, file):
        data = file("Common name,visit,tag / a,1,x / a,2,x / b,1,y / b,2,y")
        assert visits_of(data)
        windows()
        assert '--by "Common name"' in said(mrcli.summarize(data))

    def test_only_file_patterns_are_expanded(self, file, monkeypatch, tmp_path):
        for name in ("a1.csv", "a[1].csv", "Rx"):
            file("x", name)
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("d", "oops")
        kept = ["estimate", "a[1].csv", "--sheet", "R*", "--date-format", "%d%m", "--quiet"]
        assert main._as_a_shell_would([*kept, "a*.csv"]) == [*kept, "a1.csv", "a[1].csv"]
        assert main._as_a_shell_would(["~/x.csv"]) == [str(Path.home() / "x.csv")]

    @pytest.mark.parametrize("agrees", [1, 0])
    def test_colour_only_if_the_console_agrees(self, agrees, windows, monkeypatch):
        kernel = SimpleNamespace(GetConsoleMode=lambda *_: 1, SetConsoleMode=lambda *_: agrees)
        monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
        monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
        windows()
        assert streams.wants_colour(SimpleNamespace(isatty=lambda: True, fileno=int)) == agrees

    @pytest.mark.parametrize("is_console", [1, 0])
    def test_nul_is_no_terminal(self, is_console, windows, monkeypatch):
        kernel = SimpleNamespace(GetConsoleMode=lambda *_: is_console)
        monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
        monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
        windows()
        assert streams.is_terminal(SimpleNamespace(isatty=lambda: True, fileno=int)) == is_console

    def test_a_closed_pipe(self, windows, monkeypatch):
        def write(_):
            raise OSError(errno.EINVAL, "Invalid argument")

        closed = SimpleNamespace(buffer=SimpleNamespace(write=write), flush=int, encoding="cp1252")
        monkeypatch.setattr(sys, "stdout", closed)
        windows()
        with pytest.raises(BrokenPipeError):
            streams.print_result("Łódź\n", for_people=True)

    def test_a_file_that_a_spreadsheet_has_open(self, windows, file, monkeypatch):
        def locked(*_):
            raise PermissionError(errno.EACCES, "Access is denied")

        out = file("kept", "out.csv")
        monkeypatch.setattr(Path, "replace", locked)
        windows()
        with pytest.raises(mrcli.UsageError, match="Close it"):
            files.write(out, b"new")
        assert [path.read_text() for path in out.parent.iterdir()] == ["kept\n"]
