"""One stream's result: its state, its counts of samples, and the faults of its channels."""

from realtime.conditioning.faults import fault_names
from realtime.conditioning.pipeline import StreamPipeline
from realtime.results import StreamResult
from realtime.spectra.analysis_window import AnalysisWindow

_ROUNDING_S = 1e-3
"""A window that ends this near to the end of a stream has reached it."""


def read_stream(window: AnalysisWindow, pipeline: StreamPipeline) -> StreamResult:
    """The stream's health up to the end of the window."""
    health = window.health[pipeline.name]
    channel_faults = zip(pipeline.channels, health.faults.tolist(), strict=True)
    return StreamResult(
        state=_state(window, pipeline),
        samples=health.samples,
        lost=health.lost,
        rate_hz=None if health.rate_hz is None else round(health.rate_hz, 3),
        faults={channel.name: fault_names(faults) for channel, faults in channel_faults if faults},
    )


def _state(window: AnalysisWindow, pipeline: StreamPipeline) -> str:
    """A stream that has ended in the source still counts as live for the hops that lead up to its end."""
    is_before_end = window.spectra.slides and window.stop_s < pipeline.end_s - _ROUNDING_S
    if pipeline.state == "ended" and is_before_end:
        return "live"
    return pipeline.state
