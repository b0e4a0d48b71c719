import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquire.ring_buffer import RingBuffer
from acquire.timing.sample_clock import SampleClock


def timed(stamps, rate_hz, cuts=()):
    clock = SampleClock(rate_hz)
    blocks = [block for part in np.split(stamps, cuts) if len(part) for block in clock.push(part, part[:, None])]
    blocks += clock.flush()
    return np.concatenate([b.times for b in blocks]), sum(b.lost for b in blocks), sum(b.starts_run for b in blocks)


def lumps(truth, size, spacing_s=1e-6):
    """Stamped when each lump arrives."""
    index = np.arange(len(truth))
    return truth[np.minimum(index // size * size + size - 1, len(truth) - 1)] + spacing_s * (index % size)


def test_jitter_and_a_rate_off_nominal_are_fitted_away():
    truth = np.arange(30000) / 100.3
    times, lost, runs = timed(truth + np.random.default_rng(0).normal(0, 0.002, len(truth)), 100)
    assert (lost, runs) == (0, 1)
    assert np.abs(times - truth)[500:].max() < 0.0006


@pytest.mark.parametrize(("rate_hz", "size"), [(256, 9), (250, 125)], ids=["row 8", "row 16"])
def test_bursts_are_neither_loss_nor_a_faster_rate(rate_hz, size):
    truth = np.arange(size * 9000 // size) / rate_hz
    times, lost, runs = timed(lumps(truth, size), rate_hz)
    assert (lost, runs) == (0, 1)
    assert np.abs(times - truth).max() < 0.001


def test_a_sender_that_hangs_and_catches_up_loses_nothing():
    truth = np.arange(2000) / 100
    times, lost, _ = timed(np.where((truth > 8) & (truth < 9.5), 9.5, truth), 100)
    assert lost == 0
    assert np.abs(times - truth).max() < 0.001


@pytest.mark.parametrize(("missing", "jitter_s", "runs"), [(1, 0, 1), (20, 0, 2), (20, 0.002, 2), (300, 0.001, 2)])
def test_lost_samples_are_counted_and_leave_their_gap(missing, jitter_s, runs):
    truth = np.delete(np.arange(3000) / 100, slice(1210, 1210 + missing))
    times, lost, found_runs = timed(truth + np.random.default_rng(1).normal(0, jitter_s, len(truth)), 100)
    assert (lost, found_runs) == (missing, runs)
    assert np.abs(times - truth).max() < 0.002


def test_a_rate_that_changes_is_followed():
    truth = np.cumsum(np.repeat([1 / 100, 1 / 125], 2000))
    times, _, _ = timed(truth, 100)
    assert np.abs(times - truth)[2200:].max() < 1e-4


def test_time_goes_on_after_the_clock_is_reset():
    times, _, runs = timed(np.concatenate([50 + np.arange(500) / 100, np.arange(500) / 100]), 100)
    assert runs == 2
    assert np.all(np.diff(times) > 0)


@given(st.lists(st.integers(1, 1900), max_size=60).map(sorted), st.integers(0, 99))
def test_times_do_not_depend_on_the_chunking(cuts, seed):
    rng = np.random.default_rng(seed)
    stamps = np.delete(lumps(np.arange(2000) / 100.2, 1 + seed % 5), slice(700, 700 + seed)) + rng.normal(
        0, 0.001, 2000 - seed
    )
    np.testing.assert_array_equal(timed(stamps, 100, cuts)[0], timed(stamps, 100)[0])


def test_ring_keeps_the_newest_rows_and_reads_nan_elsewhere():
    ring = RingBuffer(4, 1)
    ring.append(np.arange(6.0)[:, None])
    ring.write(7, np.array([[7.0]]))
    np.testing.assert_array_equal(ring.read(2, 9)[:, 0], [np.nan, np.nan, 4, 5, np.nan, 7, np.nan])


def test_a_sample_a_day_does_not_break_the_line():
    clock = SampleClock(1 / 86400)
    blocks = clock.push(np.array([0.0]), np.zeros((1, 1))) + clock.flush()
    assert [block.times.tolist() for block in blocks] == [pytest.approx([0.0], abs=1e-6)]
