"""What only a process of its own can show. The commands' logic is tested in tests/tremorscope/cli."""

import pytest
from PIL import Image

from tests.support import cli, lines, python, refusal
from tests.tremorscope.made_up import hand_table

SKY_BLUE = (0x56, 0xB4, 0xE9)
ORANGE = (0xE6, 0x9F, 0x00)
SETUP = """\
version = 1
sources = ["sim:essential,seed=1"]
window_s = 8
channels = ["C3=other:mV:right", "C[z4]=ignore"]
pairs = [["C3", "left_acc"]]
"""


@pytest.fixture
def table(tmp_path):
    return hand_table(tmp_path / "a.csv")


def heavy_modules_loaded_by(*arguments):
    code = f"""
import sys
from tremorscope.cli import cli
cli({list(arguments)}, standalone_mode=False)
print(*sorted({{"PySide6", "vispy", "pylsl", "numpy", "pydantic"}} & set(sys.modules)))
"""
    return python(code, check=True).stdout.splitlines()[-1].split()


def colours_in(path):
    with Image.open(path) as picture:
        assert picture.size == (1440, 900)
        return {colour for _, colour in picture.getcolors(2**24)}


def test_help_loads_no_heavy_library():
    assert heavy_modules_loaded_by("--help") == []


def test_analyze_loads_neither_qt_vispy_nor_liblsl(table):
    assert heavy_modules_loaded_by("analyze", str(table)) == ["numpy"]


def test_parallel_jobs_keep_the_order_and_the_options_and_outlast_a_bad_file(table, tmp_path):
    other = hand_table(tmp_path / "b.csv")
    done = cli("analyze", other, "missing.csv", table, "--json", "--jobs", 2, "--stop", 6, "--channel", "force=ignore")
    assert "missing.csv" in refusal(done)
    results = [(result["file"], result["stop_s"], list(result["sensors"])) for result in lines(done.stdout)]
    assert results == [(str(other), 6, ["acc"]), (str(table), 6, ["acc"])]


def test_a_setup_file_stands_in_for_options_and_the_command_line_wins(tmp_path):
    (tmp_path / "a.toml").write_text(SETUP, "utf-16", newline="\r\n")
    done = cli("demo", "--setup", tmp_path / "a.toml", "--speed", "max", "--duration", 9, "--jsonl", "-", "--window", 6)
    result = lines(done.stdout)[-1]
    assert result["start_s"] == 3
    assert result["sensors"]["C3"]["side"] == "right"
    assert "C4" not in result["sensors"]
    assert [(pair["a"], pair["b"]) for pair in result["pairs"]] == [("C3", "left_acc")]


def test_a_screenshot_needs_no_screen(opengl, tmp_path):
    cli("demo", "--headless", "--speed", "max", "--duration", 8, "--screenshot", tmp_path / "a.png", check=True)
    assert {SKY_BLUE, ORANGE} <= colours_in(tmp_path / "a.png")


def test_without_opengl_a_screenshot_is_refused_but_the_demo_still_leaves_a_picture(tmp_path):
    no_opengl = {"__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    assert "OpenGL" in refusal(cli("demo", "--headless", "--screenshot", tmp_path / "a.png", env=no_opengl))
    done = cli("demo", "--speed", "max", "--duration", 8, env=no_opengl, cwd=tmp_path, check=True)
    assert "right_acc 5." in done.stdout
    assert ORANGE in colours_in(tmp_path / "tremorscope-demo.png")


def test_a_screen_that_cannot_be_reached_gets_one_clear_message(screen):
    assert "--headless" in refusal(cli("demo", env={"DISPLAY": ":7777"}))


def test_doctor_and_sources_report_the_machine(opengl, screen):
    report = cli("doctor", env=screen, check=True).stdout
    for name in ("liblsl", "OpenGL", "window"):
        assert f"ok      {name}" in report
    sources = cli("sources", check=True).stdout
    headings = [line for line in sources.splitlines() if not line.startswith("  ")]
    assert headings == ["LSL streams", "Serial ports", "Simulated patients"]
    assert "  sim:orthostatic" in sources
