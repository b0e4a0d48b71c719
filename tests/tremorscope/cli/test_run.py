from pathlib import Path

import pytest

import tremorscope
from tests.support import lines, refusal

QUICKLY = ("--speed", "max", "--hop", 0.5, "--duration", 4)


def test_without_a_screen_a_run_needs_an_output_or_an_end(run, table):
    assert "There is no screen" in refusal(run("replay", table))


def test_readouts_are_printed_once_a_second_and_nothing_else(run, table):
    done = run("replay", table, *QUICKLY)
    assert [line.split()[0] for line in done.stdout.splitlines()] == ["0:02", "0:03", "0:04"]
    assert (done.returncode, done.stderr) == (0, "")


def test_a_jsonl_file_takes_the_place_of_the_readouts(run, table):
    assert run("replay", table, *QUICKLY, "--jsonl", "hops.jsonl").stdout == ""
    hops = lines(Path("hops.jsonl").read_text())
    assert [hop["stop_s"] for hop in hops] == [2, 2.5, 3, 3.5, 4]
    assert hops[0]["file"] == "a.csv"


def test_simulated_data_are_called_so_and_can_be_recorded(run):
    done = run("demo", "elbow", *QUICKLY, "--jsonl", "-", "--record", "a.xdf")
    assert done.stderr.startswith("These data are simulated.\n")
    assert lines(done.stdout)[-1]["file"] is None
    assert tremorscope.info("a.xdf")["simulated"]


@pytest.mark.parametrize("option", ["--track=nothing", "--threshold=nothing=1"])
def test_feedback_for_a_sensor_that_is_not_there_is_refused(run, table, option):
    assert "nothing" in refusal(run("replay", table, *QUICKLY, option))


@pytest.mark.parametrize(
    "arguments", [["simulate", "--out"], ["demo", "--headless", "--jsonl"], ["demo", "--headless", "--screenshot"]]
)
def test_no_output_overwrites_a_file(run, table, arguments):
    before = table.read_bytes()
    assert "not overwritten" in refusal(run(*arguments, table))
    assert table.read_bytes() == before
