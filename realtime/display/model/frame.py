"""What the display shows of one analysis window: copied out of it, so that the engine can move on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor, across_sides
from acquire.events import MOTION_KINDS, Stream
from realtime.artefacts.names import artefact_names
from realtime.conditioning.sensor_layout import SensorLayout, raw_weights
from realtime.display.model.selection import Selection, choose_leads, choose_muscles, choose_pairs, choose_sensors
from realtime.display.model.style import TEXT, Colour, distinct_colours, sensor_colours
from realtime.display.model.trend import SensorTrend, TrendLog
from realtime.readout.coupling import Coupling
from realtime.readout.course import course_of
from realtime.readout.pairs import pair_curves
from realtime.results import PairResult, Result
from realtime.settings import TOP_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow

_MOST_SPECTROGRAM_COLUMNS = 240
_AXIS_STEP_HZ = 5


@dataclass(frozen=True, eq=False)
class ShownSensor:
    """A sensor with what its panels need."""

    sensor: Sensor
    colour: Colour
    spectrum: np.ndarray | None
    """(bins,) from 0 Hz on. None if the sensor is withheld."""
    stream: Stream
    weights: dict[int, float]
    """For each of its raw columns, the factor that gives the principal axis in the sensor's unit."""
    trend: SensorTrend
    band_rms_now: float | None
    """Within the band at this moment, tremor or not."""
    artefacts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class ShownPair:
    """A pair with what its panels need."""

    result: PairResult
    a: Sensor
    b: Sensor
    colour: Colour
    curves: Coupling | None
    """Coherency, threshold and phase over frequency. None if the pair is withheld."""


class Spectrogram(NamedTuple):
    """One sensor's power over the window."""

    sensor_name: str
    power: np.ndarray
    """(bins, columns), the newest segment last. NaN where there is no segment."""


@dataclass(frozen=True, eq=False)
class Frame:
    """All that the panels may draw from. It is made on the analysis thread, and never changes afterwards."""

    result: Result
    settings: Settings
    top_hz: float
    """Where the plots over frequency end."""
    sensors: list[ShownSensor]
    pairs: list[ShownPair]
    spectrogram: Spectrogram | None
    filled: float
    """The share of the window that holds segments, from 0 to 1."""
    leads: list[ShownSensor]
    """The sensors that get a card."""
    trend_markers: list[tuple[float, str]]
    """Each marker's time, with the newest result at 0 s, and its text."""
    absolute_kind: str | None
    """As in the `Selection`, but None if no sensor of that kind is shown."""
    shows_emg: bool = False
    is_live: bool = True
    """Whether its window slides, and is no stretch of a recording."""


def top_hz_for(settings: Settings) -> float:
    """Where the plots over frequency end: at the top of the higher band, rounded up."""
    high_hz = max(*settings.band_hz, *(settings.coherence_band_hz or ()))
    return min(TOP_HZ, float(_AXIS_STEP_HZ * math.ceil(high_hz / _AXIS_STEP_HZ)))


def make_frame(
    window: AnalysisWindow, result: Result, selection: Selection, trends: TrendLog, origin_s: float
) -> Frame:
    """The frame of a window and its result. `origin_s` is the result's 0 s on the markers' clock."""
    top_hz = top_hz_for(window.settings)
    pairs = choose_pairs(window, result, selection)
    sensors = choose_sensors(window, pairs, selection)
    traced = choose_muscles(window.layout, selection) if selection.shows_emg else sensors
    colours = colours_of(window.layout, sensors)
    shown = {sensor: _shown_sensor(window, sensor, colours[sensor.name], trends) for sensor in {*sensors, *traced}}
    shows_absolute_kind = any(sensor.kind == selection.absolute_kind for sensor in sensors)
    return Frame(
        result=result,
        settings=window.settings,
        top_hz=top_hz,
        sensors=[shown[sensor] for sensor in traced],
        pairs=_shown_pairs(window, pairs, colours, top_hz),
        spectrogram=_spectrogram(window, _leading(sensors), top_hz) if sensors else None,
        filled=window.spectra.count / window.spectra.capacity,
        leads=[shown[sensor] for sensor in choose_leads(sensors)],
        trend_markers=trends.markers(origin_s),
        absolute_kind=selection.absolute_kind if shows_absolute_kind else None,
        shows_emg=selection.shows_emg,
        is_live=window.spectra.slides,
    )


def colours_of(layout: SensorLayout, shown: Sequence[Sensor]) -> dict[str, Colour]:
    """Each sensor's colour by its name. Gyroscopes and electrodes are shown least often, so the others pick first."""
    in_order_of_picking = sorted(layout.sensors, key=lambda sensor: sensor.kind in ("gyro", "eeg"))
    return distinct_colours(sensor_colours(in_order_of_picking), shown)


def _shown_sensor(window: AnalysisWindow, sensor: Sensor, colour: Colour, trends: TrendLog) -> ShownSensor:
    view = window.views[sensor.name]
    course = course_of(window, view)
    return ShownSensor(
        sensor=sensor,
        colour=colour,
        spectrum=None if view.withheld else view.spectrum,
        stream=window.layout.pipelines[sensor.stream].stream,
        weights=raw_weights(window.layout, sensor, view.axis),
        trend=trends.of(sensor.name),
        band_rms_now=course.band_rms_now() if course else None,
        artefacts=artefact_names(view.artefacts),
    )


def _shown_pairs(
    window: AnalysisWindow, pairs: Sequence[PairResult], colours: dict[str, Colour], top_hz: float
) -> list[ShownPair]:
    """Each pair takes the colour of one of its sensors if that is free. Left with right is white."""
    shown: list[ShownPair] = []
    for pair in pairs:
        a = window.views[pair.a].sensor
        b = window.views[pair.b].sensor
        options = [colours[b.name], colours[a.name], TEXT, *colours.values()]
        if across_sides(a, b):
            options.insert(0, TEXT)
        taken = [earlier.colour for earlier in shown]
        colour = next((option for option in options if option not in taken), TEXT)
        shown.append(ShownPair(pair, a, b, colour, pair_curves(window, pair, top_hz)))
    return shown


def _leading(sensors: Sequence[Sensor]) -> Sensor:
    """The sensor for the spectrogram: of movement, rather no gyroscope, and rather on the right."""
    return max(sensors, key=lambda sensor: (sensor.kind in MOTION_KINDS, sensor.kind != "gyro", sensor.side == "right"))


def _spectrogram(window: AnalysisWindow, sensor: Sensor, top_hz: float) -> Spectrogram:
    spectra = window.spectra
    view = window.views[sensor.name]
    bins = int(top_hz / window.welch.bin_hz) + 1
    segments_per_column = math.ceil(spectra.capacity / _MOST_SPECTROGRAM_COLUMNS)
    columns = math.ceil(spectra.capacity / segments_per_column)
    power = np.full((bins, columns), np.nan)

    picked = np.arange(spectra.count - 1, -1, -segments_per_column)[::-1]  # counted back from the newest segment
    if len(picked):
        own_bins = min(bins, len(view.spectrum))
        over_axes = sum(spectra.power[column, :own_bins][:, picked] for column in sensor.columns)  # (bins, picked)
        power[:own_bins, -len(picked) :] = np.where(view.valid[picked], over_axes, np.nan)
    return Spectrogram(sensor.name, power)
