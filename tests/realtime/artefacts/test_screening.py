import numpy as np
import pytest

from acquire.channels.labels import describe
from realtime.artefacts.names import artefact_names
from realtime.artefacts.screening import Screening
from tests.realtime.inputs import block, noise
from tests.support import sine

AXES = [f"acc_{axis} (m/s^2)" for axis in "xyz"]
TIMES = np.arange(400) / 100
HAND = [0, 0, 9.81] + np.outer(sine(TIMES), [1, 0.3, 0.3]) + 0.02 * noise(0, (400, 3))


class Screened:
    """All of the samples after screening, in blocks of a quarter of a second."""

    def __init__(self, samples, labels=AXES, rate_hz=100):
        screening = Screening([describe(label) for label in labels], np.ones(len(labels)), band_top_hz=20)
        length = rate_hz // 4
        self.blocks = []
        for start in range(0, len(samples), length):
            self.blocks += screening.push(block(samples[start : start + length], rate_hz, start / rate_hz))
        self.blocks += screening.flush()
        self.data = np.concatenate([marked.usable_data() for marked in self.blocks])
        self.made_up = sum(marked.made_up for marked in self.blocks)
        self.names = [artefact_names(bits) for bits in np.bitwise_or.reduce([each.artefacts for each in self.blocks])]


def changed(samples, rows, value):
    samples = samples.copy()
    samples[rows] = value
    return samples


def test_clean_samples_pass_unchanged():
    screened = Screened(HAND)
    np.testing.assert_array_equal(screened.data, HAND)
    assert (screened.names, screened.made_up) == ([(), (), ()], 0)


@pytest.mark.parametrize("start", [10, 196, 197, 198, 199, 200, 201])
def test_a_short_fill_is_bridged_wherever_it_falls_in_a_block(start):
    samples = changed(HAND, slice(start, start + 2), 0)
    screened = Screened(samples)
    assert (screened.names, screened.made_up) == ([("filled",)] * 3, 2)
    np.testing.assert_allclose(screened.data, HAND, atol=0.12)
    assert not samples[start].any()


@pytest.mark.parametrize("value", [0, HAND[148]], ids=["zeros", "held"])
@pytest.mark.parametrize("length", [5, 180])
def test_a_longer_fill_is_left_out_whole_even_if_it_outlasts_the_history(length, value):
    screened = Screened(changed(HAND, slice(149, 149 + length), value))
    assert np.flatnonzero(np.isnan(screened.data[:, 0])).tolist() == list(range(149, 149 + length))
    assert screened.made_up == length


def test_a_fill_in_one_muscle_spares_the_other_and_is_never_bridged():
    emg = changed(20 * noise(0, (2000, 2)), (slice(1200, 1210), 1), 0)
    screened = Screened(emg, ["left_emg", "right_emg"], 1000)
    assert screened.names == [(), ("filled",)]
    assert np.isnan(screened.data).sum(axis=0).tolist() == [0, 10]


@pytest.mark.parametrize("row", [198, 199, 200, 212])
def test_an_impossible_value_is_replaced_in_its_own_axis(row):
    screened = Screened(changed(HAND, (row, 2), 981))
    assert (screened.names, screened.made_up) == ([(), (), ("spike",)], 1)
    np.testing.assert_allclose(screened.data, HAND, atol=0.1)


def test_the_sample_after_each_wrap_is_left_out():
    angle = (179.5 + sine(TIMES) + 180) % 360 - 180
    screened = Screened(angle[:, None], ["yaw (deg)"])
    assert screened.names == [("wrapped",)]
    np.testing.assert_array_equal(np.isnan(screened.data[1:, 0]), np.abs(np.diff(angle)) > 180)


def test_repeated_readings_give_their_true_rate():
    screened = Screened(HAND[np.arange(400) // 8 * 8])
    assert screened.names == [("repeated",)] * 3
    assert screened.blocks[-1].update_hz == pytest.approx(12.5)


@pytest.mark.parametrize(
    ("samples", "contradicts"),
    [(9.81 * HAND, True), (HAND / 9.81, True), (HAND - [0, 0, 9.81], False), (2 * HAND, False)],
)
def test_gravity_in_another_unit_contradicts_the_label_and_no_gravity_does_not(samples, contradicts):
    assert ("unit" in Screened(samples).names[0]) == contradicts
