"""The manual's commands and examples run, and what it names exists."""

import re
import runpy
import shlex
from contextlib import ExitStack
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.support import cli, python, running

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run_command(line, folder):
    """As written, but without a window, for a short while, and with simulators in place of devices."""
    arguments = shlex.split(line, comments=True)[1:]
    if arguments[0] == "review":  # it needs a screen, and has tests of its own
        assert (folder / arguments[1]).is_file()
        return
    with ExitStack() as stack:
        if device := re.search(r"(\w+):COM3", line):
            port = stack.enter_context(running("simulate", "--serial", device[1])).stdout.readline().strip()
            arguments = [argument.replace("COM3", port) for argument in arguments]
        elif " lsl" in line:
            stack.enter_context(running("simulate", "parkinson", "--lsl"))
        if arguments[0] in ("demo", "monitor", "replay"):
            arguments += ["--headless", "--duration", "2"]
        done = cli(*arguments, *["--headless"] * (arguments[0] == "exam"), cwd=folder)
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_runs_and_its_links_lead_somewhere(page, tmp_path):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.is_file()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").casefold()
    for language, text in blocks(page):
        if language == "toml":
            (tmp_path / text.split()[1]).write_text(text)
        elif language == "python":
            done = python(text, cwd=tmp_path)
            assert done.returncode == 0, done.stderr
        for line in text.splitlines():
            if line.startswith("tremorscope "):
                run_command(line, tmp_path)


def test_the_methods_name_real_functions_and_tests():
    table = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    for name in re.findall(r"`(test_\w+)`", table):
        assert f"def {name}(" in tests
    functions = re.findall(r"`(\w+(?:\.\w+)+)`", table)
    assert functions
    for name in functions:
        assert callable(resolve_name(f"tremormath.{name}"))


def test_the_reference_is_that_of_the_present_docstrings():
    made = runpy.run_path(ROOT / "docs" / "make_reference.py")["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == made, "run python docs/make_reference.py"


def test_the_architecture_names_real_files():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w/.]*)`", page)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_closed_loop_example_pulses(capsys):
    runpy.run_path(ROOT / "examples" / "closed_loop.py")
    assert 10 < int(capsys.readouterr().out.split()[-2]) < 45


def test_the_figures_example_draws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(ROOT / "examples" / "dideriksen_figures.py")
    assert list(tmp_path.glob("*.png"))
