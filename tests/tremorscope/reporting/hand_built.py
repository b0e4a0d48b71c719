"""Results, conditions and visits written down by hand, so that a report's rules are tested without an analysis."""

from dataclasses import replace

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span
from realtime.results import PairResult, Result, SensorResult, StreamResult
from tremormath.bedside.change import Level
from tremormath.bedside.taps import Taps
from tremorscope import Settings
from tremorscope.analysis.conditions.change import MeasuredTremor
from tremorscope.analysis.conditions.tapping import Tapping
from tremorscope.config.protocol import Step
from tremorscope.reporting.limbs import Limb
from tremorscope.reporting.model import AnalysedCondition, Visit

QUIET = SensorResult(kind="acc", unit="m/s^2", tremor=False)
WITHHELD = SensorResult(kind="acc", unit="m/s^2", withheld="the signal is flat")


def rhythm(frequency_hz, margin_hz=0.1, rms=1.0, unit="m/s^2", **fields):
    """An accelerometer with a tremor."""
    interval_hz = (frequency_hz - margin_hz, frequency_hz + margin_hz)
    return SensorResult(
        kind="acc", unit=unit, tremor=True, frequency_hz=frequency_hz, frequency_ci_hz=interval_hz, rms=rms, **fields
    )


def emg(frequency_hz=None, flat_p=None, **fields):
    """A muscle: with a tremor if it has a frequency, and tested for a flat spectrum if it has a p-value."""
    return SensorResult(
        kind="emg",
        unit="uV",
        tremor=frequency_hz is not None,
        frequency_hz=frequency_hz,
        flat_spectrum=None if flat_p is None else flat_p >= 0.05,
        flat_spectrum_p=flat_p,
        **fields,
    )


def pair(coherency, a="left_acc", b="right_acc", **fields):
    """A pair at 5 Hz with a threshold of 0.5.

    Its p-value is 0.05 · (1 − coherency²) / 0.75.
    """
    defaults = {"significant": coherency > 0.5, "at_tremor": True, "dof": 4.0, "phase_rad": 0.0}
    defaults["p_value"] = 0.05 * (1 - coherency**2) / 0.75
    return PairResult(
        a=a, b=b, frequency_hz=5.0, coherency=coherency, coherence=coherency**2, threshold=0.5, **defaults | fields
    )


def limb(lead=QUIET, side="right", *, muscle=None, antagonist=None, antagonists=None, muscle_with_lead=None):
    """A limb, and its sensors' results by name: `SIDE_acc`, `SIDE_extensor` and `SIDE_flexor`."""
    prefix = side or "head"
    results = {f"{prefix}_acc": lead, f"{prefix}_extensor": muscle, f"{prefix}_flexor": antagonist}
    built = Limb(
        label=side or "head_acc",
        lead=Sensor(f"{prefix}_acc", "acc", "m/s^2", side, "stream", (0,)),
        muscle=Sensor(f"{prefix}_extensor", "emg", "uV", side, "stream", (1,)) if muscle else None,
        muscle_with_lead=muscle_with_lead,
        antagonists=antagonists,
    )
    return built, {name: replace(result, side=side) for name, result in results.items() if result}


def condition(name, *limbs, sides=None, result=None, taps=None, **step):
    """A condition from `limb`s. `result` holds further fields of its Result, and `step` those of its Step.

    `taps` is the rate at which a hand taps on the beat, or else a `Tapping`.
    """
    sensors = {}
    for _, results in limbs:
        sensors |= results
    streams = {"stream": StreamResult(state="ended", samples=3000, lost=0)}
    fields = {"start_s": 0.0, "stop_s": 30.0, "sensors": sensors, "pairs": (), "streams": streams} | (result or {})
    return AnalysedCondition(
        step=Step(name=name, **step),
        result=Result(**fields),
        meant_s=30.0,
        usable={name: [] if sensor.withheld else [Span(0.0, 30.0)] for name, sensor in sensors.items()},
        tremors={name: steady(sensor) for name, sensor in sensors.items()},
        limbs=[built for built, _ in limbs],
        side_to_side=sides,
        tapping=Tapping(Taps(round(30 * taps), taps, 0.95, 0.95)) if isinstance(taps, int | float) else taps,
    )


def steady(sensor):
    """The moments of 30 s in which the sensor's rhythm, if it has one, never varies."""
    spectra = np.full((113, 60), 1e-6)
    if not sensor.frequency_hz:
        return MeasuredTremor(sensor.unit, sensor.withheld, None, 0.0, spectra)
    spectra[:, round(2 * sensor.frequency_hz)] = 2 * (sensor.rms or 1.0) ** 2
    return MeasuredTremor(sensor.unit, None, Level(sensor.frequency_hz, 0.02, 0.02, 6), 1.0, spectra)


def told(findings):
    """Each finding's claim and evidence."""
    return [(finding.claim, finding.evidence) for finding in findings]


class _NoSamples(Recording):
    def tracks(self, start_s):
        return {}


def visit(*conditions, **recording):
    """A visit of 90 s in `a.xdf`. `recording` holds further fields of its Recording."""
    return Visit(_NoSamples("a.xdf", duration_s=90.0, **recording), Settings(), list(conditions))


def observations(*conditions, label="right"):
    return [each for each in visit(*conditions).observations if each.limb.label == label]


def texts(page):
    """What is written on a page outside its plots, in the order of writing."""
    return [text.get_text() for text in page.texts if text.get_text()]
