from typing import NamedTuple

import numpy as np
import pytest

from acquire.timing.sample_clock import SampleClock


class Timed(NamedTuple):
    times: np.ndarray
    positions: np.ndarray
    lost: int
    runs: int
    rate_hz: float


def push(clock, stamps):
    """The samples are their own stamps."""
    return clock.push(stamps, stamps[:, None])


def timed(stamps, rate_hz, cuts=(), uneven=False):
    """What a clock makes of the stamps when they come in chunks that are cut at `cuts`."""
    clock = SampleClock(rate_hz, uneven=uneven)
    blocks = []
    for part in np.split(stamps, cuts):
        blocks += push(clock, part)
    blocks += clock.flush()
    np.testing.assert_array_equal(np.concatenate([block.data[:, 0] for block in blocks]), stamps)
    return Timed(
        times=np.concatenate([block.times for block in blocks]),
        positions=np.concatenate([block.position for block in blocks]),
        lost=sum(block.lost for block in blocks),
        runs=sum(block.starts_run for block in blocks),
        rate_hz=blocks[-1].rate_hz,
    )


def in_batches(truth, size, spacing_s=1e-6):
    """Stamps that are made when each batch is complete."""
    index = np.arange(len(truth))
    last_of_batch = np.minimum(index // size * size + size - 1, len(truth) - 1)
    return truth[last_of_batch] + spacing_s * (index % size)


def test_jitter_and_a_rate_off_nominal_are_fitted_away():
    truth = np.arange(30000) / 100.3
    stamps = truth + np.random.default_rng(0).normal(0, 0.002, len(truth))
    result = timed(stamps, 100, cuts=range(500, 30000, 500))
    assert (result.lost, result.runs) == (0, 1)
    assert np.abs(result.times - truth)[500:].max() < 0.0006
    assert result.rate_hz == pytest.approx(100.3, abs=0.002)


@pytest.mark.parametrize("is_declared", [True, False])
@pytest.mark.parametrize(("rate_hz", "size"), [(256, 9), (250, 125)], ids=["radio packets", "USB adapter"])
def test_batches_are_neither_loss_nor_a_faster_rate(rate_hz, size, is_declared):
    truth = np.arange(9000) / rate_hz
    result = timed(in_batches(truth, size), rate_hz if is_declared else 0)
    assert (result.lost, result.runs) == (0, 1)
    assert np.abs(result.times - truth).max() < 0.001


def test_a_sender_that_hangs_and_catches_up_loses_nothing():
    truth = np.arange(2000) / 100
    result = timed(np.where((truth > 8) & (truth < 9.5), 9.5, truth), 100)
    assert result.lost == 0
    assert np.abs(result.times - truth).max() < 0.001


@pytest.mark.parametrize(("missing", "jitter_s", "runs"), [(1, 0, 1), (20, 0, 2), (20, 0.002, 2), (300, 0.001, 2)])
def test_lost_samples_are_counted_and_leave_their_gap(missing, jitter_s, runs):
    truth = np.delete(np.arange(3000) / 100, slice(1210, 1210 + missing))
    result = timed(truth + np.random.default_rng(1).normal(0, jitter_s, len(truth)), 100)
    assert (result.lost, result.runs) == (missing, runs)
    assert np.abs(result.times - truth).max() < 0.002


@pytest.mark.parametrize(
    ("uneven", "step_ms", "runs"),
    [(False, 31, 1), (False, 33, 2), (False, 150, 2), (True, 49, 1), (True, 51, 2), (True, 150, 2)],
)
@pytest.mark.parametrize("first_missing", [2500, 2600], ids=["between blocks", "within a block"])
def test_holes_are_bridged_up_to_32_ms_and_in_uneven_streams_up_to_50_ms(uneven, step_ms, runs, first_missing):
    truth = np.delete(np.arange(4000) / 1000, slice(first_missing, first_missing + step_ms - 1))
    result = timed(truth, 1000, uneven=uneven)
    assert (result.lost, result.runs) == (step_ms - 1, runs)
    assert np.abs(result.times - truth).max() < 1e-9


def test_positions_skip_the_samples_of_a_bridged_hole():
    numbers = np.delete(np.arange(400), [310, 311])
    assert timed(numbers / 100, 100).positions.tolist() == numbers.tolist()


def test_a_rate_that_changes_is_followed():
    truth = np.cumsum(np.repeat([1 / 100, 1 / 125], 2000))
    assert np.abs(timed(truth, 100).times - truth)[2200:].max() < 1e-4


def test_a_wrong_declared_rate_is_measured_from_five_stamps_on():
    assert timed(np.arange(4) / 80, 100).rate_hz == pytest.approx(100, rel=0.001)
    assert timed(np.arange(5) / 80, 100).rate_hz == pytest.approx(80)


@pytest.mark.parametrize("uneven", [False, True])
def test_after_a_reset_time_goes_on_a_second_later_and_nothing_counts_as_lost(uneven):
    result = timed(np.concatenate([50 + np.arange(510) / 100, np.arange(500) / 100]), 100, [700], uneven)
    assert (result.lost, result.runs) == (0, 2)
    assert np.diff(result.times) == pytest.approx([0.01] * 509 + [1.0] + [0.01] * 499)


def test_a_flush_ends_the_run_and_resets_are_counted():
    clock = SampleClock(100)
    starts = []
    for start_s in (50, 53, 0):
        blocks = push(clock, start_s + np.arange(300) / 100) + clock.flush()
        starts.append((blocks[0].starts_run, blocks[0].lost, clock.resets))
    assert starts == [(True, 0, 0), (True, 0, 0), (True, 0, 1)]


def test_it_learns_for_2_s_and_then_releases_quarter_seconds():
    clock = SampleClock(128)
    stamps = np.arange(300) / 128
    assert push(clock, stamps[:256]) == []
    assert [len(block.times) for block in push(clock, stamps[256:257])] == [32] * 8
    assert push(clock, stamps[257:288]) == []
    assert len(push(clock, stamps[288:289])) == 1


def test_a_block_with_a_late_stamp_waits_0_6_s_beyond_its_end():
    clock = SampleClock(128)
    stamps = np.arange(400) / 128
    stamps[270] += 0.004
    assert len(push(clock, stamps[:365])) == 8
    assert push(clock, stamps[365:366])


@pytest.mark.parametrize(("rate_hz", "uneven"), [(100, True), (0, False)], ids=["declared", "found"])
def test_uneven_stamps_are_taken_as_they_are(rate_hz, uneven):
    stamps = np.cumsum(np.random.default_rng(0).uniform(0.005, 0.015, 500))
    result = timed(stamps, rate_hz, uneven=uneven)
    assert (result.lost, result.runs) == (0, 1)
    assert result.times == pytest.approx(stamps, abs=1e-9)
    assert result.positions == pytest.approx((stamps - stamps[0]) * result.rate_hz, abs=1e-6)
    assert result.rate_hz == pytest.approx(100, rel=1e-9 if uneven else 0.05)


@pytest.mark.parametrize(("step_s", "lost", "runs"), [(0.17, 0, 1), (0.18, 1, 2)])
def test_a_slow_uneven_stream_loses_a_sample_in_a_step_of_1_75_periods(step_s, lost, runs):
    result = timed(np.cumsum([0.1] * 5 + [step_s] + [0.1] * 5), 10, uneven=True)
    assert (result.lost, result.runs) == (lost, runs)


def test_repeated_and_disordered_uneven_stamps_are_made_to_rise():
    result = timed(np.array([0, 0.1, 0.1, 0.1, 0.05, 0.2]), 10, uneven=True)
    assert result.times == pytest.approx([0, 0.1, 0.1001, 0.1002, 0.1003, 0.2])


@pytest.mark.parametrize(("batch_size", "missing"), [(1, 0), (1, 2), (2, 11), (3, 0), (4, 58), (5, 99)])
def test_times_do_not_depend_on_the_chunking(batch_size, missing):
    rng = np.random.default_rng(missing)
    with_loss = np.delete(in_batches(np.arange(1200) / 100.2, batch_size), slice(700, 700 + missing))
    stamps = with_loss + rng.normal(0, 0.001, len(with_loss))
    cuts = np.sort(rng.integers(1, len(stamps), 80))
    np.testing.assert_array_equal(timed(stamps, 100, cuts).times, timed(stamps, 100).times)


def test_a_sample_a_day_does_not_break_the_fit():
    assert timed(np.array([0.0]), 1 / 86400).times.tolist() == pytest.approx([0.0], abs=1e-6)
