import numpy as np
import pytest
from scipy import signal

from acquire.channels.labels import describe
from acquire.recordings.spans import Span
from drivers.files.matrix import ColumnGroup, MatrixRecording
from realtime.display.review.overview import Overview
from realtime.display.review.timeline import time_ticks
from tests.support import sine
from tremorscope import Settings
from tremorscope.analysis.layout import layout_of


def overview_of(times_s, values, label="acc (g)"):
    rows = np.column_stack([times_s, values])
    recording = MatrixRecording("a", [ColumnGroup("a", rows, [1], (describe(label),), time_column=0)])
    layout = layout_of(recording.streams, Settings())
    overview = Overview(recording, layout, layout.sensors, Settings())
    overview.fill(lambda share: None)
    (outline,) = overview.outlines.values()
    return outline, overview.spectra["acc"]


@pytest.mark.parametrize("rate_hz", [100, 1000])
def test_the_rough_spectra_are_scipys_in_the_sensors_unit(rate_hz):
    times_s = np.arange(700 * rate_hz) / rate_hz
    _, spectra = overview_of(times_s, 1 + 0.1 * sine(times_s))
    _, expected = signal.welch(0.980665 * sine(times_s), rate_hz, nperseg=2 * rate_hz)
    assert np.isfinite(spectra.power[:-2]).all()
    assert np.nanmean(spectra.power, axis=0)[9:13] == pytest.approx(expected[9:13], rel=0.04)
    assert spectra.band_rms[:-2] == pytest.approx(0.980665 / np.sqrt(2), rel=0.02)


def test_a_single_sample_shows_in_the_outline_and_gaps_are_found():
    times_s = np.arange(10_000) / 100
    values = np.zeros(10_000)
    values[1234] = 7
    values[7000:7200] = np.nan
    is_kept = (times_s < 40) | (times_s >= 45)
    outline, spectra = overview_of(times_s[is_kept], values[is_kept])
    starts_s, low, high = outline.of(0, Span(0, 100), 50)
    assert (np.nanmax(high), np.nanmin(low)) == (7, 0)
    assert 10 < starts_s[np.nanargmax(high)] <= 12.34
    assert np.ravel(outline.gaps) == pytest.approx([40, 45, 70, 72], abs=0.02)
    assert np.isnan(spectra.band_rms[round(39 / spectra.step_s) : round(44 / spectra.step_s)]).all()


@pytest.mark.parametrize(
    ("view", "labels"),
    [((0, 36_000), ["0 s", "4:00:00", "8:00:00"]), ((61.001, 61.006), ["1:01.002", "1:01.004", "1:01.006"])],
)
def test_the_axis_reads_as_a_clock_down_to_milliseconds(view, labels):
    assert list(time_ticks(Span(*view), 3).values()) == labels
