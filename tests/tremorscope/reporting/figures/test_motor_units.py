from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_hex

from tests.tremorscope.reporting.hand_built import texts
from tremormath.emg.spike_trains import Bursts
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.motor_units.drive import Drive, DriveAnalysis, Spectrum
from tremorscope.reporting.figures.motor_units import motor_units_figure

GOOD = Train(np.array([10_000, 19_000, 20_000, 21_000, 30_000]), pnr_db=31.4)
UNRATED = Train(np.array([19_500]))
BURST_STARTS_S = np.array([1.0, 9.0, 9.2, 15.0])
POTENTIAL = np.hanning(41) * np.sin(2 * np.pi * 100 * np.arange(41) / 1000)
ANALYSIS = DriveAnalysis(
    decomposed=Decomposed(1000, [GOOD, UNRATED], span=(10_000, 30_001), potential=POTENTIAL),
    used=[GOOD],
    drive=Drive(units=1, frequency_hz=5.0, h2_h1=0.4),
    spectrum=Spectrum(np.arange(60) / 2, np.arange(60.0)),
    bursts=Bursts(BURST_STARTS_S, BURST_STARTS_S + 0.025, BURST_STARTS_S + 0.05, 0.25, 0.1),
)


@pytest.fixture(scope="module")
def panels():
    return {axes.get_label(): axes for axes in motor_units_figure(ANALYSIS, "").axes}


def shaded(axes):
    return [(patch.get_x(), patch.get_x() + patch.get_width()) for patch in axes.patches]


def test_the_raster_shows_four_seconds_about_the_median_discharge_with_unused_motor_units_in_grey(panels):
    raster = panels["raster"]
    assert raster.get_xlim() == (18, 22)
    assert [list(row.get_positions()) for row in raster.collections] == [[19, 20, 21], [19.5]]
    assert [to_hex(row.get_color()) for row in raster.collections] == ["#0072b2", "#666666"]
    assert [label.get_text() for label in raster.get_yticklabels()] == ["1 (31 dB)", "2"]


def test_bursts_are_shaded_at_their_time_in_the_recording(panels):
    np.testing.assert_allclose(shaded(panels["raster"]), [(19, 19.05), (19.2, 19.25)])


def test_the_drives_spectrum_shades_both_harmonics(panels):
    assert shaded(panels["drive"]) == [(4.5, 5.5), (9.5, 10.5)]
    assert panels["drive"].lines[0].get_xydata()[[0, -1]].tolist() == [[0.5, 1], [25, 50]]


def test_durations_and_intervals_are_counted_in_milliseconds_up_to_two_periods(panels):
    durations, intervals = panels["bursts"].containers
    assert [(bar.get_x(), bar.get_height()) for bar in durations if bar.get_height()] == [(48, 4)]
    assert [bar.get_x() for bar in intervals if bar.get_height()] == pytest.approx([196], abs=4)


def test_the_action_potential_is_drawn_in_milliseconds_and_its_spectrum_in_hertz(panels):
    assert panels["potential"].lines[0].get_xdata()[[0, -1]].tolist() == [-20, 20]
    level_db = panels["potential spectrum"].lines[0].get_ydata()
    assert (len(level_db), np.argmax(level_db), level_db.max(), level_db.min()) == (501, 100, 0, -50)


def test_the_analysis_stands_beside_the_raster_in_words(panels):
    (words,) = texts(panels["words"])
    assert "Tremor at 5.00 Hz" in words


def test_panels_with_nothing_to_show_are_hidden():
    decomposed = replace(ANALYSIS.decomposed, potential=None)
    page = motor_units_figure(replace(ANALYSIS, decomposed=decomposed, drive=Drive(units=1), bursts=None), "")
    assert [axes.get_label() for axes in page.axes if axes.get_visible()] == ["raster", "words", "drive"]
    assert not any(axes.patches for axes in page.axes)
