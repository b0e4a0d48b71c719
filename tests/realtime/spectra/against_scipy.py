"""Checks of a sliding cross-spectral matrix against SciPy's."""

import numpy as np
from scipy import signal

from realtime.settings import Settings
from realtime.spectra.sliding import SlidingSpectra

SETTINGS = Settings(window_s=10)


def new_spectra(channel_count):
    """For a window of 10 s: 33 segments of 240 samples, 30 apart."""
    spectra = SlidingSpectra(SETTINGS.welch, 33, SETTINGS.band_bins)
    spectra.add_channels(channel_count)
    return spectra


def assert_equals_scipy(matrix, samples):
    _, reference = signal.csd(samples.T[:, None], samples.T[None], 120, "hann", 240, 210)
    np.testing.assert_allclose(matrix, reference.conj().transpose(2, 0, 1)[:91], rtol=1e-4)


def slide(samples, check_at):
    """Slide over the samples, reading the matrix at every hop and checking it where the window ends at `check_at`."""
    spectra = new_spectra(samples.shape[1])
    for stop in range(240, len(samples) + 1, 30):
        spectra.push(samples[stop - 240 : stop])
        matrix = spectra.cross_spectra(range(samples.shape[1]))
        if stop in check_at:
            assert_equals_scipy(matrix, samples[stop - 1200 : stop])
