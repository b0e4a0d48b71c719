"""One limb in one condition: its time course, a typical stretch of its signals, its spectra and its coherency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from acquire.recordings.base import Recording
from acquire.recordings.spans import Span
from realtime.display.model.frame import top_hz_for
from realtime.display.model.trace_buffer import for_drawing, less_mean
from realtime.display.panels.traces import without_drift
from realtime.readout.fits import FittedPair
from realtime.results import Result
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.text.wording import unit_text
from tremorscope.analysis.raw_samples import read_columns
from tremorscope.reporting.figures.course import draw_course
from tremorscope.reporting.figures.pair import draw_coherency, draw_correlation, draw_phase
from tremorscope.reporting.model import Observation, Visit
from tremorscope.reporting.page_style import BLUE, GREEN, ORANGE, new_strip, short_name
from tremorscope.reporting.plotted import Excerpt, Trace

_MUSCLE_COLOURS = (ORANGE, GREEN)
_EDGE_MM = {"top": 4.5, "bottom": 8.0, "between": 13.0}
"""The room for titles and labels, which does not grow with the figure."""


def limb_figure(visit: Visit, observation: Observation, fitted: FittedPair | None, height_mm: float) -> Figure:
    """Of a limb that has an excerpt. `fitted` is of its muscle with its lead."""
    excerpt = observation.condition.plotted.excerpts[observation.limb.label]
    colours = _colours(observation, excerpt)
    figure = new_strip(height_mm)
    plots_mm = height_mm - sum(_EDGE_MM.values())
    rows = figure.add_gridspec(
        2,
        1,
        height_ratios=(1.5, 1),
        left=0.07,
        right=0.985,
        top=1 - _EDGE_MM["top"] / height_mm,
        bottom=_EDGE_MM["bottom"] / height_mm,
        hspace=2 * _EDGE_MM["between"] / plots_mm,
    )
    halves = rows[0].subgridspec(1, 2, wspace=0.2)
    draw_course(figure, halves[0], observation, excerpt.span)
    _draw_excerpt(figure, halves[1], visit.recording, excerpt, colours)

    cells = rows[1].subgridspec(1, 4 if fitted else 1, wspace=0.35, width_ratios=(1.3, 1, 1, 1) if fitted else None)
    spectra_axes = figure.add_subplot(cells[0])
    _draw_spectra(spectra_axes, observation, colours, visit.settings)
    if fitted:
        top_hz = top_hz_for(visit.settings)
        _draw_model_spectra(spectra_axes, fitted, observation.condition.result, visit.settings)
        draw_coherency(figure.add_subplot(cells[1]), fitted, top_hz)
        draw_phase(figure.add_subplot(cells[2]), fitted, top_hz)
        draw_correlation(figure.add_subplot(cells[3]), fitted)
    return figure


def _colours(observation: Observation, excerpt: Excerpt) -> dict[str, str]:
    """By the name of each traced sensor."""
    lead = observation.limb.lead
    muscles = [trace.sensor.name for trace in excerpt.traces if trace.sensor != lead]
    colours = dict(zip(muscles, _MUSCLE_COLOURS, strict=False))
    return colours if observation.lead.withheld else colours | {lead.name: BLUE}


def _draw_excerpt(
    figure: Figure, cell: SubplotSpec, recording: Recording, excerpt: Excerpt, colours: dict[str, str]
) -> None:
    strips = cell.subgridspec(len(excerpt.traces), 1, hspace=0.55)
    for index, trace in enumerate(excerpt.traces):
        axes = figure.add_subplot(strips[index])
        times_s, values = _samples_of(recording, trace, excerpt.span)
        axes.plot(times_s, less_mean(values), color=colours[trace.sensor.name], linewidth=0.35 if trace.raw else 0.7)
        form = ", raw" if trace.raw else ", envelope" if trace.sensor.kind == "emg" else ""
        axes.set_title(f"{short_name(trace.sensor.name)}{form}, {unit_text(trace.sensor.unit)}", pad=1)
        axes.set_xlim(*excerpt.span)
        axes.locator_params("y", nbins=3)
        axes.tick_params(labelbottom=trace is excerpt.traces[-1])
    axes.set_xlabel("s")


def _samples_of(recording: Recording, trace: Trace, span: Span) -> tuple[np.ndarray, np.ndarray]:
    """Times and values, each (samples,). Raw EMG is as it was recorded, less its drift."""
    if trace.raw is None:
        return span.start_s + np.arange(len(trace.conditioned)) / ANALYSIS_HZ, trace.conditioned
    times_s, data = read_columns(recording, trace.raw.stream, [trace.raw.column], span)
    even_times_s, values = for_drawing(trace.raw.stream, times_s, data[:, 0].astype(float))
    return even_times_s, without_drift(trace.sensor, even_times_s, trace.raw.factor * values)


def _draw_spectra(axes: Axes, observation: Observation, colours: dict[str, str], settings: Settings) -> None:
    """Each spectrum in dB below its highest value in the tremor band, with a dot at the tremor frequency."""
    condition = observation.condition
    for name, colour in colours.items():
        spectrum = condition.plotted.spectra[name]
        frequencies_hz = spectrum.frequency_hz[1:]  # without 0 Hz
        # The two floors keep a spectrum of zeros from dividing by zero, and from the logarithm of zero.
        peak_power = max(spectrum.density[settings.band_bins].max(), 1e-300)
        level_db = 10 * np.log10(np.maximum(spectrum.density[1:] / peak_power, 1e-30))
        axes.plot(frequencies_hz, level_db, color=colour)
        if tremor_hz := condition.result.sensors[name].frequency_hz:
            axes.plot(tremor_hz, np.interp(tremor_hz, frequencies_hz, level_db), "o", color=colour, markersize=3)
    axes.set(title="Spectra", xlabel="Hz", ylabel="dB below the peak", xlim=(0, top_hz_for(settings)), ylim=(-40, 5))


def _draw_model_spectra(axes: Axes, fitted: FittedPair, result: Result, settings: Settings) -> None:
    """The hand model's two spectra in black, if the muscle's is flat as that model assumes."""
    muscle = result.sensors[fitted.data.result.a]
    if not (fitted.hand and muscle.flat_spectrum):
        return
    measured = fitted.data.measured
    measured_spectra = (measured.spectrum_a, measured.spectrum_b)
    for model_spectrum, measured_spectrum in zip(fitted.hand.spectra, measured_spectra, strict=False):
        level_db = 10 * np.log10(model_spectrum / measured_spectrum[settings.band_bins].max())
        axes.plot(measured.frequencies_hz[measured.band], level_db, color="black", linewidth=0.6)
