"""Outlets as the vendors' own LSL programs describe them."""

from contextlib import ExitStack, closing
from xml.sax.saxutils import escape

import numpy as np
import pytest

import tremorscope
from acquire.xdf.stream_xml import parse_stream, parse_xml
from drivers.lsl.source import is_crowded
from tests.outlets import Sender
from tests.support import cli, lines, running, sine


def roles(stream_type, *entries, **options):
    """Of a stream whose channels have these elements."""
    channels = "".join(
        "<channel>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for tag, text in entry.items()) + "</channel>"
        for entry in entries
    )
    xml = (
        f"<info><name>amp</name><type>{stream_type}</type><channel_count>{len(entries)}</channel_count><nominal_srate>500"
        f"</nominal_srate><channel_format>float32</channel_format><desc><channels>{channels}</channels></desc></info>"
    )
    return [(each.kind, each.side) for each in parse_stream(parse_xml(xml.encode()), **options).stream.channels]


def test_a_label_or_a_unit_outweighs_the_eeg_that_an_amplifier_calls_everything():
    labels = ["C3", "7", "EMG_right_extensor", "L FCR", "AUX1", "EXG 2", "ECG"]
    entries = [{"label": label, "type": "EEG", "unit": "microvolts"} for label in labels]
    entries += [{"label": "X", "type": "EEG", "unit": "milliGs"}, {"label": "spare", "type": "AUX"}]
    kinds = ["eeg", "eeg", "emg", "emg", "other", "other", "other", "acc", "other"]
    sides = [None, None, "right", "left", *[None] * 5]
    assert roles("EEG", *entries) == list(zip(kinds, sides, strict=True))


def test_a_type_counts_if_it_tells_channels_apart_or_if_we_wrote_it():
    assert roles("", {"label": "acc", "type": "EMG"}, {"label": "C1", "type": "EMG"}) == [("acc", None), ("emg", None)]
    assert roles("", {"label": "acc", "type": "EMG"}, {"label": "b", "type": "Force"})[0] == ("emg", None)
    assert roles("EEG", {"label": "emg1", "type": "EEG"}, is_ours=True) == [("eeg", None)]


def test_opensignals_names_the_kind_as_the_sensor():
    entries = [{"label": "nSeq"}, {"label": "CH1", "sensor": "EMG"}]
    assert roles("00:07:80:4D:2E:76", *entries) == [("other", None), ("emg", None)]


@pytest.mark.parametrize(
    ("labels", "reason"),
    [(["left_emg", "right_acc", "right_gyro"], "EMG is on the left"), (["emg", "ch2", "ch3"], "among ch2, ch3")],
)
def test_muscle_and_movement_without_a_pair_say_why(labels, reason):
    rng = np.random.default_rng(0)
    arrays = {
        label: rng.standard_normal(2500) + ("emg" not in label) * 9 * sine(np.arange(2500) / 500) for label in labels
    }
    result = tremorscope.analyze(arrays, rate_hz=500)
    assert reason in " ".join(result.warnings)


def test_one_outlet_for_each_axis_is_one_sensor_live_in_the_tracker_and_from_the_recording(lsl, tmp_path):
    names = [f"Shimmer_1_Accel_LN_{axis}" for axis in "XYZ"]
    start_s = lsl.local_clock()
    valid = []
    feedback = tremorscope.Feedback(track="Shimmer_1_Accel_LN", on_track=lambda track: valid.extend(track.valid))
    with ExitStack() as stack:
        for name in names:
            stack.enter_context(Sender(lsl, name, 51.2, [name], start=start_s, unit="m/s^2"))
        *_, live = tremorscope.monitor("lsl", duration_s=8, record=tmp_path / "a.xdf", feedback=feedback)
    for result in (live, tremorscope.analyze(tmp_path / "a.xdf")):
        assert list(result.sensors) == ["Shimmer_1_Accel_LN"]
        assert result.sensors["Shimmer_1_Accel_LN"].rms == pytest.approx(1.5**0.5, rel=0.05)
    assert any(valid)
    assert len(tremorscope.info(tmp_path / "a.xdf")["streams"]) == 3


def test_a_simulated_patient_stays_marked_through_lsl_and_its_recording(tmp_path):
    with running("simulate", "parkinson", "--lsl"):
        done = cli("monitor", "lsl", "--duration", 3, "--jsonl", "-", "--record", tmp_path / "a.xdf", "--wait", 60)
    assert lines(done.stdout)[-1]["simulated"]
    assert "These data are simulated" in done.stderr
    assert tremorscope.info(tmp_path / "a.xdf")["simulated"]


def test_the_limit_of_outlets_is_that_of_one_computer():
    assert is_crowded(["a"] * 16)
    assert not is_crowded(["a"] * 15 + ["b"] * 15)


def test_a_recording_outlasts_the_reader_of_the_results(tmp_path):
    arguments = ["--speed", "max", "--duration", 60, "--hop", 1, "--record", tmp_path / "a.xdf", "--jsonl", "-"]
    with running("demo", *arguments) as process, closing(process.stderr):
        process.stdout.readline()
        process.stdout.close()
        assert "The recording goes on" in process.stderr.read()
        assert process.wait() == 0
    assert tremorscope.info(tmp_path / "a.xdf")["duration_s"] >= 60


@pytest.mark.parametrize(
    ("stated", "unit", "kind"), [("Accelerometer", "", "acc"), ("EEG", "g", "acc"), ("envelope", "uV", "envelope")]
)
def test_a_muscles_name_may_only_say_where_another_sensor_sits(stated, unit, kind):
    entries = [{"label": f"right_biceps_{axis}", "type": stated, "unit": unit} for axis in "xy"]
    assert roles("", *entries) == [(kind, "right")] * 2
