"""Pulses timed by the samples, on a tremor of 5.3 Hz whose positive peak is at a quarter of each cycle."""

import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.conditions import TRIGGERS
from tests.tremorscope.live.sessions import replaying, tremor
from tremorscope import Feedback, TremorscopeError, Trigger
from tremorscope.live.listeners import Stage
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


def test_pulses_that_go_nowhere_are_called_a_dry_run_and_recorded_ones_are_not_repeated():
    session = replaying({"acc": tremor(5)})
    session.sources[0].recording.markers.append(Marker(TRIGGERS, 1.0, "old"))
    heard = []
    session.listeners.on_event(Stage.DISPLAY, heard.append)
    *_, last = run_session(session, Feedback(track="acc", trigger=Trigger()), None, False)
    assert "dry run" in last.warnings[-1]
    texts = [event.text for event in heard if isinstance(event, Marker)]
    assert len(texts) > 10
    assert "old" not in texts


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"phase_deg": float("nan")}, "degrees"),
        ({"delay_s": 50}, "in seconds"),
        ({"delay_s": -0.01}, "in seconds"),
        ({"width_s": 0.1}, "dead time"),
        ({"width_s": 5, "dead_time_s": 6}, "in seconds"),
        ({"port": ""}, "no name"),
        ({"baud": 0}, "baud"),
        ({"on_pulse": 3}, "function"),
        ({"max_per_s": 0}, "from 1 to 25"),
        ({"max_per_s": 2.5}, "from 1 to 25"),
    ],
)
def test_an_impossible_trigger_is_refused(options, message):
    with pytest.raises(TremorscopeError, match=message):
        Trigger(**options)
