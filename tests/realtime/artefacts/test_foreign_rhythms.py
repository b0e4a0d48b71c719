"""The stages for a stimulator and the heartbeat, within the pipeline that gives them their blocks."""

import numpy as np
import pytest

from realtime.artefacts.names import Artefact, artefact_names
from tests.realtime.conditioning.test_pipeline import FAST, condition
from tests.realtime.inputs import noise
from tests.support import sine, stream

EMG = 10 * noise(0, 6000)
BEATS = np.interp(FAST % 0.8 - 0.3, [-0.02, -0.012, 0, 0.011, 0.022], [0, -0.1, 1, -0.3, 0])


def pulses(pulse_hz):
    return 100 * sum(np.cos(2 * np.pi * order * pulse_hz * FAST) for order in range(1, 6))


def conditioned(emg, cuts=()):
    """The artefacts and the envelope of this EMG, and the artefacts of a clean neighbour."""
    pipeline, rows = condition(stream("s", 1000, "emg a", "emg b"), FAST, np.column_stack([emg, noise(1, 6000)]), cuts)
    own, neighbours = pipeline.health.over(0, 6).artefacts.tolist()
    assert not neighbours
    return own, rows[:, 0]


@pytest.fixture(scope="module")
def clean():
    return conditioned(EMG)[1]


@pytest.mark.parametrize(("rates_hz", "likeness"), [([130], 0.75), ([130, 163.3], 0.65)], ids=["one", "two"])
def test_stimulators_are_taken_out_from_the_first_sample_on(rates_hz, likeness, clean):
    artefacts, envelope = conditioned(EMG + sum(map(pulses, rates_hz)))
    assert artefacts == Artefact.STIMULATOR
    assert np.corrcoef(envelope[40:680], clean[40:680])[0, 1] > likeness
    assert envelope[40:680].mean() == pytest.approx(clean[40:680].mean(), rel=0.1)


def test_a_stimulator_that_is_switched_on_later_is_found_and_chunking_changes_nothing(clean):
    emg = EMG + pulses(185) * (FAST > 1.9)
    _, envelope = conditioned(emg)
    assert envelope[560:680].mean() == pytest.approx(clean[560:680].mean(), rel=0.1)
    np.testing.assert_allclose(conditioned(emg, cuts=range(37, 6000, 37))[1], envelope, rtol=1e-6)


def test_a_tone_that_rectifying_would_fold_into_the_band_is_taken_out():
    _, envelope = conditioned(EMG + 300 * sine(FAST, 248))  # four times that is 8 Hz short of the rate
    assert abs(np.mean(envelope[60:660] * np.exp(2j * np.pi * 8 * np.arange(600) / 120))) < 0.3


def test_a_heartbeat_that_outweighs_the_muscle_is_left_out():
    artefacts, envelope = conditioned(EMG + 2000 * BEATS)
    assert artefacts == Artefact.HEARTBEAT | Artefact.OVERWHELMED
    assert np.isnan(envelope[420:]).all()


def test_a_heartbeat_that_the_filter_all_but_removes_leaves_the_muscle_alone():
    artefacts, envelope = conditioned(EMG + 100 * BEATS)
    assert artefact_names(artefacts) in ((), ("heartbeat",))
    assert np.isfinite(envelope[420:680]).all()  # the first three beats give only a rough estimate
