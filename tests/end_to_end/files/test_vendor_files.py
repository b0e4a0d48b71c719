import json
from itertools import zip_longest

import mne
import numpy as np
import pytest
from neo.io import Spike2IO
from scipy import signal

import tremorscope
from tests.drivers.files.reading import escape_formula, only_track, opened, tracks_of
from tests.support import cli, refusal, sine, write_table

TO_SI = {"uV": 1e-6, "nV": 1e-9, "mV": 1e-3, "µS": 1e-6, "uS": 1e-6}


def test_every_public_recording_opens_and_is_analysed_or_explains_itself(data):
    files = [f for f in data.glob("*/*") if f.suffix != ".json" and f.name != "expected_windows.csv"]
    assert len(files) > 50
    for file in files:
        described = tremorscope.info(file)
        assert described["streams"] or described["markers"], file
        if file.parent.name in ("rest-tremor", "wrist-imu", "hd-emg", "xdf", "edf"):
            continue  # analysed where their readers and methods are tested
        if described["duration_s"] < 4:
            with pytest.raises(tremorscope.TremorscopeError, match="too short"):
                tremorscope.analyze(file)
        elif file.suffix not in (".eeg", ".vmrk"):
            assert tremorscope.analyze(file).sensors, file


@pytest.mark.parametrize("pattern", ["test.vhdr", "test_units.vhdr", "sub-*.vhdr"])
def test_brainvision_equals_mne(data, pattern):
    (path,) = (data / "brainvision").glob(pattern)
    raw = mne.io.read_raw_brainvision(path, verbose="error")
    recording = opened(path)
    stream, times, values = only_track(recording)
    to_si = [TO_SI.get(channel.unit, 1) for channel in stream.channels]
    np.testing.assert_allclose(values * to_si, raw.get_data().T, rtol=1e-6)
    np.testing.assert_allclose(times, raw.times)
    onsets = [note["onset"] for note in raw.annotations if not note["description"].startswith("New Segment")]
    assert [marker.stamp for marker in recording.markers] == pytest.approx(onsets)


def test_both_openbci_layouts_give_the_same_samples_and_the_alpha_rhythm(data):
    old_path, new_path = sorted((data / "openbci").iterdir())
    old_exg, old_acc = tracks_of(opened(old_path))
    exg, acc = tracks_of(opened(new_path))
    assert (exg.stream.rate_hz, exg.stream.channels[0].kind, len(exg.times)) == (250, "eeg", 22490)
    assert (acc.stream.rate_hz, acc.stream.channels[0].kind, len(acc.times)) == (25, "acc", 2249)
    np.testing.assert_array_equal(old_exg.values, exg.values)
    assert np.mean(old_acc.values != acc.values) < 0.001

    occipital = exg.values[:, -2:]
    frequencies_hz, power = signal.welch(occipital, 250, nperseg=1000, axis=0)
    in_band = (frequencies_hz >= 8) & (frequencies_hz < 15)
    assert frequencies_hz[in_band][power[in_band].argmax(axis=0)] == pytest.approx([11.5, 11.5], abs=0.25)


def test_the_map_view_of_an_openbci_file_draws_or_says_what_is_missing(data, opengl, tmp_path):
    file = next((data / "openbci").glob("*v6*"))
    options = ["--headless", "--speed", "max", "--duration", 8, "--view", "map"]
    done = cli("replay", file, *options, "--screenshot", tmp_path / "map.png")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "map.png").stat().st_size > 10_000


def test_samples_that_a_counter_skips_are_a_gap(data, tmp_path):
    lines = (data / "opensignals" / "plux_emg_emg_acc_0_1.txt").read_text().splitlines(keepends=True)
    (tmp_path / "lost.txt").write_text("".join(lines[:1003] + lines[1103:]))
    times = only_track(opened(tmp_path / "lost.txt")).times
    assert (times[999], times[1000], len(times)) == pytest.approx((0.999, 1.1, 5900))


def test_opensignals_counts_become_units(data, tmp_path):
    stream, _, values = only_track(opened(data / "opensignals" / "plux_emg_emg_acc_0_1.txt"))
    assert [(c.kind, c.unit) for c in stream.channels] == [("emg", "uV"), ("emg", "uV"), ("acc", "g")]
    assert values[0] == pytest.approx([48 / 65536 * 3000, -121 / 65536 * 3000, 0.5864])
    device = {"sensor": ["EMGBITREV"], "column": ["nSeq", "I1", "A1"], "label": ["A1"], "resolution": [4, 1, 10]}
    header = json.dumps({"a": {**device, "device": "bitalino_rev", "sampling rate": 1000}})
    rows = "".join(f"{k % 16}\t0\t768\t\n" for k in range(100))
    (tmp_path / "b.txt").write_text(f"# OpenSignals Text File Format\n# {header}\n# EndOfHeader\n{rows}")
    _, times, values = only_track(opened(tmp_path / "b.txt"))
    assert (times[-1], values[0, 0]) == pytest.approx((0.099, 0.25 * 3.3e6 / 1009))


def test_each_delsys_column_has_its_own_rate(data):
    for path in (data / "delsys").iterdir():
        for stream, times, _ in tracks_of(opened(path)):
            assert stream.rate_hz * 0.0135 == pytest.approx(round(stream.rate_hz * 0.0135), abs=1e-4), path
            np.testing.assert_allclose(np.diff(times), 1 / stream.rate_hz, rtol=0.01)
    by_rate = {
        round(track.stream.rate_hz): track for track in tracks_of(opened(data / "delsys" / "discover164_link.csv"))
    }
    assert (by_rate[1926].stream.channels[0].unit, by_rate[1926].values[1, 0]) == ("mV", -0.0290379)
    assert (by_rate[74].stream.channels[0].kind, by_rate[74].values[1, 0]) == ("acc", 0.4267578)


@pytest.mark.parametrize("layout", ["discover", "emgworks", "emgworks padded with zeros"])
def test_delsys_columns_stay_in_phase(tmp_path, layout):
    emg_hz = 17 / 0.0135
    acc_hz = 2 / 0.0135
    emg_times = np.arange(round(27 * emg_hz)) / emg_hz
    acc_times = np.arange(round(27 * acc_hz)) / acc_hz
    emg = (1 + 0.8 * sine(emg_times)) * np.random.default_rng(0).standard_normal(len(emg_times))
    acc = sine(acc_times, lag_s=0.03) + 0.05 * np.random.default_rng(1).standard_normal(len(acc_times))
    if layout == "discover":
        columns = [emg, acc]
        head = [
            "Application:, Trigno Discover (1.4.2)",
            "Date/Time:, 4/12/2022 5:23:09 PM",
            "Collection Length (seconds):, 27",
            "Right Biceps (54717), ",
            "sensor mode: 55, ",
            "EMG 1 (1259Hz), ACC X (148Hz)",
        ]
    else:
        columns = [emg_times, emg, acc_times, acc]
        head = ['X[s],"R BICEPS: EMG 1",X[s],"R BICEPS: ACC.X 1"']
    cells = [[f"{value:.7g}" for value in column] for column in columns]
    rows = zip_longest(*cells, fillvalue="0" if "zeros" in layout else "")
    (tmp_path / "d.csv").write_text(escape_formula(*head, *rows))

    result = tremorscope.analyze(tmp_path / "d.csv")
    truth = tremorscope.analyze({"emg": emg, "acc (g)": acc}, rate_hz={"emg": emg_hz, "acc (g)": acc_hz})
    assert [(s.kind, s.side) for s in result.sensors.values()] == [("emg", "right"), ("acc", "right")]
    assert result.pairs[0].phase_rad == pytest.approx(truth.pairs[0].phase_rad, abs=0.01)
    assert result.pairs[0].coherency == pytest.approx(truth.pairs[0].coherency, abs=0.002)


def test_sensor_logger_files_join(tmp_path):
    times = np.arange(2000) / 100
    noise = np.random.default_rng(0).normal(0, 0.01, (3, 2000))
    for name in ("Accelerometer", "Gyroscope"):
        columns = {"time": 1.7e18 + times * 1e9, "seconds_elapsed": times, "z": noise[0], "y": noise[1]}
        write_table(tmp_path / f"{name}.csv", columns | {"x": sine(times) + noise[2]})
    result = json.loads(cli("analyze", *tmp_path.iterdir(), "--join", "--json").stdout)
    assert {(s["kind"], round(s["frequency_hz"], 1)) for s in result["sensors"].values()} == {
        ("acc", 5.3),
        ("gyro", 5.3),
    }
    assert result["sensors"]["gyroscope"]["rms"] == pytest.approx(np.degrees(0.5**0.5), rel=0.02)


def test_an_archive_and_an_old_workbook_explain_themselves(tmp_path):
    np.savez(tmp_path / "a.npz", np.zeros(3))
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "Unpack" in refusal(cli("info", tmp_path / "a.npz"))
    assert ".xlsx" in refusal(cli("info", tmp_path / "a.xls"))


@pytest.mark.parametrize("name", ["tremor_postural.smr", "tremor_mvc_ext.smr"])
def test_a_real_spike2_file_has_the_values_and_rates_that_neo_gives(data, name):
    path = data.parent / "cases" / "real" / name
    recording = opened(path)
    ours = {}
    for stream, chunks in recording.tracks(0).items():
        samples = np.concatenate([chunk.data for chunk in chunks])
        ours |= {
            channel.label: (stream.rate_hz, column) for channel, column in zip(stream.channels, samples.T, strict=True)
        }
    for theirs in Spike2IO(str(path), try_signal_grouping=False).read_segment().analogsignals:
        rate_hz, column = ours.pop(theirs.name)
        assert rate_hz == pytest.approx(float(theirs.sampling_rate))
        assert np.allclose(column, theirs.magnitude[:, 0], rtol=1e-5, atol=0)
    assert not ours
