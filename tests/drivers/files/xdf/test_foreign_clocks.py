from drivers.files.xdf.foreign_clocks import Span, shifts_to_one_clock
from tests.support import stream

IMU, EMG, EEG, MARKS = stream("imu", 100, "acc"), stream("emg", 1000, "emg"), stream("eeg", 250, "C3"), stream("m", 0)


def test_streams_and_markers_in_unix_time_get_one_shift():
    spans = {
        IMU: Span(500, 560),
        EMG: Span(1.7e9, 1.7e9 + 60),
        EEG: Span(1.7e9 + 2, 1.7e9 + 60),
        MARKS: Span(1.7e9 + 9, 1.7e9 + 9),
    }
    assert shifts_to_one_clock(spans) == dict.fromkeys([EMG, EEG, MARKS], 500 - 1.7e9)


def test_a_stream_that_merely_starts_late_is_not_shifted():
    assert shifts_to_one_clock({IMU: Span(500, 560), EMG: Span(1500, 1560)}) == {}
