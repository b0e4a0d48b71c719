import numpy as np
import pytest

from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import Artefact
from realtime.conditioning.faults import Fault, fault_names
from realtime.conditioning.health import HealthLog
from tests.realtime.inputs import block


def log_of(faults, from_s=-np.inf):
    """A block of one second at 100 Hz for each of the faults. Three samples were lost before each."""
    log = HealthLog(1)
    for second, fault in enumerate(faults):
        log.add(MarkedBlock.clean(block(np.zeros(100), start_s=second, lost=3)), np.array([fault], np.uint8), from_s)
    return log


def test_counts_run_from_the_start_to_the_end_of_the_window():
    log = log_of([0] * 5)
    assert log.over(1, 2.5)[:3] == (250, 9, 100)
    assert log.over(1, 3)[:3] == (300, 9, 100)
    assert log.over(20, 30)[:3] == (500, 15, 100)
    assert log.over(-5, 0)[:3] == (0, 0, None)


def test_samples_that_only_lead_up_to_the_analysis_are_not_counted():
    assert log_of([0] * 5, from_s=1.5).over(1.5, 4).samples == 250


def test_forgetting_keeps_the_totals_and_what_is_still_in_the_window():
    log = log_of([Fault.NAN, 0, Fault.HUM, 0])
    log.forget(2.5)
    assert fault_names(int(log.over(0, 4).faults[0])) == ("mains hum",)
    log.forget(100)
    assert log.over(100, 130).samples == 400


@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        ([Fault.NAN, 0, 0, 0, 0, Fault.NAN], ()),
        ([0, Fault.CLIPPING, 0, Fault.HUM, 0, 0], ("clipping", "mains hum")),
        ([0, Fault.RATE, Fault.RATE, Fault.RATE, 0, 0], ()),
        ([0, 0, 0, 0, Fault.RATE, 0], ("rate",)),
        ([0, Fault.FLAT, 0, 0, 0, 0], ()),
        ([0, Fault.FLAT, Fault.FLAT, 0, 0, 0], ("flat",)),
        ([0, 0, 0, 0, Fault.FLAT, 0], ("flat",)),
    ],
    ids=["outside", "inside", "rate passed", "rate lasts", "flat once", "flat often", "flat lasts"],
)
def test_the_faults_of_a_window(faults, expected):
    assert fault_names(int(log_of(faults).over(1, 5).faults[0])) == expected


def test_the_flat_share_counts_blocks():
    assert log_of([Fault.FLAT, Fault.NAN, Fault.FLAT | Fault.NAN, 0, 0]).over(0, 5).flat_share.tolist() == [0.4]


@pytest.mark.parametrize(
    ("artefact", "blocks", "is_kept"),
    [(Artefact.SPIKE, 1, True), (Artefact.UNIT, 4, False), (Artefact.UNIT, 5, True), (Artefact.OVERWHELMED, 3, True)],
)
def test_an_event_counts_if_it_was_seen_and_a_state_if_it_held_for_much_of_the_window(artefact, blocks, is_kept):
    log = HealthLog(1)
    for second in range(10):
        marked = MarkedBlock.clean(block(np.zeros(100), start_s=second))
        marked.artefacts[0] = artefact if second < blocks else 0
        log.add(marked, np.zeros(1, np.uint8), 0)
    assert log.over(0, 10).artefacts[0] == artefact * is_kept
