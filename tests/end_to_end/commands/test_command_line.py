import json

import numpy as np
import pytest
from PIL import Image

import tremorscope
from tests.support import cli, lines, python, refusal, sine, write_table


@pytest.fixture
def table(tmp_path):
    times = np.arange(2000) / 100
    noise = np.random.default_rng(0).normal(0, 0.3, (2, 2000))
    return write_table(
        tmp_path / "a.csv",
        {"time": times, "acc_g": sine(times) + noise[0], "force_N": sine(times, lag_s=0.02) + noise[1]},
    )


def test_the_result_has_the_fields_of_the_design(table):
    (result,) = lines(cli("analyze", table, "--json").stdout)
    assert result == tremorscope.analyze(table).to_dict()
    assert (result["schema"], result["file"], result["condition"], result["start_s"], result["stop_s"]) == (
        1,
        str(table),
        None,
        0,
        20,
    )
    assert {
        "kind",
        "unit",
        "quality",
        "tremor",
        "frequency_hz",
        "frequency_ci_hz",
        "rms",
        "displacement_mm",
        "h2_h1",
    } <= set(result["sensors"]["acc"])
    assert {
        "a",
        "b",
        "given",
        "frequency_hz",
        "coherency",
        "coherence",
        "threshold",
        "significant",
        "dof",
        "phase_rad",
        "phase_ci_rad",
    } <= set(result["pairs"][0])
    assert [result["streams"]["a"][key] for key in ("state", "samples", "lost")] == ["ended", 2000, 0]


def test_replay_and_analyze_give_the_same_numbers_for_the_same_window(table):
    hops = lines(cli("replay", table, "--speed", "max", "--headless", "--jsonl", "-", "--window", 10).stdout)
    assert [hop["stop_s"] for hop in hops] == list(np.arange(2, 20.1, 0.25))
    (offline,) = lines(cli("analyze", table, "--json", "--start", 5, "--stop", 15).stdout)
    live = next(hop for hop in hops if hop["stop_s"] == 15)
    assert (live["start_s"], live["sensors"], live["pairs"]) == (5, offline["sensors"], offline["pairs"])
    assert [hop["streams"]["a"]["state"] for hop in hops[-2:]] == ["live", "ended"]


def test_info_and_the_tables_show_what_is_there(table):
    (stream,) = json.loads(cli("info", table, "--json", "--channel", "force=other").stdout)["streams"]
    assert (stream["rate_hz"], stream["samples"], [c["kind"] for c in stream["channels"]]) == (
        100,
        2000,
        ["acc", "other"],
    )
    assert "100 Hz, 2000 samples" in cli("info", table).stdout
    assert f"{tremorscope.analyze(table).sensors['acc'].frequency_hz:.2f} ± 0.01 Hz" in cli("analyze", table).stdout


@pytest.mark.parametrize("command", [["analyze"], ["replay", "--headless"]])
@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "does not exist"), ("", "is empty"), ("time,acc\n0,1\n0.01,2\n0.02,1\n", "too short")],
)
def test_a_missing_empty_or_short_file_gets_one_clear_message(tmp_path, command, content, message):
    if content is not None:
        (tmp_path / "a.csv").write_text(content)
    assert message in refusal(cli(*command, tmp_path / "a.csv"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--pair", "acc,emg"], "The sensors are: acc, force"),
        (["--channel", "emg*=envelope"], "The channels are: acc, force"),
        (["--band", 9, 3], "from low to high"),
        (["--start", 50], "must lie before the stop"),
        (["--alpha", "nan"], "Alpha"),
    ],
)
def test_bad_options_get_one_clear_message(table, arguments, message):
    assert message in refusal(cli("analyze", table, *arguments))


def test_one_bad_file_does_not_stop_a_batch(table):
    done = cli("analyze", "missing.csv", table, "--json")
    assert "missing.csv" in refusal(done)
    assert len(lines(done.stdout)) == 1


@pytest.mark.parametrize(
    "arguments", [["simulate", "--out"], ["demo", "--headless", "--jsonl"], ["demo", "--headless", "--screenshot"]]
)
def test_no_output_overwrites_a_file(table, arguments):
    before = table.read_bytes()
    assert "not overwritten" in refusal(cli(*arguments, table))
    assert table.read_bytes() == before


def test_analyze_and_help_load_neither_qt_vispy_nor_liblsl(table):
    code = "import sys; from tremorscope.cli import cli; cli({}, standalone_mode=False); "
    code += "print(sorted({{'PySide6', 'vispy', 'pylsl', 'numpy'}} & set(sys.modules)))"
    assert python(code.format(["--help"])).stdout.endswith("[]\n")
    assert python(code.format(["analyze", str(table)])).stdout.endswith("['numpy']\n")


def colours_in(path):
    with Image.open(path) as picture:
        assert picture.size == (1440, 900)
        return {colour for _, colour in picture.getcolors(2**24)}


def test_a_screenshot_needs_no_screen(opengl, tmp_path):
    cli("demo", "--headless", "--speed", "max", "--duration", 8, "--screenshot", tmp_path / "a.png", check=True)
    assert {(0x56, 0xB4, 0xE9), (0xE6, 0x9F, 0x00)} <= colours_in(tmp_path / "a.png")


def test_without_opengl_a_screenshot_is_refused_but_the_demo_still_leaves_a_picture(tmp_path):
    broken = {"__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    assert "OpenGL" in refusal(cli("demo", "--headless", "--screenshot", tmp_path / "a.png", env=broken))
    done = cli("demo", "--speed", "max", "--duration", 8, env=broken, cwd=tmp_path, check=True)
    assert "right_acc 5." in done.stdout
    assert (0xE6, 0x9F, 0x00) in colours_in(tmp_path / "tremorscope-demo.png")


def test_a_screen_that_cannot_be_reached_gets_one_clear_message(screen):
    assert "--headless" in refusal(cli("demo", env={"DISPLAY": ":7777"}))


def test_doctor_and_sources_report_the_machine(opengl, screen):
    report = cli("doctor", env=screen, check=True).stdout
    assert all(f"ok      {name}" in report for name in ("liblsl", "OpenGL", "window"))
    assert "sim:orthostatic" in cli("sources", check=True).stdout
