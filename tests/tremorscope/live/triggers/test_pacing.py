import time
from contextlib import closing

import numpy as np
import pytest

from acquire.source import host_clock
from realtime.tracking.pulse_planner import PulsePlanner
from realtime.tracking.track import Track
from tests.support import until
from tremorscope.live.triggers.pacing import ClockPacer


def valid_at(time_s):
    """The next positive peak comes 0.2 s later."""
    return Track(*(np.array([value]) for value in (time_s, 1.0, 2.5, np.pi, True)))


@pytest.fixture
def paced():
    planner, sent = PulsePlanner(0, 0.05, 12), []

    def send(pulse):
        planner.note_sent(pulse)
        sent.append(pulse)

    with closing(
        ClockPacer(lambda reading, now_s: planner.plan(reading, 0, now_s), send, is_live=True, on_failure=print)
    ) as pacer:
        yield pacer, sent


def test_a_pulse_is_sent_between_samples_at_its_moment(paced):
    pacer, sent = paced
    readings_s = []

    def has_pulsed():  # a busy machine may wake too late, and the cycle is then rightly skipped
        readings_s.append(host_clock())
        pacer.take(valid_at(readings_s[-1]))
        time.sleep(0.8)
        return sent

    (pulse,) = until(has_pulsed)
    assert pulse.time_s == pytest.approx(readings_s[-1] + 0.2, abs=0.017)


def test_a_value_that_is_not_valid_cancels_the_planned_pulse(paced):
    pacer, sent = paced
    pacer.take(valid_at(host_clock()))
    pacer.take(Track.not_valid(np.array([host_clock()])))
    time.sleep(0.3)
    assert not sent


@pytest.mark.parametrize("age_s", [0.5, -0.5])
def test_samples_that_come_late_or_from_the_future_give_no_pulse_and_that_is_said(paced, age_s):
    pacer, sent = paced
    pacer.take(valid_at(host_clock() - age_s))
    time.sleep(0.4)
    assert (sent, pacer.comes_late) == ([], True)
