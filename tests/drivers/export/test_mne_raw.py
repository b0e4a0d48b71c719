import numpy as np
import pytest

from drivers.export.mne_raw import to_raw
from tests.drivers.export.recordings import Stamped, marker
from tests.support import sine, stream


def test_eeg_and_emg_are_in_volts_and_other_channels_keep_their_unit_in_the_name():
    source = stream("s", 10, "C3 (uV)", "emg (mV)", "acc (g)", "knob (mV)", "flexor")
    raw = to_raw(Stamped((source, np.arange(10) / 10, np.full((10, 5), 2)), duration_s=1, simulated=True))
    assert raw.ch_names == ["C3", "emg", "acc (g)", "knob (mV)", "flexor"]
    assert raw.get_channel_types() == ["eeg", "emg", "misc", "misc", "misc"]
    assert raw.get_data()[:, 0] == pytest.approx([2e-6, 2e-3, 2, 2, 2])
    assert raw.info["description"] == "simulated"


def test_a_slow_stream_is_raised_to_the_fast_rate_and_a_shared_gap_is_annotated_once():
    slow = np.arange(100) / 100
    fast = np.arange(400) / 400
    tracks = (stream("slow", 100, "a"), slow, sine(slow)), (stream("fast", 400, "b"), fast, sine(fast))
    raw = to_raw(Stamped(*tracks, duration_s=1.5, markers=[marker(0.25, "cough")]))
    assert (raw.info["sfreq"], raw.n_times) == (400, 600)
    np.testing.assert_allclose(raw.get_data()[0, :380], sine(fast[:380]), atol=1e-3)
    found = [(note["onset"], note["duration"], note["description"]) for note in raw.annotations]
    assert found == [(0.25, 0, "cough"), (1, 0.5, "BAD_gap")]
