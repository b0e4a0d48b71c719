import csv
from pathlib import Path

import pytest

import tremorscope
from tests.support import lines, refusal
from tests.tremorscope.made_up import hand_table, marked_table

SENSOR_KEYS = "kind unit quality tremor frequency_hz frequency_ci_hz rms displacement_mm h2_h1"
PAIR_KEYS = "a b given frequency_hz coherency coherence threshold significant dof phase_rad phase_ci_rad"


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_json_is_the_result_of_the_python_api(run, table):
    (result,) = lines(run("analyze", table, "--json").stdout)
    assert result == tremorscope.analyze(table).to_dict()
    assert [result[key] for key in ("schema", "file", "condition", "start_s", "stop_s")] == [1, "a.csv", None, 0, 20]
    assert set(SENSOR_KEYS.split()) <= set(result["sensors"]["acc"])
    assert set(PAIR_KEYS.split()) <= set(result["pairs"][0])
    assert [result["streams"]["a"][key] for key in ("state", "samples", "lost")] == ["ended", 2000, 0]


def test_the_printed_table_shows_the_frequency(run, table):
    frequency_hz = tremorscope.analyze(table).sensors["acc"].frequency_hz
    assert f"{frequency_hz:.2f} ± 0.01 Hz" in run("analyze", table).stdout


def test_a_csv_file_takes_the_place_of_the_printed_table(run, table):
    done = run("analyze", table, marked_table(Path("b.csv")), "--csv", "rows.csv")
    assert (done.stdout, done.stderr) == ("", "Wrote 4 rows to rows.csv.\n")
    assert [row["file"] for row in rows_of("rows.csv")] == ["a.csv", "a.csv", "a.csv", "b.csv"]


def test_joined_files_are_one_recording_whose_warnings_are_not_lost_to_a_csv_file(run):
    files = [hand_table(Path(name), 4, timed=False) for name in ("a.csv", "b.csv")]
    done = run("analyze", *files, "--join", "--rate", 100, "--csv", "rows.csv", "--spectra", "spectra.csv")
    assert "Warning for a.csv+b.csv: The files share no clock" in done.stderr
    assert {row["file"] for row in rows_of("rows.csv")} == {"a.csv+b.csv"}
    assert rows_of("spectra.csv")


def test_the_spectra_are_those_of_the_stretch(run, table):
    run("analyze", table, "--spectra", "first.csv", "--stop", 5)
    run("analyze", table, "--spectra", "last.csv", "--start", 15)
    assert rows_of("first.csv") != rows_of("last.csv")


def test_fit_and_by_marker_reach_the_analysis(run, table):
    assert lines(run("analyze", table, "--json", "--fit").stdout)[0]["pairs"][0]["fit"]
    results = lines(run("analyze", marked_table(Path("b.csv")), "--json", "--by-marker").stdout)
    assert [result["condition"] for result in results] == ["rest", "posture"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--pair", "acc,emg"], "The sensors are: acc, force"),
        (["--channel", "emg*=envelope"], "The channels are: acc, force"),
        (["--band", 9, 3], "from low to high"),
        (["--start", 50], "must lie before the stop"),
        (["--alpha", "nan"], "Alpha"),
        (["--by-marker", "--start", 0], "chooses the stretches itself"),
        (["--spectra", "s.csv", "--by-marker"], "--spectra takes one recording"),
        (["--spectra", "s.csv", "b.csv"], "--spectra takes one recording"),
        (["--spectra", "a.csv"], "not overwritten"),
        (["--csv", "a.csv", "--json"], "not overwritten"),
    ],
)
def test_bad_options_get_one_clear_message_and_no_result(run, table, arguments, message):
    done = run("analyze", table, *arguments)
    assert message in refusal(done)
    assert done.stdout == ""


@pytest.mark.parametrize("command", [["analyze"], ["replay", "--headless"]])
@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "does not exist"), ("", "is empty"), ("time,acc\n0,1\n0.01,2\n0.02,1\n", "too short")],
)
def test_a_missing_empty_or_short_file_gets_one_clear_message(run, command, content, message):
    if content is not None:
        Path("a.csv").write_text(content)
    assert message in refusal(run(*command, "a.csv"))


def test_one_bad_file_does_not_stop_a_batch(run, table):
    done = run("analyze", "missing.csv", table, "--json")
    assert "missing.csv" in refusal(done)
    assert len(lines(done.stdout)) == 1


def test_without_any_result_no_table_is_written(run):
    refusal(run("analyze", "missing.csv", "--csv", "rows.csv"))
    assert not Path("rows.csv").exists()


def test_without_any_visit_no_report_is_written(run):
    assert "missing.csv does not exist" in refusal(run("report", "missing.csv", "--out", "a.pdf"))
    assert not Path("a.pdf").exists()
