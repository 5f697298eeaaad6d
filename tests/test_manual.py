"""The manual shows what the product does."""

import doctest
import re
import shutil

import pytest

import mrcli
from mrcli.core import limits
from mrcli.core.defaults import BOOTSTRAP, INTERVALS
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.reading.columns.vocabulary import ROLES
from tests import manual
from tests.support import ROOT

STALE = "run `python -m tests.manual` and read the difference"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def pages_with(text):
    chosen = [page for page in manual.PAGES if text in text_of(page)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.mark.skipif(not shutil.which("sh"), reason="the examples need a POSIX shell")
@pages_with("```console")
def test_shell_examples_print_what_is_shown(page, tmp_path):
    comparable = str if manual.draws_as_in_the_manual() else manual.without_drawn_figures
    assert comparable(manual.refreshed(page, tmp_path)) == comparable(text_of(page)), STALE


@pages_with("```pycon")
def test_python_examples_print_what_is_shown(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", text_of(page), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(code, {}, page.name, None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_command_reference_is_current():
    assert text_of(manual.REFERENCE) == manual.reference(), STALE


@pages_with("](")
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("docs/methods.md", [*ESTIMATORS, *(name.removeprefix(BOOTSTRAP) for name in INTERVALS)]),
        ("docs/reading.md", ROLES),
        ("docs/scripts.md", mrcli.__all__),
    ],
)
def test_every_name_is_documented(page, names):
    assert [name for name in names if f"`{name}`" not in text_of(page)] == []


def test_every_warning_code_is_documented():
    source = "".join(map(text_of, (ROOT / "mrcli").rglob("*.py")))
    codes = set(re.findall(r'\b(?:warning|warn|Notice)\(\s*"([a-z-]+)",', source))
    assert len(codes) > 50
    table = text_of("docs/scripts.md").partition("## Warning codes")[2]
    assert sorted(code for code in codes if f"`{code}`" not in table) == []


def test_every_limit_is_documented():
    sizes = {name: size for name, size in vars(limits).items() if name.isupper()}
    spelled = [
        f"{size:,}"
        if not name.endswith("BYTES")
        else f"{size >> 30} GB"
        if size >> 30
        else f"{size >> 20} MB"
        for name, size in sizes.items()
    ]
    tables = text_of("docs/reading.md")
    assert [size for size in spelled if f"| {size} |" not in tables] == []
