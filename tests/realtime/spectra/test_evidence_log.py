import numpy as np
import pytest

from realtime.spectra.evidence_log import EvidenceLog, Projection, Question

CHANNELS = np.random.default_rng(0).standard_normal((3, 120 * 700))
FIRST, SECOND, THIRD = (Projection((column,), (1.0,)) for column in range(3))
PAIR = Question((FIRST, SECOND), 5.0)


class Reader:
    """Counts the seconds of signal that are read."""

    read_s = 0.0

    def __call__(self, start, stop):
        self.read_s += (stop - start) / 120
        return CHANNELS[:, start:stop]


def evidence(log, start_s, stop_s, questions=(PAIR,), reader=None, reference=None):
    return log.evidence(questions, round(120 * start_s), round(120 * stop_s), reader or Reader(), reference)


@pytest.mark.parametrize("window_s", [60, 300, 600])
def test_moving_on_reads_at_most_80_s_whatever_the_window(window_s):
    log = EvidenceLog()
    evidence(log, 0, window_s)
    reads_s = []
    for start_s in range(1, 61):
        reader = Reader()
        evidence(log, start_s, start_s + window_s, reader=reader)
        reads_s.append(reader.read_s)
    assert np.mean(reads_s) < 55
    assert max(reads_s) < 83


def test_the_sums_do_not_depend_on_which_windows_were_read_before():
    log = EvidenceLog()
    for start_s in range(0, 70, 7):
        evidence(log, start_s, start_s + 200)
    assert evidence(log, 70, 270).packed() == pytest.approx(evidence(EvidenceLog(), 70, 270).packed(), rel=1e-12)


@pytest.mark.parametrize(("start_s", "stop_s"), [(0, 30), (3.25, 47), (3.25, 49), (19, 141), (21, 139)])
def test_every_step_counts_once_but_the_first_six(start_s, stop_s):
    tone = Projection((0,), (1.0,))
    steady = np.sin(2 * np.pi * 5.2 * np.arange(120 * 150) / 120)[None]  # it never jumps, so no step is left out
    found = evidence(EvidenceLog(), start_s, stop_s, [Question((tone, tone), 5.0)], lambda i, j: steady[:, i:j])
    assert found.steps == 4 * (stop_s - start_s) - 6


def test_a_window_of_a_few_seconds_has_no_evidence():
    assert evidence(EvidenceLog(), 0, 3).steps == 0


def test_questions_of_any_kind_are_answered_together_as_each_is_alone():
    mixed = Projection((1, 2), (0.5, -1.0))
    questions = [PAIR, Question((FIRST, SECOND, THIRD), 5.0), Question((FIRST, mixed), 12.5), PAIR]
    together = evidence(EvidenceLog(), 0, 100, questions).packed()
    alone = [evidence(EvidenceLog(), 0, 100, [question]).packed()[0] for question in questions]
    assert together == pytest.approx(np.array(alone), rel=1e-3)


def test_another_reference_has_everything_read_again():
    log = EvidenceLog()
    evidence(log, 0, 200, reference="all")
    same, other = Reader(), Reader()
    evidence(log, 0, 200, reader=same, reference="all")
    evidence(log, 0, 200, reader=other, reference="without C3")
    assert same.read_s == 0
    assert other.read_s > 200
