import numpy as np
import pytest

from realtime.tracking.pulse_planner import PulsePlanner, Reading

AT_PEAK = Reading(time_s=10, frequency_hz=5, phase_rad=0)


@pytest.mark.parametrize(
    ("phase_deg", "delay_s", "now_s", "due_s"),
    [(90, 0, 10, 10.05), (90, 0.03, 10, 10.02), (90, 0.1, 10, 10.15), (90, 0, 10.057, 10.057), (90, 0, 10.06, 10.25)],
    ids=["ahead", "delayed", "in the next cycle", "a little late", "too late"],
)
def test_when_a_pulse_is_due(phase_deg, delay_s, now_s, due_s):
    assert PulsePlanner(delay_s, 0.05, 12).plan(AT_PEAK, phase_deg, now_s).time_s == pytest.approx(due_s)


def test_an_old_reading_gives_no_pulse():
    assert PulsePlanner(0, 0.05, 12).plan(AT_PEAK, 0, 10.25) is None


@pytest.mark.parametrize(("dead_time_s", "most_per_s"), [(0.05, 12), (0.3, 12), (0.05, 3)])
def test_the_dead_time_and_the_cap_hold_however_the_phase_jumps(dead_time_s, most_per_s):
    planner, sent_s = PulsePlanner(0, dead_time_s, most_per_s), []
    phases_rad = np.random.default_rng(0).uniform(-np.pi, np.pi, 5000)
    for now_s, phase_rad in zip(np.arange(5000) / 1000, phases_rad, strict=True):
        pulse = planner.plan(Reading(now_s, 18, phase_rad), 0, now_s)
        if pulse and pulse.time_s <= now_s:
            planner.note_sent(pulse)
            sent_s.append(pulse.time_s)
    assert len(sent_s) > 10
    assert np.diff(sent_s).min() >= dead_time_s
    assert min(np.subtract(sent_s[most_per_s:], sent_s[:-most_per_s])) >= 1
