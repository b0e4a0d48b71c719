"""Pulses timed by the samples, on a tremor of 5.3 Hz whose positive peak is at a quarter of each cycle."""

import numpy as np
import pytest

from tests.tremorscope.live.sessions import replaying, tremor
from tremorscope import Feedback, TremorscopeError, Trigger
from tremorscope.live.runner import run_session


def pulse_times_s(samples, **options):
    pulses = []
    feedback = Feedback(track="acc", trigger=Trigger(on_pulse=pulses.append, **options))
    list(run_session(replaying({"acc": samples}), feedback, None, False))
    return np.array([pulse.time_s for pulse in pulses])


@pytest.mark.parametrize(("phase_deg", "delay_s"), [(0, 0), (90, 0.05), (-120, 0.25)])
def test_each_cycle_gets_one_pulse_that_meets_the_phase_after_the_delay(phase_deg, delay_s):
    times_s = pulse_times_s(tremor(6), phase_deg=phase_deg, delay_s=delay_s)
    assert np.diff(times_s) == pytest.approx(np.full(len(times_s) - 1, 1 / 5.3), abs=0.01)
    assert len(times_s) >= 19
    met_cycles = 5.3 * (times_s + delay_s) - 0.25 - phase_deg / 360
    assert 360 * np.abs(met_cycles - np.rint(met_cycles)).mean() < 3


def test_no_pulse_is_sent_while_samples_are_missing():
    samples = tremor(9)
    samples[400:550] = np.nan
    times_s = pulse_times_s(samples)
    assert (times_s.min(), times_s.max()) == pytest.approx((2.2, 8.9), abs=0.2)
    assert not ((times_s > 4) & (times_s < 5.5)).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"phase_deg": float("nan")}, "degrees"),
        ({"delay_s": 50}, "in seconds"),
        ({"delay_s": -0.01}, "in seconds"),
        ({"width_s": 0.1}, "dead time"),
        ({"max_per_s": 0}, "from 1 to 25"),
        ({"max_per_s": 2.5}, "from 1 to 25"),
    ],
)
def test_an_impossible_trigger_is_refused(options, message):
    with pytest.raises(TremorscopeError, match=message):
        Trigger(**options)
