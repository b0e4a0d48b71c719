import edfio
import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.events import Channel, Stream
from drivers.export import write_recording
from tests.drivers.export.recordings import Stamped, marker
from tests.support import sine, stream


def track(source, duration_s=2):
    stamps = np.arange(round(duration_s * source.rate_hz)) / source.rate_hz
    return source, stamps, np.column_stack([sine(stamps)] * len(source.channels))


def written(folder, *tracks, duration_s=2, **fields):
    warnings = write_recording(Stamped(*tracks, duration_s=duration_s, **fields), folder / "a.edf")
    return edfio.read_edf((folder / "a.edf").read_bytes()), warnings


def test_samples_and_markers_come_back(tmp_path):
    markers = [marker(0.1234567, "rest", 1.25), marker(1.5, "cough")]
    edf, warnings = written(tmp_path, track(stream("s", 100, "acc (g)")), markers=markers, simulated=True)
    (signal,) = edf.signals
    assert (signal.label, signal.physical_dimension, signal.sampling_frequency) == ("acc", "g", 100)
    np.testing.assert_allclose(signal.data, sine(np.arange(200) / 100), atol=1e-4)
    assert edf.annotations == ((0.1234567, 1.25, "rest"), (1.5, None, "cough"))
    assert (edf.recording.additional, warnings) == (("simulated",), [])


def test_names_are_cut_to_distinct_ascii_labels_and_kept_whole_beside_them(tmp_path):
    channel = Channel("", "extensor carpi radiális €", "emg", "µV", "left")
    edf, _ = written(tmp_path, track(Stream("s", 100, (channel, channel))))
    assert edf.labels == ("extenso~dialis _", "extenso~dia~2")
    assert edf.signals[1].transducer_type == "emg/left/extensor carpi radialis _"
    assert edf.signals[1].physical_dimension == "uV"


@pytest.mark.parametrize(
    ("rate_hz", "record_s", "warnings"),
    [(50.5, 2, []), (2000 / 13.5, 1.35, []), (100.2, 5, []), (100.37, 1, ["s was resampled to an even 101 Hz."])],
)
def test_a_record_is_as_long_as_the_rate_needs(tmp_path, rate_hz, record_s, warnings):
    edf, found = written(tmp_path, track(stream("s", rate_hz, "a")))
    assert (edf.data_record_duration, found) == (record_s, warnings)


def test_the_last_record_is_filled_and_a_gap_names_its_signals(tmp_path):
    tracks = track(stream("whole", 100, "a"), 3), track(stream("short", 50, "b", "c"), 2.2)
    edf, _ = written(tmp_path, *tracks, duration_s=2.2)
    assert edf.annotations == ((2.2, 0.8, "BAD_gap in signals 2-3"),)


@pytest.mark.parametrize(
    ("suffix", "spike", "warnings"),
    [(".edf", 17000, ["The 16 bits of EDF are coarse for a. BDF has 24."]), (".edf", 16000, []), (".BDF", 17000, [])],
)
def test_a_spike_that_leaves_too_few_levels_gets_a_warning(tmp_path, suffix, spike, warnings):
    data = np.column_stack([[spike, *range(99)], np.ones(100)])
    recording = Stamped((stream("s", 100, "a", "flat"), np.arange(100) / 100, data), duration_s=1)
    assert write_recording(recording, tmp_path / f"a{suffix}") == warnings


def test_a_value_too_large_for_the_header_is_refused_and_leaves_no_file(tmp_path):
    with pytest.raises(TremorscopeError, match='"a" does not fit into EDF'):
        written(tmp_path, (stream("s", 10, "a"), [0, 0.1, 0.2], [0, 1, 123456789012]))
    assert not list(tmp_path.iterdir())
