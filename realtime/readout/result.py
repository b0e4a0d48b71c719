"""Assembles the result object of a window from the readouts of its parts."""

from realtime.readout.pairs import read_pairs
from realtime.readout.partial_graph import read_graph
from realtime.readout.scalp_maps import read_eeg
from realtime.readout.sensors import read_sensor
from realtime.readout.streams import read_stream
from realtime.readout.warnings import read_warnings
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow


def read_result(window: AnalysisWindow, *, file: str | None = None, simulated: bool = False) -> Result:
    """All that is reported of a window, except the fits. The result is a copy, which outlives the window."""
    pairs = read_pairs(window, window.layout.pairs, window.layout.given)
    eeg, maps = read_eeg(window)
    graph = read_graph(window)
    graph_pairs = graph.partial if graph else ()
    return Result(
        file=file,
        start_s=window.start_s,
        stop_s=window.stop_s,
        sensors={name: read_sensor(window, view) for name, view in window.views.items()},
        pairs=tuple(pairs),
        streams={name: read_stream(window, pipeline) for name, pipeline in window.layout.pipelines.items()},
        warnings=read_warnings(window, [*pairs, *graph_pairs]),
        simulated=simulated,
        eeg=eeg,
        maps=maps,
        graph=graph,
    )
