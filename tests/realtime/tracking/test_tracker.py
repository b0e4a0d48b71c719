import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquire.events import Chunk, Stream
from realtime.tracking.tracker import Track, Tracker
from tests.support import raw_emg, sine

TIMES = np.arange(10_000) / 1000


def track(samples, times=TIMES, cuts=(), band_hz=(2, 20), **options):
    """The whole track of samples at 1000 Hz."""
    rows = samples.reshape(len(samples), -1)
    tracker = Tracker(1000, dict.fromkeys(range(rows.shape[1]), 1.0), band_hz, **options)
    pieces = np.split(np.arange(len(rows)), cuts)
    parts = [tracker.push(Chunk(Stream("s", 1000), times[piece], rows[piece])) for piece in pieces]
    return Track(*map(np.concatenate, zip(*parts, strict=True)))


def phase_error_rad(found, frequency_hz):
    """Against a cosine."""
    return np.angle(np.exp(1j * (found.phase_rad - 2 * np.pi * frequency_hz * found.time_s)))


def test_phase_is_0_at_the_positive_peak_under_gravity_on_any_axis():
    found = track(np.outer(np.cos(2 * np.pi * 6.3 * TIMES), [0, 1.6, -1.2]) + np.array([0, 0, 9.8]))
    later = found.time_s > 3
    assert (len(found.time_s), found.valid[later].all()) == (1000, True)
    assert np.degrees(np.abs(phase_error_rad(found, 6.3)[later])).max() < 2
    np.testing.assert_allclose(found.amplitude[later], 2, rtol=0.01)
    np.testing.assert_allclose(found.frequency_hz[later], 6.3, atol=0.005)


def test_nothing_is_valid_for_two_seconds_and_the_frequency_starts_from_the_beat():
    found = track(sine(TIMES[:3000]))
    assert np.flatnonzero(found.valid)[0] == 200
    assert not np.any([found.amplitude[:200], found.frequency_hz[:200], found.phase_rad[:200]])
    np.testing.assert_allclose(found.frequency_hz[200:], 5.3, atol=0.06)


def test_raw_emg_is_tracked_by_its_envelope():
    emg = raw_emg(np.random.default_rng(0), np.cos(2 * np.pi * 5 * TIMES), 1000)
    found = track(emg + 500, raw_emg=True)
    assert found.valid[300:].mean() > 0.8
    assert abs(np.angle(np.exp(1j * phase_error_rad(found, 5)[found.valid]).mean())) < 0.1


def test_only_a_rhythm_within_the_band_is_tracked():
    assert not track(sine(TIMES[:4000]), band_hz=(8, 20)).valid.any()


def test_the_phase_does_not_jump_when_the_axis_turns():
    angle = -np.pi / 2 * TIMES / 10  # the largest component changes its sign half way
    found = track(np.cos(2 * np.pi * 5 * TIMES)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)]))
    assert np.abs(phase_error_rad(found, 5)[250:]).max() < 0.05


def test_it_is_not_valid_soon_after_the_tremor_ends_or_at_a_nan():
    samples = sine(TIMES) * (TIMES < 8) + np.random.default_rng(0).normal(0, 0.1, len(TIMES))
    samples[4000] = np.nan
    found = track(samples)
    assert [found.valid[index] for index in (390, 400, 790)] == [True, False, True]
    assert not found.valid[870:].any()
    assert not found.amplitude[~found.valid].any()


@pytest.mark.parametrize(("jump_s", "valid_count"), [(0.5, 400), (0.7, 200), (-3, 200)])
def test_it_starts_afresh_after_a_jump_in_time(jump_s, valid_count):
    found = track(sine(TIMES[:6000]), times=TIMES + jump_s * (TIMES >= 3), cuts=[3000])
    assert found.valid.sum() == valid_count


@settings(max_examples=3)
@given(st.lists(st.integers(1, 4999), max_size=100, unique=True).map(sorted))
def test_the_track_is_causal_whatever_the_chunking(cuts):
    samples = sine(TIMES) + np.random.default_rng(0).normal(0, 0.3, len(TIMES))
    first_half = track(samples[:5000], cuts=cuts)
    np.testing.assert_allclose(np.array(first_half), np.array(track(samples[:6000]))[:, :500], atol=1e-9)
