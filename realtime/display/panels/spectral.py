"""The panels over frequency: spectra, coherency, phase and the spectrogram."""

import math
from collections.abc import Sequence

import numpy as np

from realtime.display.model.axes import PHASE_TICKS, LegendEntry, Plot, panel, ticks
from realtime.display.model.frame import Frame, ShownPair, ShownSensor
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import MUTED, Colour, faded, heat
from realtime.readout.coupling import Coupling
from realtime.results import SensorResult
from realtime.settings import Settings
from realtime.text.wording import measure_text, pair_text, unit_text

SPECTRUM_RANGE_DB = (-40.0, 4.0)
_SPECTROGRAM_RANGE_DB = 30.0
_BRIGHTEST_QUANTILE = 0.9
"""This quantile of the segments' peaks is the top of the spectrogram's scale, so that a knock does not darken it."""
_DECIDING_BAR_HZ = np.array([-1.0, 1.0])
_NO_SIGNAL = "not enough clean signal yet"


def decibels(power_ratio: np.ndarray) -> np.ndarray:
    """A ratio of powers in dB. A ratio of 0 gives −300 dB."""
    return np.asarray(10 * np.log10(np.maximum(power_ratio, 1e-30)))


def spectra_plot(sketch: Sketch, box: Box, top_hz: float, entries: Sequence[LegendEntry]) -> Plot:
    """An empty panel for `draw_spectrum`."""
    note = "dB below each one's peak"
    return Plot.titled(sketch, box, "Spectra", note, (0, top_hz), SPECTRUM_RANGE_DB, y_unit="dB", entries=entries)


def draw_spectrum(
    plot: Plot,
    settings: Settings,
    spectrum: np.ndarray,
    colour: Colour,
    sensor: SensorResult,
    reference_density: float = 0.0,
) -> None:
    """One spectrum of the shape (bins,), with a dot on each of the sensor's rhythms.

    It is drawn against `reference_density`. By default that is its own highest bin in the band, so that sensors
    with different units share one fixed scale.
    """
    frequencies_hz = settings.welch.frequencies_hz[1 : len(spectrum)]
    level_db = decibels(spectrum[1:] / (reference_density or _highest_in_band(settings, spectrum)))
    plot.curve(frequencies_hz, level_db, colour)
    peaks_hz = [peak.frequency_hz for peak in sensor.peaks or ()]
    if peaks_hz:
        plot.dots(peaks_hz, np.interp(peaks_hz, frequencies_hz, level_db), 5, colour)


def _highest_in_band(settings: Settings, spectrum: np.ndarray) -> float:
    return float(max(spectrum[settings.band_bins].max(initial=0), 1e-300))


def draw_spectra(sketch: Sketch, box: Box, frame: Frame) -> None:
    """The panel of the spectra: of all shown sensors against their own peaks, or of one kind in absolute units."""
    sensors = frame.sensors
    reference_density = 0.0
    if frame.absolute_kind:
        of_kind = [shown for shown in sensors if shown.sensor.kind == frame.absolute_kind]
        sensors = [shown for shown in of_kind if shown.sensor.unit == of_kind[0].sensor.unit]
        plot = _absolute_plot(sketch, box, frame, sensors)
        reference_density = 1.0
    else:
        plot = spectra_plot(sketch, box, frame.top_hz, _entries(sensors))
    for shown in sensors:
        if shown.spectrum is not None:
            sensor = frame.result.sensors[shown.sensor.name]
            draw_spectrum(plot, frame.settings, shown.spectrum, shown.colour, sensor, reference_density)
    if all(shown.spectrum is None for shown in sensors):
        plot.say(_NO_SIGNAL)


def _entries(sensors: Sequence[ShownSensor]) -> list[LegendEntry]:
    return [(shown.sensor.name, shown.colour) for shown in sensors]


def _absolute_plot(sketch: Sketch, box: Box, frame: Frame, sensors: Sequence[ShownSensor]) -> Plot:
    """An empty panel of six decades of density, whose top moves in steps of two."""
    highest = [_highest_in_band(frame.settings, shown.spectrum) for shown in sensors if shown.spectrum is not None]
    top = 2 * math.ceil(math.log10(max(highest, default=1.0)) / 2)
    y_ticks = {10.0 * decade: f"1e{decade}".replace("-", "−") for decade in range(top - 6, top + 1, 2)}
    unit = sensors[0].sensor.unit
    note = f"density in ({unit_text(unit)})²/Hz" if unit else "density, unit unknown"
    y_unit = f"dB re 1 ({unit_text(unit)})²/Hz" if unit else "dB"
    y_range = (min(y_ticks), max(y_ticks))
    return Plot.titled(
        sketch,
        box,
        "Spectra",
        note,
        (0, frame.top_hz),
        y_range,
        y_unit=y_unit,
        y_ticks=y_ticks,
        entries=_entries(sensors),
    )


def _say_if_withheld(plot: Plot, pairs: Sequence[ShownPair]) -> None:
    if all(shown.curves is None for shown in pairs):
        plot.say(f"withheld: {pairs[0].result.withheld}")


def draw_coherency(sketch: Sketch, box: Box, frame: Frame) -> None:
    """The panel of each pair's coherency and threshold, with the value and interval that its verdict rests on."""
    if frame.settings.significance == "classical":
        note = "dashed: the classical line, too low for tremor"
    else:
        note = "dot over bar: significant; dashed: chance"
    entries = [(pair_text(shown.result), shown.colour) for shown in frame.pairs]
    plot = Plot.titled(sketch, box, "Coherency", note, (0, frame.top_hz), (0, 1), entries=entries)
    for shown in frame.pairs:
        curves = shown.curves
        if not curves:
            continue
        plot.dashes(curves.frequency_hz, curves.threshold, faded(shown.colour, 0.75))
        plot.curve(curves.frequency_hz, curves.coherency, shown.colour)
        at_hz = np.array([shown.result.frequency_hz])
        if shown.result.significant is not None:
            plot.curve(at_hz + _DECIDING_BAR_HZ, np.full(2, shown.result.threshold), shown.colour, 4, name=None)
        low, high = shown.result.coherency_ci or (0.0, 0.0)
        plot.bars(at_hz, np.array([low]), np.array([high]), shown.colour)
        plot.dots(at_hz, [shown.result.coherency or 0.0], 5, shown.colour)
    _say_if_withheld(plot, frame.pairs)


def draw_phase(sketch: Sketch, box: Box, frame: Frame) -> None:
    """The panel of each pair's phase."""
    note = "rad, + if the second lags; faded: chance"
    plot = Plot.titled(
        sketch, box, "Phase", note, (0, frame.top_hz), (-math.pi, math.pi), y_unit="rad", y_ticks=PHASE_TICKS
    )
    for shown in frame.pairs:
        if shown.curves:
            draw_phases(plot, shown.curves, shown.colour)
    _say_if_withheld(plot, frame.pairs)


def draw_phases(plot: Plot, curves: Coupling, colour: Colour) -> None:
    """One pair's phase: with its interval where the pair is coherent, and faded elsewhere."""
    frequency_hz = curves.frequency_hz
    phase_rad = curves.phase_rad
    _, top_hz = plot.x_range
    inside = (frequency_hz > 0) & (frequency_hz <= top_hz)
    coherent = inside & (curves.coherency > curves.threshold)
    by_chance = inside & (curves.coherency <= curves.threshold)

    plot.let_read(frequency_hz[inside], phase_rad[inside], colour)
    plot.dots(frequency_hz[by_chance], phase_rad[by_chance], 2, faded(colour, 0.25))
    low_rad = (phase_rad - curves.phase_error_rad)[coherent]
    high_rad = (phase_rad + curves.phase_error_rad)[coherent]
    for turn in (-2 * math.pi, 0.0, 2 * math.pi):  # an interval that passes ±π comes back in at the other edge
        plot.bars(frequency_hz[coherent], low_rad + turn, high_rad + turn, faded(colour, 0.7))
    plot.dots(frequency_hz[coherent], phase_rad[coherent], 3, colour)


def draw_spectrogram(sketch: Sketch, box: Box, frame: Frame) -> None:
    """The panel of the leading sensor's power over the window."""
    assert frame.spectrogram
    power = frame.spectrogram.power  # (bins, columns)
    panel(sketch, box, "Spectrogram", f"{frame.spectrogram.sensor_name}, Hz against time")
    plot = Plot(sketch, box.inset(44, 34, 62, 24), (-frame.settings.window_s, 0), (0, frame.top_hz), units=("s", "Hz"))
    plot.axes("s", ticks((0, frame.top_hz), 4))

    peaks = np.fmax.reduce(power[frame.settings.band_bins], axis=0)  # (columns,)
    if not np.any(peaks > 0):
        plot.say(_NO_SIGNAL)
        return
    draw_power(plot, plot.area, power, peaks)
    scale_box = Box(plot.area.right + 8, plot.area.top, 8, plot.area.height)
    draw_scale(sketch, scale_box, "0 dB", f"−{_SPECTROGRAM_RANGE_DB:g}")


def draw_power(plot: Plot, box: Box, power: np.ndarray, peaks: np.ndarray) -> None:
    """Fill a box of the plot's height with power of the shape (bins, columns), whose bins span its y range.

    `peaks`, (any,), are the highest values of some columns, which set the scale.
    """
    level_db = decibels(power / np.quantile(peaks[peaks > 0], _BRIGHTEST_QUANTILE))
    brightness = 1 + level_db / _SPECTROGRAM_RANGE_DB
    # A row of the picture reaches from one bin to the next, so it takes the value between them.
    between_bins = np.clip((brightness[1:] + brightness[:-1]) / 2, 0, 1)
    plot.sketch.picture(heat(between_bins[::-1]), box)

    def depth_at(time_s: float, frequency_hz: float) -> str:
        bins, columns = level_db.shape
        column = int(np.clip((float(plot.x(time_s)) - box.left) / box.width * columns, 0, columns - 1))
        value_db = level_db[round(frequency_hz / plot.readable.y_range[1] * (bins - 1)), column]
        return measure_text(value_db, "dB") if np.isfinite(value_db) else ""

    plot.readable.depth_at = depth_at


def draw_scale(sketch: Sketch, bar: Box, high: str, low: str) -> None:
    """The colour scale of `heat` as an upright bar, with a label at each end."""
    sketch.picture(heat(np.linspace(1, 0, 32)[:, None]), bar)
    sketch.text(high, bar.right + 4, bar.top + 10, 12, MUTED)
    sketch.text(low, bar.right + 4, bar.bottom, 12, MUTED)
