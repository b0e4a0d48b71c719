"""The line that a headless session prints each second."""

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS
from realtime.results import PairResult, Result, SensorResult
from realtime.text.findings import Finding, finding_now
from realtime.text.sensor_text import now_text, troubles_text
from realtime.text.wording import clock_text, verdict_text


def readout_line(result: Result) -> str:
    """The time, the leading sensor and pair of each side, and left against right."""
    parts = [f"{clock_text(result.stop_s):>5}"]
    parts += [_side_text(result, name) for name in _leading_sensors(result)]
    sides = _left_against_right(result)
    if sides:
        parts.append(f"sides {_verdict_with_coherency(sides)}")
    return " | ".join(parts)


def _leading_sensors(result: Result) -> list[str]:
    """One sensor for each side: of movement if there is one. An electrode leads only if there is nothing else."""
    movement = [name for name, sensor in result.sensors.items() if sensor.kind in MOTION_KINDS]
    others = [name for name, sensor in result.sensors.items() if sensor.kind not in (*MOTION_KINDS, "eeg")]
    lead_of_side: dict[str | None, str] = {}
    for name in movement + others:
        lead_of_side.setdefault(result.sensors[name].side, name)
    return list(lead_of_side.values()) or list(result.sensors)[:1]


def _side_text(result: Result, name: str) -> str:
    sensor = result.sensors[name]
    text = f"{name} {_tremor_text(sensor)}"
    if troubles_text(sensor):
        text += f" [{troubles_text(sensor)}]"
    for pair in result.pairs:
        if name in (pair.a, pair.b) and not _is_across_sides(result, pair):
            partner = pair.a if pair.b == name else pair.b
            return f"{text}, {partner} {_verdict_with_coherency(pair)}"
    return text


def _tremor_text(sensor: SensorResult) -> str:
    """What the tremor does now."""
    text = now_text(sensor)
    finding = finding_now(sensor)
    parts = [text.frequency, text.size]
    if finding is not Finding.TREMOR:
        parts.append(finding.value)
    return " ".join(part for part in parts if part)


def _left_against_right(result: Result) -> PairResult | None:
    """The first pair across the sides. Muscles are preferred, since the trunk can carry movement over."""
    across = [pair for pair in result.pairs if _is_across_sides(result, pair)]
    of_muscles = [pair for pair in across if result.sensors[pair.a].kind not in MOTION_KINDS]
    return next(iter(of_muscles or across), None)


def _is_across_sides(result: Result, pair: PairResult) -> bool:
    return across_sides(result.sensors[pair.a], result.sensors[pair.b])


def _verdict_with_coherency(pair: PairResult) -> str:
    if pair.withheld:
        return verdict_text(pair)
    return f"{verdict_text(pair)} ({pair.coherency:.2f})"
