import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquire.events import Adjust, Chunk, Opened, Status
from tests.support import interleave, raw_emg, run_engine, sine, stream
from tremorscope import Settings, analyze


def bedside(seconds, lag_s=0.03, emg_hz=2048, seed=0, drift=1.003):
    """Raw EMG, and a jittered accelerometer that is off its nominal rate and lags the muscle."""
    rng = np.random.default_rng(seed)
    fast, slow = np.arange(seconds * emg_hz) / emg_hz, np.arange(int(seconds * 100 * drift)) / (100 * drift)
    return [
        (stream("emg", emg_hz, "emg"), fast, raw_emg(rng, sine(fast), emg_hz)),
        (
            stream("imu", 100, "acc"),
            slow + rng.normal(0, 0.002, len(slow)),
            sine(slow, lag_s=lag_s) + rng.normal(0, 0.1, len(slow)),
        ),
    ]


def lag_of(result):
    return result.pairs[0].phase_rad / (2 * np.pi * result.pairs[0].frequency_hz)


@pytest.mark.parametrize("emg_hz", [250, 1000, 2048, 4096])
def test_a_known_lag_is_read_within_2_ms_at_any_emg_rate(emg_hz):
    result = run_engine(interleave(bedside(30, emg_hz=emg_hz), np.arange(30)), every=False)
    assert result.pairs[0].significant
    assert lag_of(result) == pytest.approx(0.03, abs=0.002)


def test_a_known_lag_is_still_read_within_2_ms_after_an_hour_of_drift():
    result = run_engine(interleave(bedside(3600), np.arange(0, 3600, 5)), Settings(hop_s=1), every=False)
    assert result.streams["imu"].lost == 0
    assert lag_of(result) == pytest.approx(0.03, abs=0.002)


@settings(max_examples=10)
@given(st.lists(st.floats(0, 9), max_size=200).map(sorted))
def test_results_do_not_depend_on_the_chunking(cuts):
    tracks = bedside(9, emg_hz=500)
    whole, cut = run_engine(interleave(tracks, [])), run_engine(interleave(tracks, cuts))
    assert [(r.stop_s, r.streams) for r in whole] == [(r.stop_s, r.streams) for r in cut]
    assert [r.pairs[0].coherency or 0 for r in cut] == pytest.approx(
        [r.pairs[0].coherency or 0 for r in whole], rel=1e-6
    )


def test_row_23_coherence_is_withheld_until_there_are_enough_segments():
    results = run_engine(interleave(bedside(10), np.arange(10)))
    assert [r.stop_s for r in results[:3]] == [2, 2.25, 2.5]
    assert all(r.pairs[0].coherency is None and "segments" in r.pairs[0].withheld for r in results if r.stop_s < 5)
    assert results[-1].pairs[0].segments > 25
    assert results[-1].pairs[0].significant


def test_a_gap_lowers_the_degrees_of_freedom_and_is_not_filled():
    rng, times = np.random.default_rng(0), np.arange(3000) / 100
    data, kept = rng.standard_normal((3000, 2)), (times < 10) | (times >= 16)
    source = stream("s", 100, "a", "b")
    whole, holed = (run_engine(interleave([(source, times[k], data[k])], []), every=False) for k in (slice(None), kept))
    assert holed.streams["s"].lost == 600
    assert holed.pairs[0].segments <= whole.pairs[0].segments - 31
    assert holed.pairs[0].dof < 44


def test_a_stalled_stream_holds_up_no_other_and_a_late_one_joins():
    times = np.arange(2000) / 100
    first, late = stream("first", 100, "acc"), stream("late", 100, "gyro")
    piece = lambda source, start, stop: Chunk(source, times[start:stop], sine(times[start:stop])[:, None])  # noqa: E731
    events = [Opened(first), piece(first, 0, 600), Opened(late), piece(late, 600, 1200), piece(first, 600, 1200)]
    results = run_engine([*events, Status(first, "stalled"), piece(late, 1200, 2000)])
    assert list(results[0].sensors) == ["acc"]
    assert (results[-1].stop_s, results[-1].sensors["acc"].quality) == (20, "stalled")
    assert results[-1].sensors["gyro"].frequency_hz == pytest.approx(5.3, abs=0.05)


def test_the_window_can_be_shortened_and_emptied_while_running():
    events = list(interleave(bedside(20, emg_hz=500), np.arange(20)))
    shortened = run_engine([*events[:30], Adjust({"window_s": 8.0}), *events[30:]], every=False)
    assert shortened == run_engine(events, Settings(window_s=8), every=False)
    assert run_engine([*events[:-4], Adjust({}, reset=True), *events[-4:]], every=False).pairs[0].withheld


def test_a_slow_sensor_does_not_narrow_a_fast_one():
    fast, slow = np.arange(6000) / 200, np.arange(750) / 25
    result = analyze({"gyro": sine(fast, 16), "acc": sine(slow, 5)}, rate_hz={"gyro": 200, "acc": 25})
    assert [sensor.frequency_hz for sensor in result.sensors.values()] == pytest.approx([16, 5], abs=0.05)
    assert "12.5 Hz" in result.warnings[0]


def test_what_lies_above_the_band_does_not_alias_into_it():
    times = np.arange(30000) / 1000
    noise = np.random.default_rng(0).standard_normal(len(times))
    assert analyze({"acc": 50 * sine(times, 114) + noise}, rate_hz=1000).sensors["acc"].tremor is False


@pytest.mark.parametrize("form", ["rectified", "less its mean", "smoothed", "slow"])
def test_emg_that_is_already_rectified_is_noticed_and_still_read(form):
    rate_hz = 100 if form == "slow" else 1000
    times = np.arange(30 * rate_hz) / rate_hz
    emg = np.abs((1 + 0.8 * sine(times)) * np.random.default_rng(0).standard_normal(len(times)))
    emg = {"less its mean": emg - emg.mean(), "smoothed": np.convolve(emg - emg.mean(), np.hanning(61), "same")}.get(
        form, emg
    )
    result = analyze({"emg": emg, "acc": sine(times, lag_s=0.02)}, rate_hz=rate_hz)
    assert result.sensors["emg"].kind == "envelope"
    assert "already rectified" in result.warnings[0]
    assert lag_of(result) == pytest.approx(0.02, abs=0.002)


def test_raw_emg_under_offset_movement_and_mains_is_demodulated():
    times = np.arange(30000) / 1000
    emg = (
        raw_emg(np.random.default_rng(0), sine(times), 1000)
        + 30000
        + 500 * sine(times, 3)
        + 2000 * sine(times, 50.05)
        + 500 * sine(times, 150.15)
    )
    sensor = analyze({"emg": emg}, rate_hz=1000).sensors["emg"]
    assert (sensor.kind, sensor.quality) == ("emg", "mains hum")
    clean = analyze({"emg": raw_emg(np.random.default_rng(0), sine(times), 1000)}, rate_hz=1000).sensors["emg"]
    assert sensor.rms == pytest.approx(clean.rms, rel=0.08)
    assert sensor.frequency_hz == pytest.approx(5.3, abs=0.05)


def test_raw_emg_that_is_too_slow_is_withheld_with_the_remedy():
    times = np.arange(3000) / 100
    result = analyze({"flexor": np.random.default_rng(0).standard_normal(3000), "acc": sine(times)}, rate_hz=100)
    assert result.sensors["flexor"].tremor is None
    assert "flexor=envelope" in result.warnings[0]
    assert result.sensors["acc"].tremor
