"""The manual's examples run as written, and its site has the whole reference and no broken link."""

import re
import shutil
import socket
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import qsosift
from qsosift.cli.main import COMMANDS
from qsosift.settings.config import Config
from qsosift.settings.reading import ReadOptions

ROOT = Path(__file__).parents[1]
BROKEN_LINKS = {
    "README.md": "docs/absent-page.md",
    "CONTRIBUTING.md": "docs/methods.md#absent-heading",
    "docs/methods.md": "#absent-section",
    "docs/targets.md": "../absent-file.yaml",
}


@pytest.fixture
def run_examples(tmp_path, monkeypatch):
    """Runs a page's Python in an empty folder, without a network, and gives its variables."""

    def run(page):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
        names = {}
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)
            exec("\n".join(blocks), names)
        return names

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("it used the network"))
    return run


@pytest.mark.filterwarnings("error::qsosift.errors.InputWarning")
def test_the_readmes_example_lists_quasars_and_draws_them(run_examples):
    names = run_examples("README.md")
    listed = names["targets"]["source_id"]
    assert len(listed) == 20
    assert (names["catalog"].set_index("id").loc[listed, "class"] == "qso").sum() >= 18
    page = Path("targets.html").read_text("utf-8")
    assert re.findall(r"<h2>\d+\. (.*)</h2>", page) == listed.tolist()
    assert page.count("data:image/png") == 20


def test_the_example_of_measuring_runs(run_examples):
    names = run_examples("docs/measure-variability.md")
    assert names["table"]["car1_tau_rest"].notna().sum() == 3
    assert names["mean"] == pytest.approx(names["one"]["mag"].median(), abs=0.5)
    assert Path("quasar.png").is_file()


def test_every_page_that_the_code_names_exists():
    sources = [ROOT / "Makefile", ROOT / "config.yaml", *ROOT.glob("benchmarks/*.py")]
    # The surveys' layouts cite the pages of other projects.
    sources += [path for path in ROOT.glob("scripts/**/*.py") if path.parent.name != "surveys"]
    named = {
        page for path in sources for page in re.findall(r"docs/[\w-]+\.md", path.read_text("utf-8"))
    }
    assert named
    assert [page for page in named if not (ROOT / page).is_file()] == []


@pytest.fixture(scope="module")
def spoilt_site(tmp_path_factory):
    """A copy of the manual with broken links, built with the options of `make docs`."""
    pytest.importorskip("myst_parser")
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "docs", folder / "docs")
    for name in ("README.md", "CONTRIBUTING.md", "CITATION.cff", "config.yaml"):
        shutil.copy(ROOT / name, folder)
    for page, target in BROKEN_LINKS.items():
        with (folder / page).open("a") as text:
            text.write(f"\n[A link]({target})\n")
    options = re.search(r'sphinx-build" (.*) \$\(ARGS\)', (ROOT / "Makefile").read_text())[1]
    command = [sys.executable, "-m", "sphinx", *options.split()]
    return folder / "site", subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.xdist_group("site")
def test_each_broken_link_fails_the_build_and_nothing_else_does(spoilt_site):
    _, build = spoilt_site
    assert build.returncode == 1
    for target in BROKEN_LINKS.values():
        assert re.search(r"absent-\w+", target)[0] in build.stderr
    assert len(re.findall("WARNING|ERROR", build.stderr)) == len(BROKEN_LINKS), build.stderr


@pytest.mark.xdist_group("site")
def test_the_reference_has_every_function_command_and_setting(spoilt_site):
    site, _ = spoilt_site
    flags = [name.replace("_", "-") for name in ReadOptions.model_fields]
    expected = {
        "functions": [f'id="qsosift.{name}"' for name in qsosift.__all__],
        "commands": [f'id="qsosift-{name}"' for name in COMMANDS]
        + [f'id="cmdoption-qsosift-inspect-{flag}"' for flag in flags],
        "settings": [f">{name}<" for name in Config.model_fields],
    }
    for name, marks in expected.items():
        page = (site / "docs" / f"{name}.html").read_text("utf-8")
        assert [mark for mark in marks if mark not in page] == []
