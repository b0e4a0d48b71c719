"""Where a pair is read: at its tremor, or where it is most coherent."""

from collections.abc import Sequence

import numpy as np

from acquire.events import MOTION_KINDS
from realtime.readout.coupling import PairViews, estimate_coupling
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.coupling.partial import partial_spectra
from tremormath.numerics import TINY


def tremor_frequency(window: AnalysisWindow, views: Sequence[SensorView]) -> float | None:
    """The frequency of these sensors' tremor: that of a sensor of movement if any has one, and of those the clearest.

    EEG rhythms do not count, and nor do rhythms above the reach of any of the sensors.
    """
    rhythms = [(view.sensor.kind, view.rhythm) for view in views if view.rhythm and view.sensor.kind != "eeg"]
    if not rhythms:
        return None
    top_hz = window.top_hz(views)
    ranked = [
        (kind in MOTION_KINDS, rhythm.ratio, rhythm.frequency_hz)
        for kind, rhythm in rhythms
        if rhythm.frequency_hz <= top_hz
    ]
    if not ranked:
        return None
    _, _, frequency_hz = max(ranked)
    return frequency_hz


def tremor_of_pair(window: AnalysisWindow, views: PairViews) -> float | None:
    """The tremor of the two sensors, or failing that of the given ones. None with a band for coherence."""
    if window.settings.coherence_band_hz:
        return None
    own_hz = tremor_frequency(window, (views.a, views.b))
    if own_hz or not views.given:
        return own_hz
    return tremor_frequency(window, views.members)


def searched_bins(window: AnalysisWindow, views: PairViews) -> slice:
    """The bins in which pairs are searched, as far as all members reach. There may be none."""
    band = window.settings.coherence_bins
    bin_count = min([len(view.spectrum) for view in views.members])
    return slice(band.start, max(band.start, min(band.stop, bin_count)))


def most_coherent_hz(window: AnalysisWindow, views: PairViews) -> float:
    """The frequency of the searched bin with the highest coherency."""
    bins = searched_bins(window, views)
    frequencies_hz = window.welch.frequencies_hz[bins]
    if window.settings.estimator == "periodogram":
        any_alphas = np.ones(len(frequencies_hz))  # the thresholds are not used
        same_pair = [views] * len(frequencies_hz)
        heights = estimate_coupling(
            window, same_pair, frequencies_hz, any_alphas, classical=True, intervals=False
        ).coherency
    else:
        heights = welch_coherence(window, views, bins)
    return float(frequencies_hz[np.argmax(heights)])


def welch_coherence(window: AnalysisWindow, views: PairViews, bins: slice) -> np.ndarray:
    """(bins,): the squared coherency, with the given sensors taken out."""
    are_single_channels = len(views.a.axis) == len(views.b.axis) == 1
    if are_single_channels and not views.given and (views.a.valid == views.b.valid).all():
        # The common case of a muscle and an electrode is read straight from the running sums.
        sums = window.spectra.sums()[bins]
        (a,) = views.a.sensor.columns
        (b,) = views.b.sensor.columns
        cross = sums[:, a, b]
        power_product = (sums[:, a, a] * sums[:, b, b]).real
    else:
        spectra = partial_spectra(window.cross_spectra(views.members)[bins])  # (bins, 2, 2)
        cross = spectra[:, 0, 1]
        power_product = spectra[:, 0, 0].real * spectra[:, 1, 1].real
    return np.abs(cross) ** 2 / np.maximum(power_product, TINY)
