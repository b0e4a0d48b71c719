import numpy as np
import pytest
from scipy import signal

from tremormath.artefacts.folding import folded_hz, keeps_phase, mains_folded_to


@pytest.mark.parametrize("frequency_hz", [30, 120, 130, 260])
def test_a_sine_appears_where_its_samples_spectrum_has_it(frequency_hz):
    spectrum = np.abs(np.fft.rfft(np.cos(2 * np.pi * frequency_hz * np.arange(125) / 125)))
    assert folded_hz(frequency_hz, 125) == np.argmax(spectrum)


@pytest.mark.parametrize(
    ("frequency_hz", "rate_hz", "orders", "mains_hz"),
    [(4.96, 125, (1, 2), 120), (4.96, 125, (1,), None), (5.4, 125, (1, 2), None), (14.1, 64, (1,), 50)],
)
def test_the_mains_folds_only_to_its_own_frequencies(frequency_hz, rate_hz, orders, mains_hz):
    assert mains_folded_to(frequency_hz, rate_hz, orders) == mains_hz


def test_a_sine_in_noise_keeps_its_phase_and_a_tremor_does_not():
    kicks = np.random.default_rng(0).standard_normal((1, 400, 2)) @ [1, 1j]
    assert keeps_phase(np.exp(0.3j * np.arange(400)) + kicks, span=8)
    assert not keeps_phase(signal.lfilter([1], [1, -0.88], kicks), span=8)
