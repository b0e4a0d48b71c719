"""An exported recording gives the same analysis, in our readers and in others'."""

import csv

import mne
import numpy as np
import pytest
import pyxdf
from click.testing import CliRunner

import tremorscope
from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from drivers.export import write_recording
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from drivers.simulate.catalogue import open_simulation
from tests.support import cli, raw_emg, refusal, samples_of, sine, write_table
from tremorscope.cli import cli as commands

FORMATS = ["edf", "bdf", "xdf", "csv"]
FIRST_MARKER = "=1+1 <Ruhe> ä"


def export(*arguments):
    """Run the command in this process."""
    done = CliRunner().invoke(commands, ["export", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.output


def assert_same_tremor(found, expected, rel):
    for name, sensor in expected.sensors.items():
        if sensor.tremor:
            other = found.sensors[name]
            assert (other.frequency_hz, other.rms) == pytest.approx((sensor.frequency_hz, sensor.rms), rel=rel)


def assert_same(found, expected, rel=0.01):
    def sensors_of(result):
        return [(name, sensor.kind, sensor.side, sensor.unit, sensor.tremor) for name, sensor in result.sensors.items()]

    assert found.stop_s == pytest.approx(expected.stop_s, abs=0.02)
    assert sensors_of(found) == sensors_of(expected)
    assert_same_tremor(found, expected, rel)
    for other, pair in zip(found.pairs, expected.pairs, strict=True):
        if pair.significant:
            assert (other.coherency, other.phase_rad) == pytest.approx((pair.coherency, pair.phase_rad), abs=0.02)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    patient = open_simulation("parkinson,seed=1", 20.5)
    patient.markers += [Marker(MARKERS, 2.0, FIRST_MARKER), Marker(MARKERS, 11.0, 'say "ah", then; hold')]
    path = tmp_path_factory.mktemp("export") / "original.xdf"
    write_recording(patient, path)
    return path


@pytest.fixture(scope="module")
def expected(original):
    return tremorscope.analyze(original)


@pytest.fixture(scope="module")
def exported(original):
    """The original in each format."""
    paths = {suffix: original.with_name(f"out.{suffix}") for suffix in FORMATS}
    for path in paths.values():
        export(original, "--out", path)
    return paths


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_gives_the_same_analysis_and_markers(original, expected, exported, suffix):
    assert_same(tremorscope.analyze(exported[suffix]), expected)
    assert tremorscope.info(exported[suffix])["markers"] == tremorscope.info(original)["markers"]


def test_pyxdf_reads_the_very_same_samples(original, exported):
    streams, _ = pyxdf.load_xdf(exported["xdf"])
    theirs = [stream["time_series"] for stream in streams if stream["info"]["channel_format"] != ["string"]]
    ours = [values for _, values in samples_of(open_file(original, ReadOptions())).values()]
    for series, values in zip(theirs, ours, strict=True):
        np.testing.assert_array_equal(series, values)


def test_a_marker_cannot_become_a_formula_in_a_spreadsheet(exported):
    _, *rows = csv.reader(exported["csv"].read_text(encoding="utf-8").splitlines())
    markers = [row[-1] for row in rows if row[-1]]
    assert markers[0] == f"'{FIRST_MARKER}"


@pytest.mark.parametrize("suffix", ["edf", "bdf"])
def test_mne_reads_the_same_tremor_and_markers(expected, exported, suffix):
    raw = mne.io.read_raw(exported[suffix], preload=True, verbose="error")
    assert raw.annotations.description[0] == FIRST_MARKER
    assert_same_tremor(tremorscope.analyze(raw), expected, rel=0.02)


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_overwrites_nothing(original, exported, suffix):
    with pytest.raises(tremorscope.TremorscopeError, match="exists"):
        export(original, "--out", exported[suffix])


def test_the_refusal_is_one_message_without_a_traceback(original):
    assert "exists" in refusal(cli("export", original, "--out", original))


@pytest.mark.parametrize("suffix", FORMATS)
def test_odd_rates_long_names_and_gaps_survive(tmp_path, suffix):
    rng = np.random.default_rng(0)
    fast_times = np.arange(30_000) / 1000
    slow_times = np.arange(3849) / 128.3
    acc = sine(slow_times, lag_s=0.02) + rng.normal(0, 0.1, len(slow_times))
    emg = raw_emg(rng, sine(fast_times), 1000)
    arrays = {"right extensor carpi radialis (uV)": emg, "right_acc (g)": acc}
    rates_hz = dict(zip(arrays, (1000.0, 128.3), strict=True))
    write_recording(from_arrays(arrays, rates_hz), tmp_path / f"a.{suffix}")
    assert_same(tremorscope.analyze(tmp_path / f"a.{suffix}"), tremorscope.analyze(arrays, rate_hz=rates_hz))

    kept = (slow_times < 10) | (slow_times > 14)
    gapped = write_table(tmp_path / "gap.txt", {"time_s": slow_times[kept], "acc (g)": acc[kept]})
    write_recording(open_file(gapped, ReadOptions()), tmp_path / f"b.{suffix}")
    ((times, _),) = samples_of(open_file(tmp_path / f"b.{suffix}", ReadOptions())).values()
    assert np.diff(times).max() == pytest.approx(4, abs=0.02)
    assert_same(tremorscope.analyze(tmp_path / f"b.{suffix}"), tremorscope.analyze(gapped))


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_keeps_the_users_corrections(tmp_path, suffix):
    values = np.random.default_rng(0).normal(size=(2, 500))
    source = write_table(tmp_path / "in.txt", {"A1": values[0], "A2": values[1]})
    out = tmp_path / f"out.{suffix}"
    export(source, "--rate", 100, "--channel", "A1=gyro:rad/s:left", "--channel", "A2=ignore", "--out", out)
    (channel,) = tremorscope.info(out)["streams"][0]["channels"]
    assert (channel["kind"], channel["unit"], channel["side"]) == ("gyro", "rad/s", "left")


def test_to_raw_and_back_and_through_a_format_that_only_mne_reads(original, expected, tmp_path):
    raw = tremorscope.to_raw(original)
    assert set(raw.get_channel_types()) == {"eeg", "emg", "misc"}
    assert 1e-6 < raw.get_data("emg").std() < 1e-2
    assert list(raw.annotations.onset[:2]) == [2.0, 11.0]
    from_raw = tremorscope.analyze(raw)
    assert_same(from_raw, expected, rel=0.03)  # at one rate, the slow streams gain their edge segments
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert_same(tremorscope.analyze(tmp_path / "a_raw.fif"), from_raw)


def test_results_as_a_pandas_table(expected):
    table = tremorscope.to_dataframe([expected, expected])
    assert len(table) == 2 * (len(expected.sensors) + len(expected.pairs))
    assert table.query("row == 'pair'")["coherency"].iloc[0] == pytest.approx(expected.pairs[0].coherency)
