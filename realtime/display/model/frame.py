"""What the display shows of one window: copied out of it, so that the engine can move on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquire.channels.sensors import Sensor, across_sides
from acquire.events import MOTION_KINDS, Stream
from realtime.conditioning.sensor_layout import raw_weights
from realtime.display.model.style import TEXT, Colour, distinct_colours, sensor_colours
from realtime.readout.pairs import Coupling, pair_curves
from realtime.results import PairResult, Result
from realtime.settings import TOP_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow, SensorView

_SHOWN_SENSORS = 6
_SHOWN_PAIRS = 3
_SPECTROGRAM_COLUMNS = 240
_KIND_ORDER = ("acc", "force", "spikes", "emg", "envelope", "gyro", "other", "eeg")


@dataclass(frozen=True)
class Selection:
    """The sensors and pairs that the user chose. None leaves the choice to the display."""

    sensors: tuple[str, ...] | None = None
    pairs: tuple[tuple[str, str], ...] | None = None


@dataclass(frozen=True, eq=False)
class ShownSensor:
    sensor: Sensor
    colour: Colour
    spectrum: np.ndarray | None
    stream: Stream
    weights: dict[int, float]
    """For each of its raw columns, the factor that gives the principal axis in the sensor's unit."""


@dataclass(frozen=True, eq=False)
class ShownPair:
    result: PairResult
    a: Sensor
    b: Sensor
    colour: Colour
    curves: Coupling | None


@dataclass(frozen=True, eq=False)
class Frame:
    result: Result
    settings: Settings
    top_hz: float
    sensors: list[ShownSensor]
    pairs: list[ShownPair]
    spectrogram: tuple[str, np.ndarray] | None
    """A sensor's name, and its power as (bins, segments); NaN where there is no segment."""
    filled: float


def top_hz_for(settings: Settings) -> float:
    """Where the plots over frequency end."""
    return min(TOP_HZ, 5 * float(np.ceil(settings.band_hz[1] / 5)))


def make_frame(window: AnalysisWindow, result: Result, selection: Selection) -> Frame:
    views = window.views
    ranked = sorted(
        window.layout.sensors,
        key=lambda s: (not window.layout.is_derived(s), _KIND_ORDER.index(s.kind)),
    )
    colours = sensor_colours(sorted(window.layout.sensors, key=lambda sensor: sensor.kind in ("gyro", "eeg")))
    top_hz = top_hz_for(window.settings)
    pairs = _choose_pairs(window, result, selection)
    if selection.sensors is None:
        paired = {name for pair in pairs for name in (pair.a, pair.b)}
        chosen = sorted(
            ranked,
            key=lambda s: (s.name not in paired, views[s.name].withheld is not None and s.kind == "other"),
        )
        names = {sensor.name for sensor in chosen[:_SHOWN_SENSORS]}
    else:
        names = set(selection.sensors)
    shown = sorted((s for s in ranked if s.name in names), key=lambda sensor: sensor.side or "unsided")
    colours = distinct_colours(colours, shown)
    shown_pairs: list[ShownPair] = []
    for pair in pairs:
        a, b = views[pair.a], views[pair.b]
        options = [TEXT] * across_sides(a.sensor, b.sensor) + [
            colours[pair.b],
            colours[pair.a],
            TEXT,
            *colours.values(),
        ]
        colour = next((c for c in options if c not in [other.colour for other in shown_pairs]), TEXT)
        curves = pair_curves(window, pair, top_hz)
        shown_pairs.append(ShownPair(pair, a.sensor, b.sensor, colour, curves))
    lead = max(shown, key=lambda s: (s.kind in MOTION_KINDS, s.kind != "gyro", s.side == "right"), default=None)
    return Frame(
        result,
        window.settings,
        top_hz,
        [_show(window, views[sensor.name], colours[sensor.name]) for sensor in shown],
        shown_pairs,
        (lead.name, _spectrogram(window, views[lead.name], top_hz)) if lead else None,
        window.spectra.count / window.spectra.capacity,
    )


def _choose_pairs(window: AnalysisWindow, result: Result, selection: Selection) -> Sequence[PairResult]:
    """By default the first pair of each side, and the muscles of the two sides if there are any."""
    if selection.pairs is not None:
        return [pair for pair in result.pairs if (pair.a, pair.b) in selection.pairs]
    if len(result.pairs) <= _SHOWN_PAIRS or window.settings.pairs:
        return result.pairs[: 2 * _SHOWN_PAIRS]
    firsts: dict[str | None, PairResult] = {}
    both = list(zip(window.layout.pairs, result.pairs, strict=True))
    for (a, b), pair in sorted(both, key=lambda entry: _rank(entry[0][0], entry[0][1], window)):
        firsts.setdefault("both" if across_sides(a, b) else a.side or b.side, pair)
    return list(firsts.values())[:_SHOWN_PAIRS]


def _rank(a: Sensor, b: Sensor, window: AnalysisWindow) -> tuple[bool, ...]:
    """Muscle before motion, and what sums other sensors up before those."""
    plain = [not window.layout.is_derived(sensor) for sensor in (a, b)]
    return a.kind in MOTION_KINDS, b.kind not in MOTION_KINDS, plain[0], a.kind != "spikes", plain[1]


def _show(window: AnalysisWindow, view: SensorView, colour: Colour) -> ShownSensor:
    pipeline, weights = window.layout.pipelines[view.sensor.stream], raw_weights(window.layout, view.sensor, view.axis)
    return ShownSensor(view.sensor, colour, None if view.withheld else view.spectrum, pipeline.stream, weights)


def _spectrogram(window: AnalysisWindow, view: SensorView, top_hz: float) -> np.ndarray:
    spectra, bins = window.spectra, int(top_hz / window.welch.bin_hz) + 1
    step = -(-spectra.capacity // _SPECTROGRAM_COLUMNS)
    picked = np.arange(spectra.count - 1, -1, -step)[::-1]
    power = np.full((bins, -(-spectra.capacity // step)), np.nan)
    if len(picked):
        kept = min(bins, len(view.spectrum))
        summed = sum(spectra.power[column, :kept][:, picked] for column in view.sensor.columns)
        power[:kept, -len(picked) :] = np.where(view.valid[picked], summed, np.nan)
    return power
