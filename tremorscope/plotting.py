"""The public function that plots."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from acquire.errors import TremorscopeError, listing
from realtime.curves import Curves
from realtime.results import Result
from tremorscope.api import File, analyze

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_OF_A_KIND = 6


def plot(data: Result | File, *, sensors: Sequence[str] | None = None, top_hz: float = 20.0) -> "Figure":
    """Plot the spectra, the tremor's size and frequency over time, and the coherency and phase.

    Parameters
    ----------
    data : Result or path
        A result that was made with `curves=True`, or a recording to analyse with its own settings.
    sensors : sequence of str, optional
        The sensors to show, with up to six of the pairs among them. By default up to six of each kind, and EEG only
        if there is nothing else.
    top_hz : float, default 20
        Where the plots over frequency end, in Hz.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure of pyplot's: a notebook shows it, and a script calls `plt.show()` or its `savefig`.

    Raises
    ------
    TremorscopeError
        If the result has no curves, or no spectrum of a named sensor, or if the file cannot be analysed.
    """
    from matplotlib import pyplot

    from tremorscope.reporting.figures.overview import draw_overview

    result = data if isinstance(data, Result) else analyze(data, curves=True)
    curves = result.curves
    if curves is None:
        raise TremorscopeError("This result has no curves. Pass curves=True to analyze, monitor or replay.")
    if not curves.spectra:
        raise TremorscopeError("Every sensor of this result is withheld, so there is nothing to plot.")
    names = [sensors] if isinstance(sensors, str) else sensors or _default_sensors(result, curves)
    for name in names:
        if name not in curves.spectra:
            raise TremorscopeError(f'There is no spectrum of "{name}". There are: {listing(curves.spectra)}.')
    figure = pyplot.figure(layout="constrained")
    draw_overview(figure, result, curves, names, top_hz)
    return figure


def _default_sensors(result: Result, curves: Curves) -> tuple[str, ...]:
    by_kind: dict[str, list[str]] = {}
    for name in curves.spectra:
        by_kind.setdefault(result.sensors[name].kind, []).append(name)
    kinds = [kind for kind in by_kind if kind != "eeg"] or ["eeg"]
    return tuple(name for kind in kinds for name in by_kind[kind][:_MOST_OF_A_KIND])
