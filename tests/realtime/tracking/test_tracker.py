import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquire.events import Chunk
from benchmarks.validation import bedside
from realtime.tracking.threshold_events import EventDetector
from realtime.tracking.tracker import Tracker
from tests.support import raw_emg, sine, stream
from tremormath.rhythm.clinical import half_width_power, stability_index
from tremorscope import analyze

TIMES = np.arange(10_000) / 1000


def test_phase_error_is_under_10_degrees_and_a_step_shows_within_three_cycles():
    rng = np.random.default_rng(0)
    found = bedside.wandering_rhythm(rng, 5)
    assert np.mean(found["phase error (°) ±"]) < 10
    assert np.mean(found["valid"]) > 0.98
    assert 0 < max(bedside.amplitude_step(rng, 20)["cycles ±"]) < 3
    assert np.mean(bedside.no_rhythm(rng, 10)["valid"]) < 0.05


def test_phase_is_0_at_the_positive_peak_under_gravity_on_any_axis():
    found = bedside.track(np.outer(np.cos(2 * np.pi * 6.3 * TIMES), [0, 1.6, -1.2]) + np.array([0, 0, 9.8]), 1000)
    later = found.time_s > 3
    assert (len(found.time_s), found.valid[later].all()) == (1000, True)
    assert bedside.apart_deg(found.phase_rad, 2 * np.pi * 6.3 * found.time_s)[later].max() < 2
    np.testing.assert_allclose([found.amplitude[later] / 2, found.frequency_hz[later] / 6.3], 1, atol=0.01)


def test_raw_emg_is_tracked_by_its_envelope():
    found = bedside.track(
        raw_emg(np.random.default_rng(0), np.cos(2 * np.pi * 5 * TIMES), 1000) + 500, 1000, raw_emg=True
    )
    assert found.valid[300:].mean() > 0.8
    assert abs(np.angle(np.exp(1j * (found.phase_rad - 2 * np.pi * 5 * found.time_s))[found.valid].mean())) < 0.1


def test_it_is_not_valid_soon_after_the_tremor_ends_or_at_a_nan():
    samples = sine(TIMES) * (TIMES < 8) + np.random.default_rng(0).normal(0, 0.1, len(TIMES))
    samples[4000] = np.nan
    found = bedside.track(samples, 1000)
    assert [found.valid[index] for index in (390, 400, 790)] == [True, False, True]
    assert not found.valid[870:].any()


@given(st.lists(st.integers(1, 4999), max_size=100, unique=True).map(sorted))
def test_the_track_is_causal_whatever_the_chunking(cuts):
    samples = (sine(TIMES) + np.random.default_rng(0).normal(0, 0.3, len(TIMES)))[:, None]
    tracker, source = Tracker(1000, {0: 1.0}, (2, 20)), stream("s", 1000, "acc")
    parts = [
        tracker.push(Chunk(source, t, x))
        for t, x in zip(np.split(TIMES[:5000], cuts), np.split(samples[:5000], cuts), strict=True)
    ]
    np.testing.assert_allclose(
        np.hstack([np.array(part) for part in parts]), np.array(bedside.track(samples, 1000))[:, :500], atol=1e-9
    )


def test_a_threshold_has_hysteresis():
    crossings = EventDetector({"acc": 1.0})
    events = [
        e
        for time_s, rms in enumerate([0.9, 1.1, 0.95, 1.05, 0.85, 0.7, 0.95])
        for e in crossings.of_amplitude("acc", rms, time_s)
    ]
    assert [(event.name, event.time_s) for event in events] == [("above_threshold", 1), ("below_threshold", 5)]


def test_a_pure_tone_at_50_hz_is_stable_and_a_wandering_one_less_so():
    assert analyze({"acc": sine(np.arange(1500) / 50, 5.9)}, rate_hz=50).sensors["acc"].stability_index < 0.04
    assert stability_index(np.cos(bedside.wandering(np.random.default_rng(0))), 100, 5) > 0.08


def test_half_width_power_of_a_gaussian_peak():
    spectrum = np.exp(-0.5 * (np.arange(200) * 0.1 - 8) ** 2)
    assert half_width_power(spectrum, 0.1, 8) == pytest.approx(0.761 * np.sqrt(2 * np.pi), rel=0.005)
