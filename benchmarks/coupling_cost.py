"""What the test of coupling costs a hop, by the length of the window: `python -m benchmarks.coupling_cost`."""

import time

import numpy as np

from realtime.settings import ANALYSIS_HZ
from realtime.spectra.evidence_log import EvidenceLog, Projection, Question

_WINDOWS_S = (30, 120, 300, 1200)
_ELECTRODES = 64
_TIMED_S = 60


def cost_s(window_s: int) -> float:
    """The processor time of a second's test of one muscle with every electrode, once the window is full."""
    rate_hz = round(ANALYSIS_HZ)
    channels = np.random.default_rng(0).standard_normal((1 + _ELECTRODES, (window_s + _TIMED_S) * rate_hz))
    muscle, *electrodes = (Projection((column,), (1.0,)) for column in range(len(channels)))
    questions = [Question((muscle, electrode), 5.0) for electrode in electrodes]
    log = EvidenceLog()

    def test_from(start_s: int) -> None:
        start, stop = start_s * rate_hz, (start_s + window_s) * rate_hz
        log.evidence(questions, start, stop, lambda first, last: channels[:, first:last], None)

    test_from(0)
    began_s = time.process_time()
    for start_s in range(1, 1 + _TIMED_S):
        test_from(start_s)
    return (time.process_time() - began_s) / _TIMED_S


if __name__ == "__main__":
    costs_s = {window_s: cost_s(window_s) for window_s in _WINDOWS_S}
    for window_s, each_s in costs_s.items():
        print(f"{window_s} s: {1e3 * each_s:.1f} ms, {each_s / costs_s[30]:.2f} times that of 30 s")
