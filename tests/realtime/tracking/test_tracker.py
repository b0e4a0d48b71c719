import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquire.events import Chunk
from realtime.tracking.track import Track
from realtime.tracking.tracker import Tracker
from tests.support import raw_emg, sine, stream
from tremorscope import Settings

TIMES = np.arange(10_000) / 1000


def track(samples, times=TIMES, cuts=(), band_hz=(2, 20), kind="acc", axis=None, declared_hz=1000):
    """The whole track of one or three axes."""
    rows = samples.reshape(len(samples), -1)
    source = stream("s", declared_hz, *([kind] if rows.shape[1] == 1 else [f"{kind}_{axis}" for axis in "xyz"]))
    tracker = Tracker(source, range(rows.shape[1]), Settings(band_hz=band_hz))
    if axis:
        tracker.fix_axis(np.array(axis, float))
    pieces = np.split(np.arange(len(rows)), cuts)
    return Track.joined([tracker.push(Chunk(source, times[piece], rows[piece])) for piece in pieces])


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
    assert np.flatnonzero(found.valid)[0] == 210
    assert not np.any([found.amplitude[:200], found.frequency_hz[:200], found.phase_rad[:200]])
    np.testing.assert_allclose(found.frequency_hz[210:], 5.3, atol=0.06)


def test_raw_emg_is_tracked_by_its_envelope():
    emg = raw_emg(np.random.default_rng(0), np.cos(2 * np.pi * 5 * TIMES), 1000)
    found = track(emg + 500, kind="emg")
    assert found.valid[300:].mean() > 0.8
    assert abs(np.angle(np.exp(1j * phase_error_rad(found, 5)[found.valid]).mean())) < 0.1


def test_only_a_rhythm_within_the_band_is_tracked():
    assert not track(sine(TIMES[:4000]), band_hz=(8, 20)).valid.any()


def test_the_phase_does_not_jump_when_the_axis_turns():
    angle = -np.pi / 2 * TIMES / 10  # the largest component changes its sign half way
    found = track(np.cos(2 * np.pi * 5 * TIMES)[:, None] * np.column_stack([np.cos(angle), np.sin(angle), 0 * angle]))
    assert np.abs(phase_error_rad(found, 5)[250:]).max() < 0.05


def test_it_is_not_valid_soon_after_the_tremor_ends_or_at_a_nan():
    samples = sine(TIMES) * (TIMES < 8) + np.random.default_rng(0).normal(0, 0.1, len(TIMES))
    samples[4000] = np.nan
    found = track(samples)
    assert [found.valid[index] for index in (390, 400, 790)] == [True, False, True]
    assert not found.valid[870:].any()
    assert not found.amplitude[~found.valid].any()


@pytest.mark.parametrize("jump_s", [1.5, -3])
def test_it_starts_afresh_after_a_jump_in_time(jump_s):
    found = track(sine(TIMES[:6000]), times=TIMES + jump_s * (TIMES >= 3))
    assert np.flatnonzero(np.diff(found.valid)).tolist() == [209, 299, 509]


@pytest.mark.parametrize("lost", [1, 4, 12, 48])
def test_lost_samples_are_bridged_rightly_and_it_is_soon_valid_again(lost):
    times = np.delete(TIMES[::10], range(400, 400 + lost))
    found = track(np.cos(2 * np.pi * 5 * times), times, declared_hz=100)
    assert np.degrees(np.abs(phase_error_rad(found, 5)[found.valid])).max() < 5
    assert found.valid[470:].all()


@pytest.mark.parametrize("declared_hz", [0, 100, 1000])
def test_the_frequency_is_by_the_stamps_whatever_rate_is_declared(declared_hz):
    times = np.arange(640) / 80
    found = track(np.cos(2 * np.pi * 5 * times), times, declared_hz=declared_hz)
    assert found.valid[-200:].all()
    assert found.frequency_hz[-200:] == pytest.approx(np.full(200, 5), abs=0.01)


def test_a_fixed_axis_decides_the_sign_and_the_size():
    found = track(np.outer(np.cos(2 * np.pi * 5 * TIMES), [3, 0, 4]), axis=[-2, 0, 0])
    assert found.amplitude[-1] == pytest.approx(3, rel=0.02)
    assert abs(phase_error_rad(found, 5)[-1]) == pytest.approx(np.pi, abs=0.05)


def frequencies_after_change(later_hz, later_size):
    """The valid ones from 2.5 s after a tremor of 5 Hz gives way to another rhythm."""
    times = np.arange(1600) / 100
    samples = np.where(times < 10, sine(times, 5), later_size * sine(times, later_hz))
    found = track(samples + np.random.default_rng(0).normal(0, 0.002, 1600), times, declared_hz=100)
    return found.frequency_hz[1250:][found.valid[1250:]]


@pytest.mark.parametrize(("later_hz", "later_size"), [(5.3, 0.05), (5.8, 0.2), (7.5, 0.5), (3, 1), (10, 1), (13, 3)])
def test_it_follows_a_real_change(later_hz, later_size):
    assert frequencies_after_change(later_hz, later_size) == pytest.approx(np.full(350, later_hz), abs=0.1)


@pytest.mark.parametrize(("later_hz", "later_size"), [(17.5, 0.1), (10, 0.4), (5.8, 0.02)])
def test_a_small_other_rhythm_or_a_harmonic_does_not_fill_a_pause(later_hz, later_size):
    assert not len(frequencies_after_change(later_hz, later_size))


def test_a_strong_harmonic_is_traced_to_its_fundamental():
    assert track(sine(TIMES, 10) + 0.3 * sine(TIMES, 5)).frequency_hz[-1] == pytest.approx(5, abs=0.01)


def test_the_sideband_of_regular_holes_is_no_fundamental():
    times = np.arange(800) / 100
    samples = np.where((times > 3) & (times * 3.5 % 1 < 0.25), np.nan, np.cos(2 * np.pi * 7 * times))
    found = track(samples, times, declared_hz=100)
    assert np.degrees(np.abs(phase_error_rad(found, 7)[found.valid])).max() < 30


def test_emg_that_is_already_rectified_is_tracked_as_the_window_reads_it():
    envelope = 50 + 30 * np.cos(2 * np.pi * 5 * TIMES) + np.random.default_rng(0).normal(0, 0.1, len(TIMES))
    assert track(envelope, kind="emg").amplitude[-1] == pytest.approx(30, rel=0.02)


def test_emg_under_a_stimulator_is_not_tracked():
    emg = raw_emg(np.random.default_rng(0), np.cos(2 * np.pi * 5 * TIMES), 1000)
    assert not track(emg + 100 * sine(TIMES, 130), kind="emg").valid[250:].any()


@settings(max_examples=3)
@given(st.lists(st.integers(1, 4999), max_size=100, unique=True).map(sorted))
def test_the_track_is_causal_whatever_the_chunking(cuts):
    samples = sine(TIMES) + np.random.default_rng(0).normal(0, 0.3, len(TIMES))
    first_half = track(samples[:5000], cuts=cuts)
    np.testing.assert_allclose(np.array(first_half), np.array(track(samples[:6000]))[:, :500], atol=1e-9)
