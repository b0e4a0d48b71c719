"""What the screen tells the examiner and the subject in each phase."""

import math

from acquire.errors import listing
from realtime.display.panels.strips import Banner
from realtime.results import Result
from realtime.text.sensor_text import troubles_text
from tremorscope.config.protocol import Step

_LIT_SHARE_OF_BEAT = 0.4
"""The metronome's light is on for this first part of each beat."""
_MOST_FAULTS_NAMED = 5
RAISE_NOW = "Now raise both arms, and hold them out level."


def check_banner(result: Result | None) -> Banner:
    """`result` is the newest."""
    return Banner("Signal check", _signal_check_text(result), keys="Space: go on")


def ready_banner(title: str, step: Step) -> Banner:
    """Of the condition on offer."""
    keys = "Space: start · Backspace: repeat the last · X: skip"
    return Banner(title, step.instruction, f"{step.duration_s:g} s", keys=keys)


def done_banner(outcome: str) -> Banner:
    """`outcome` is what has become of the report, and empty until that is asked for."""
    keys = "" if outcome else "Enter: finish, and write the report · Backspace: repeat the last · +: add one"
    return Banner(
        "The examination is over",
        outcome or "Until you finish, the recording goes on, and conditions can be added.",
        keys=keys,
    )


def timed_banner(title: str, step: Step, countdown_s: float, since_countdown_s: float, *, is_running: bool) -> Banner:
    """Of a countdown or of a running condition. The beat goes on from the one into the other."""
    elapsed_s = since_countdown_s - countdown_s
    text = step.instruction
    if is_running:
        time_text = f"{math.ceil(step.duration_s - elapsed_s)} s"
        progress = round(elapsed_s / step.duration_s, 2)
    else:
        time_text = f"in {math.ceil(-elapsed_s)}"
        progress = None
    if is_running and step.raise_at_s is not None:
        until_cue_s = step.raise_at_s - elapsed_s
        text = f"Stay at rest. Raise the arms in {math.ceil(until_cue_s)} s." if until_cue_s > 0 else RAISE_NOW
    light_is_on = None
    if step.tapping_hz is not None:
        light_is_on = since_countdown_s * step.tapping_hz % 1 < _LIT_SHARE_OF_BEAT
    return Banner(title, text, time_text, keys="Backspace: again · X: skip", progress=progress, beat=light_is_on)


def _signal_check_text(result: Result | None) -> str:
    """Names the sensors whose signal has a fault, or says that none has."""
    if result is None:
        return "Waiting for the sensors…"
    troubles = {name: troubles_text(sensor) for name, sensor in result.sensors.items()}
    faults = [f"{name} ({trouble})" for name, trouble in troubles.items() if trouble]
    if faults:
        return f"Look at {listing(faults, _MOST_FAULTS_NAMED)} before you go on."
    return (
        f"All {len(result.sensors)} sensors deliver a clean signal. Tap each one, and see that its own trace answers."
    )
