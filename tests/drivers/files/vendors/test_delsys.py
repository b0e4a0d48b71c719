import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import escape_formula, only_track, opened, roles, tracks_of


def opened_export(tmp_path, *rows, delimiter=","):
    session = [["Application:", "Trigno Discover"], ["Date:", 1], ["Length:", 5]]
    return opened(tmp_path / "a.csv", escape_formula(*session, *rows, delimiter=delimiter))


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_each_rate_makes_a_stream_that_ends_with_its_column(tmp_path, delimiter):
    recording = opened_export(
        tmp_path,
        ["Biceps (54717)"],
        ["sensor mode: 55"],
        ["EMG 1 Time Series (s)", "EMG 1", "ACC X", "GYRO X", "Heart rate"],
        ["", "1259.2593 Hz", "148 Hz", "148 Hz", "-1 Hz"],
        [0, 1, 2, 3, 60],
        [1, 4, "", "", ""],
        delimiter=delimiter,
    )
    emg, motion = tracks_of(recording)
    assert (roles(emg.stream), emg.values.tolist()) == ([("Biceps EMG 1", "emg", "mV")], [[1], [4]])
    assert roles(motion.stream) == [("Biceps ACC X", "acc", "g"), ("Biceps GYRO X", "gyro", "deg/s")]
    assert (motion.stream.name, motion.values.tolist()) == ("148.148Hz", [[2, 3]])
    assert recording.warnings == ["a.csv: Biceps Heart rate have no fixed rate, and were left out."]


@pytest.mark.parametrize(("stated", "exact_hz"), [("1259", 1259.259259), ("1258", 1258), ("0.5", 0.5)])
def test_a_rounded_rate_becomes_whole_samples_per_frame(tmp_path, stated, exact_hz):
    stream = only_track(opened_export(tmp_path, "Arm", f"EMG 1 (V) ({stated}Hz)", "0.5")).stream
    assert (stream.rate_hz, stream.channels[0].unit) == (pytest.approx(exact_hz, abs=1e-6), "V")


def test_sensor_names_refine_the_kind_and_keep_a_serial_number_to_tell_them_apart(tmp_path):
    sensors = "EKG (1),Force plate (2),Biceps (3),Biceps (4)"
    recording = opened_export(tmp_path, sensors, "EMG 1,Analog,Analog,EMG 1", ["50 Hz"] * 4, [1, 2, 3, 4])
    assert [(channel.name, channel.kind) for channel in recording.streams[0].channels] == [
        ("EKG EMG 1", "other"),
        ("Force plate Analog", "force"),
        ("Biceps (3) Analog", "other"),
        ("Biceps (4) EMG 1", "emg"),
    ]


@pytest.mark.parametrize(
    ("rows", "message"), [(["Arm", "0.5"], "lacks the rows"), (["Arm", "EMG 1", "0.5"], "states no sampling rate")]
)
def test_an_export_without_its_header_is_refused(tmp_path, rows, message):
    with pytest.raises(TremorscopeError, match=message):
        opened_export(tmp_path, *rows)
