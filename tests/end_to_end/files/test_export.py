import csv

import mne
import numpy as np
import pytest
import pyxdf

import tremorscope
from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from drivers.export import write_recording
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from drivers.simulate.catalogue import open_simulation
from tests.support import cli, raw_emg, refusal, samples_of, sine, write_table

FORMATS = ["edf", "bdf", "xdf", "csv"]


def assert_same(found, expected, rel=0.01):
    assert found.stop_s == pytest.approx(expected.stop_s, abs=0.02)
    assert list(found.sensors) == list(expected.sensors)
    for name, sensor in expected.sensors.items():
        other = found.sensors[name]
        assert (other.kind, other.side, other.unit, other.tremor) == (
            sensor.kind,
            sensor.side,
            sensor.unit,
            sensor.tremor,
        )
        if sensor.tremor:
            assert (other.frequency_hz, other.rms) == pytest.approx((sensor.frequency_hz, sensor.rms), rel=rel)
    for other, pair in zip(found.pairs, expected.pairs, strict=True):
        if pair.significant:
            assert (other.coherency, other.phase_rad) == pytest.approx((pair.coherency, pair.phase_rad), abs=0.02)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    patient, path = open_simulation("parkinson,seed=1", 20.5), tmp_path_factory.mktemp("export") / "original.xdf"
    patient.markers += [Marker(MARKERS, 2.0, "=1+1 <Ruhe> ä"), Marker(MARKERS, 11.0, 'say "ah", then; hold')]
    write_recording(patient, path)
    return path


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_gives_the_same_analysis_and_markers(original, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    assert cli("export", original, "--out", out).returncode == 0
    expected = tremorscope.analyze(original)
    assert_same(tremorscope.analyze(out), expected)
    assert tremorscope.info(out)["markers"] == tremorscope.info(original)["markers"]
    if suffix == "xdf":
        theirs = [s["time_series"] for s in pyxdf.load_xdf(out)[0] if s["info"]["channel_format"] != ["string"]]
        for series, (_, values) in zip(theirs, samples_of(open_file(original, ReadOptions())).values(), strict=True):
            np.testing.assert_array_equal(series, values)
    elif suffix == "csv":
        cells = [row[-1] for row in csv.reader(out.read_text(encoding="utf-8").splitlines()) if row[-1]]
        assert cells[1] == "'=1+1 <Ruhe> ä"
    else:
        raw = mne.io.read_raw(out, preload=True, verbose="error")
        assert raw.annotations.description[0] == "=1+1 <Ruhe> ä"
        through_mne = tremorscope.analyze(raw)
        for name, sensor in expected.sensors.items():
            if sensor.tremor:
                found = through_mne.sensors[name]
                assert (found.frequency_hz, found.rms) == pytest.approx((sensor.frequency_hz, sensor.rms), rel=0.02)
    assert "exists" in refusal(cli("export", original, "--out", out))


@pytest.mark.parametrize("suffix", FORMATS)
def test_odd_rates_long_names_and_gaps_survive(tmp_path, suffix):
    rng, rates = np.random.default_rng(0), {"right extensor carpi radialis (uV)": 1000.0, "right_acc (g)": 128.3}
    fast, slow = (np.arange(round(30 * rate)) / rate for rate in rates.values())
    acc = sine(slow, lag_s=0.02) + rng.normal(0, 0.1, len(slow))
    arrays = dict(zip(rates, (raw_emg(rng, sine(fast), 1000), acc), strict=True))
    write_recording(from_arrays(arrays, rates), tmp_path / f"a.{suffix}")
    assert_same(tremorscope.analyze(tmp_path / f"a.{suffix}"), tremorscope.analyze(arrays, rate_hz=rates))
    kept = (slow < 10) | (slow > 14)
    gapped = write_table(tmp_path / "gap.txt", {"time_s": slow[kept], "acc (g)": acc[kept]})
    write_recording(open_file(gapped, ReadOptions()), tmp_path / f"b.{suffix}")
    ((times, _),) = samples_of(open_file(tmp_path / f"b.{suffix}", ReadOptions())).values()
    assert np.diff(times).max() == pytest.approx(4, abs=0.02)
    assert_same(tremorscope.analyze(tmp_path / f"b.{suffix}"), tremorscope.analyze(gapped))


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_keeps_the_users_corrections(tmp_path, suffix):
    values = np.random.default_rng(0).normal(size=(2, 500))
    source, out = write_table(tmp_path / "in.txt", {"A1": values[0], "A2": values[1]}), tmp_path / f"out.{suffix}"
    cli("export", source, "--rate", 100, "--channel", "A1=gyro:rad/s:left", "--channel", "A2=ignore", "--out", out)
    (channel,) = tremorscope.info(out)["streams"][0]["channels"]
    assert (channel["kind"], channel["unit"], channel["side"]) == ("gyro", "rad/s", "left")


def test_to_raw_and_back_and_through_a_format_that_only_mne_reads(original, tmp_path):
    raw, expected = tremorscope.to_raw(original), tremorscope.analyze(original)
    assert set(raw.get_channel_types()) == {"eeg", "emg", "misc"}
    assert 1e-6 < raw.get_data("emg").std() < 1e-2
    assert list(raw.annotations.onset[:2]) == [2.0, 11.0]
    assert_same(tremorscope.analyze(raw), expected, rel=0.03)  # at one rate, the slow streams gain their edge segments
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert_same(tremorscope.analyze(tmp_path / "a_raw.fif"), tremorscope.analyze(raw))


def test_results_as_a_pandas_table(original):
    result = tremorscope.analyze(original)
    table = tremorscope.to_dataframe([result, result])
    assert len(table) == 2 * (len(result.sensors) + len(result.pairs))
    assert table.query("row == 'pair'")["coherency"].iloc[0] == pytest.approx(result.pairs[0].coherency)
