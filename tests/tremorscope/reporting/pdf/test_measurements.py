import math

import pytest

from realtime.results import PairResult
from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, emg, limb, pair, rhythm, texts, visit
from tremorscope.reporting.pdf.measurements import add_measurements, measured_cells
from tremorscope.reporting.text_flow import TextFlow


def rows(*limbs, sides=None):
    return [measured_cells(each) for each in visit(condition("rest", *limbs, sides=sides)).observations]


def test_every_measure_stands_under_its_header():
    lead = rhythm(
        5, rms=1.5, displacement_mm=4.2, half_width_power=2.1, stability_index=0.3, h2_h1=0.07, quality="gaps"
    )
    built = limb(
        lead, muscle=emg(quality="clipped"), muscle_with_lead=pair(0.9), antagonists=pair(0.8, phase_rad=-math.pi)
    )
    pages = []
    flow = TextFlow("", pages.append)
    add_measurements(flow, (), rows(built, sides=pair(0.3)))
    flow.close()
    columns = {}
    for text in pages[0].texts:
        if text.get_fontsize() == 7.5:
            columns.setdefault(text.get_position()[0], []).append(text.get_text())
    assert [" ".join(lines) for lines in columns.values()] == [
        "Frequency (95%) 5.00 ± 0.10 Hz",
        "Peak to peak 4.2 mm",
        "RMS 1.5 m/s²",
        "Half-width power 2.1",
        "Stability index (Hz) 0.30",
        "H2/H1 0.07",
        "EMG with movement 0.90* (p = 0.013)",
        "Side to side 0.30 (p = 0.061)",
        "Antagonist phase 180°, alternating",
        "Quality clipped, gaps",
    ]
    assert "* marks a significant one" in " ".join(texts(pages[0]))


@pytest.mark.parametrize(("sensor", "cell"), [(QUIET, "no rhythm"), (WITHHELD, "withheld")])
def test_a_sensor_that_cannot_be_judged_is_not_said_to_have_no_rhythm(sensor, cell):
    assert rows(limb(sensor)) == [[cell, "", "", "", "", "", "", "", "", ""]]


def test_a_withheld_pair_says_so_and_side_to_side_stands_in_the_first_row_only():
    withheld = PairResult(a="a", b="b", withheld="too few segments")
    first, second = rows(limb(side="left"), limb(muscle_with_lead=withheld), sides=pair(0.7))
    assert first[6:8] == ["", "0.70* (p = 0.034)"]
    assert second[6:8] == ["withheld", ""]


@pytest.mark.parametrize(("coherency", "cell"), [(0.8, "6°, synchronous"), (0.3, "not coherent")])
def test_the_antagonists_phase_is_shown_only_where_they_are_coherent(coherency, cell):
    (row,) = rows(limb(antagonists=pair(coherency, phase_rad=0.1)))
    assert row[8] == cell
