"""Which of a set of sensors are coupled directly, and which only through the others (Timmer 2000, section 2.3)."""

from itertools import combinations

from realtime.readout.pair_frequency import tremor_frequency
from realtime.readout.pairs import read_pairs
from realtime.results import GraphResult
from realtime.spectra.analysis_window import AnalysisWindow


def read_graph(window: AnalysisWindow) -> GraphResult | None:
    """Each pair of the settings' graph, alone and given the rest; None if there is no graph.

    All pairs are read at the one tremor frequency of the set, if it has one and there is no band for coherence.
    """
    sensors = window.layout.graph
    if not sensors:
        return None
    frequency_hz = None
    if not window.settings.coherence_band_hz:
        frequency_hz = tremor_frequency(window, [window.views[sensor.name] for sensor in sensors])
    pairs = list(combinations(sensors, 2))
    ordinary = read_pairs(window, pairs, frequency_hz=frequency_hz)
    partial = read_pairs(window, pairs, given=sensors, frequency_hz=frequency_hz)
    return GraphResult(
        sensors=tuple(sensor.name for sensor in sensors),
        ordinary=tuple(ordinary),
        partial=tuple(partial),
        edges=tuple((pair.a, pair.b) for pair in partial if pair.significant),
    )
