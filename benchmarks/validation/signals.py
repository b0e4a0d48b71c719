"""Records with a known truth, as (records, samples). They use none of the product's code."""

import numpy as np
from scipy import signal

RATE_HZ = 100


def ar2(frequency_hz, relaxation_s, rate_hz):
    decay = np.exp(-1 / (relaxation_s * rate_hz))
    return np.array([1, -2 * np.cos(2 * np.pi * frequency_hz / rate_hz) * decay, decay**2])


def coloured(rng, records, seconds, slope=0, rate_hz=RATE_HZ):
    white = np.fft.rfft(rng.standard_normal((records, 2 * seconds * rate_hz)))
    return np.fft.irfft(white / np.arange(1, white.shape[1] + 1) ** (slope / 2))[:, : seconds * rate_hz]


def oscillator(rng, records, seconds, relaxation_s, frequency_hz=5.2, rate_hz=RATE_HZ):
    settling = round(6 * relaxation_s * rate_hz)
    noise = rng.standard_normal((records, seconds * rate_hz + settling))
    values = signal.lfilter([1], ar2(frequency_hz, relaxation_s, rate_hz), noise)[:, settling:]
    return values / values.std()


def bursts(rng, records, seconds, length_s, height):
    """An envelope with one burst at a random time."""
    since = np.arange(seconds * RATE_HZ) / RATE_HZ - rng.uniform(0, seconds - length_s, (records, 1))
    return np.where((since >= 0) & (since < length_s), height, 1.0)


def with_dropouts(rng, samples):
    """A NaN spoils about ten segments of the default length; these spoil a fifth of all of them or more."""
    count, length = int(np.ceil(0.2 * (samples.shape[1] / RATE_HZ - 2) / 2.4)), samples.shape[1] - 2 * RATE_HZ
    for row in samples:
        row[RATE_HZ + (rng.integers(length) + np.arange(count) * length // count) % length] = np.nan
    return samples


def observed(rng, samples, signal_to_noise):
    return samples + samples.std(axis=-1, keepdims=True) / np.sqrt(signal_to_noise) * rng.standard_normal(samples.shape)


def delayed(samples, lag_s, rate_hz=RATE_HZ):
    frequencies_hz = np.fft.rfftfreq(samples.shape[-1], 1 / rate_hz)
    return np.fft.irfft(np.fft.rfft(samples) * np.exp(-2j * np.pi * frequencies_hz * lag_s), samples.shape[-1])


def hand(rng, records, *, central=0.0, central_hz=10.0, reflex=0.0, delay_s=0.035):
    """EMG and acceleration at 300 Hz by Timmer 2000, eqs. 20–24, with a resonance of 7.4 Hz.

    `central` is the rhythm's RMS against the unsynchronised drive's, and `reflex` the loop's gain as a share of
    the hand's stiffness.
    """
    _, first, second = -ar2(7.4, 0.1, 300)
    stiffness, delay = 1 - first - second, round(delay_s * 300)
    emg = (rng.standard_normal((records, 9600)) + central * oscillator(rng, records, 32, 0.5, central_hz, 300)).T.copy()
    position = np.zeros((9600 + 1, records))
    for step in range(delay + 1, 9600):
        emg[step] -= reflex * np.tanh(stiffness * position[step - delay])
        position[step + 1] = first * position[step] + second * position[step - 1] + emg[step]
    acceleration = np.diff(position, 2, axis=0)
    return observed(rng, emg[600 - 1 : -1].T, 4), observed(rng, acceleration[598:-1].T, 10)


def raw_emg(rng, drive, rate_hz=1000, band_hz=(80, 450)):
    carrier = signal.sosfilt(
        signal.butter(4, band_hz, "bandpass", fs=rate_hz, output="sos"), rng.standard_normal(drive.shape)
    )
    return np.maximum(1 + drive, 0) * carrier
