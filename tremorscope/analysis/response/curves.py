"""The response curves of a recorded block experiment, and the test of its best phase."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from realtime.results import SCHEMA
from realtime.settings import Settings
from tremormath.rhythm.response import best_phase, chance_against_sham, median_interval
from tremorscope.analysis.response.blocks import MeasuredBlock, measure_blocks
from tremorscope.analysis.response.log import read_log

_FEWEST_REPEATS = 3
_FEWEST_ORDERS = 100
"""With fewer ways to label the blocks, even the clearest effect would hardly reach the level."""
_LEAST_PULSED_SHARE = 0.5
_MOST_MISS_DEG = 30.0

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class PhaseResponse:
    """The blocks of one phase, or the shams. Changes are medians, with 95% intervals from six blocks on."""

    phase_deg: float | None
    """As aimed at; None for the shams."""
    blocks: int
    """That could be measured."""
    pulses: int
    amplitude_change_percent: float | None
    amplitude_change_ci_percent: Interval
    phase_change_deg: float | None
    phase_change_ci_deg: Interval
    achieved_deg: float | None
    """The circular mean of the phases that the pulses met."""
    achieved_spread_deg: float | None
    """Their circular standard deviation."""


@dataclass(frozen=True, kw_only=True)
class Response:
    """What `response` reports."""

    schema: int = SCHEMA
    file: str
    sensor: str
    axis: list[float]
    phases: list[PhaseResponse]
    sham: PhaseResponse | None
    best_phase_deg: float | None
    """Where the amplitude falls most. Noise too has such a phase, so heed `significant`."""
    p_value: float | None
    significant: bool | None
    """Whether the amplitude depends on the phase; for a single phase, whether it falls more than under sham."""
    withheld: str | None
    """Why `significant` is None."""
    warnings: list[str]
    simulated: bool


def analyze_response(recording: Recording, settings: Settings, file: str) -> Response:
    """Refuses a recording without blocks or without pulses. `file` is the name that the result carries."""
    blocks, pulses = read_log(recording)
    if not blocks:
        raise TremorscopeError(f"{file} holds no block experiment. Record one with --experiment, and keep it as XDF.")
    if not pulses:
        raise TremorscopeError(f"No pulse was sent in {file}: the tracker was never valid during a block.")
    measured = measure_blocks(recording, settings, blocks, pulses)
    return response_of(measured, settings.alpha, file, recording.simulated)


def response_of(measured: Sequence[MeasuredBlock], alpha: float, file: str, simulated: bool) -> Response:
    """From the blocks of one experiment. The same blocks always give the same p-value."""
    by_phase = defaultdict(list)
    for each in measured:
        by_phase[each.block.phase_deg].append(each)
    shams = by_phase.pop(None, [])
    phases_deg = sorted(phase_deg for phase_deg in by_phase if phase_deg is not None)
    phases = [_phase_response(phase_deg, by_phase[phase_deg]) for phase_deg in phases_deg]

    effects = _effects_by_repeat(measured, phases_deg)
    withheld = _why_untested(effects, measured)
    best_deg = p_value = None
    if not withheld:
        rng = np.random.default_rng(measured[0].block.seed)
        if len(phases_deg) == 1:
            best_deg, p_value = phases_deg[0], chance_against_sham(effects, rng)
        else:
            best_deg, p_value = best_phase(effects, np.array(phases_deg), rng)
    return Response(
        file=file,
        sensor=measured[0].block.sensor,
        axis=measured[0].block.axis,
        phases=phases,
        sham=_phase_response(None, shams) if shams else None,
        best_phase_deg=best_deg,
        p_value=p_value,
        significant=None if p_value is None else p_value <= alpha,
        withheld=withheld,
        warnings=_warnings(measured, phases),
        simulated=simulated,
    )


def _phase_response(phase_deg: float | None, measured: Sequence[MeasuredBlock]) -> PhaseResponse:
    effects = np.array([each.effect for each in measured if each.effect]).reshape(-1, 2)
    percent = 100 * np.expm1(effects[:, 0])
    shift_deg = np.degrees(effects[:, 1])
    achieved_rad = np.concatenate([each.achieved_rad for each in measured])
    achieved_deg = spread_deg = None
    if len(achieved_rad):
        mean = np.exp(1j * achieved_rad).mean()
        achieved_deg = float(np.angle(mean, deg=True)) % 360
        spread_deg = math.degrees(math.sqrt(max(0.0, -2 * math.log(abs(mean)))))
    return PhaseResponse(
        phase_deg=phase_deg,
        blocks=len(effects),
        pulses=sum(each.pulses for each in measured),
        amplitude_change_percent=float(np.median(percent)) if len(effects) else None,
        amplitude_change_ci_percent=median_interval(percent),
        phase_change_deg=float(np.median(shift_deg)) if len(effects) else None,
        phase_change_ci_deg=median_interval(shift_deg),
        achieved_deg=achieved_deg,
        achieved_spread_deg=spread_deg,
    )


def _effects_by_repeat(measured: Sequence[MeasuredBlock], phases_deg: list[float]) -> np.ndarray:
    """(repeats, labels): the changes of log amplitude, NaN where one lacks. A single phase is followed by its shams."""
    rows: dict[tuple[int, int], list[float]] = defaultdict(lambda: [np.nan] * len(phases_deg))
    for each in measured:
        row = rows[each.block.seed, each.block.repeat]
        change = each.effect.log_amplitude if each.effect else np.nan
        if each.block.phase_deg is not None:
            row[phases_deg.index(each.block.phase_deg)] = change
        elif len(phases_deg) == 1:
            row.append(change)
    width = max(map(len, rows.values()))
    return np.array([row + [np.nan] * (width - len(row)) for row in rows.values()])


def _why_untested(effects: np.ndarray, measured: Sequence[MeasuredBlock]) -> str | None:
    label_count = effects.shape[1]
    if label_count < 2 and len(measured) < measured[0].block.planned:
        return "the experiment was cut short"
    if label_count < 2:
        return "a single phase needs shams to be compared with"
    repeats = int(np.median(np.isfinite(effects).sum(axis=0)))
    if repeats < _FEWEST_REPEATS or math.factorial(label_count) ** repeats < _FEWEST_ORDERS:
        return f"too few repeats could be measured ({repeats})"
    got_pulses = [each.pulses > 0 for each in measured if each.block.phase_deg is not None]
    if np.mean(got_pulses) < _LEAST_PULSED_SHARE:
        return "most blocks got no pulse, since the tracker was not valid"
    return None


def _warnings(measured: Sequence[MeasuredBlock], phases: list[PhaseResponse]) -> list[str]:
    warnings = []
    if len(measured) < (planned := measured[0].block.planned):
        warnings.append(f"The experiment was cut short: the recording has {len(measured)} of its {planned} blocks.")
    if left_out := sum(each.effect is None for each in measured):
        warnings.append(f"{left_out} of {len(measured)} blocks are left out, since they are not recorded whole.")
    if unpulsed := sum(each.block.phase_deg is not None and not each.pulses for each in measured):
        warnings.append(f"{unpulsed} of the blocks got no pulse. They count, or the tremor would choose its labels.")
    misses_deg = [
        math.remainder(each.achieved_deg - each.phase_deg, 360)
        for each in phases
        if each.achieved_deg is not None and each.phase_deg is not None
    ]
    if misses_deg and np.median(np.abs(misses_deg)) > _MOST_MISS_DEG:
        warnings.append(f"The pulses missed their phases by a median of {np.median(np.abs(misses_deg)):.0f}°.")
    return warnings


def aiming_sentence(response: Response) -> str | None:
    """How to aim at the best phase in another session, if one was shown. A phase holds only along its own axis."""
    if not response.significant:
        return None
    axis = ",".join(f"{weight:.2f}" for weight in response.axis)
    options = f"--track-axis={axis} --trigger-phase {response.best_phase_deg:.0f}"
    return f"To aim at it, with the sensor worn as it was: {options}"


def verdict_sentence(response: Response) -> str:
    """The test's outcome in words."""
    if response.significant is None:
        return f"Cannot tell whether the pulses had an effect: {response.withheld}."
    chance = f"p = {response.p_value:.2g} against shuffled labels"
    best = f"{response.best_phase_deg:.0f}°"
    if len(response.phases) == 1:
        outcome = "fell" if response.significant else "was not shown to fall"
        return f"At {best} the amplitude {outcome} more than under sham ({chance})."
    if response.significant:
        return f"The amplitude depends on the phase of the pulses, and is lowest at {best} ({chance})."
    return f"No effect of the phase was shown: chance alone gives troughs as deep as that at {best} ({chance})."
