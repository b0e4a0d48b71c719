"""Records with a known truth, as (records, samples). They use none of the product's code."""

import numpy as np
from scipy import signal

RATE_HZ = 100
"""The sampling rate of a record, unless its function says otherwise."""
HAND_RATE_HZ = 300
HAND_RESONANCE_HZ = 7.4

_SETTLING_RELAXATIONS = 6
"""After so many relaxation times an oscillator has forgotten that it began at rest."""


def ar2(frequency_hz, relaxation_s, rate_hz):
    """The denominator of a damped oscillator's transfer function: an autoregressive process of order 2."""
    decay = np.exp(-1 / (relaxation_s * rate_hz))
    return np.array([1, -2 * np.cos(2 * np.pi * frequency_hz / rate_hz) * decay, decay**2])


def coloured(rng, records, seconds, slope=0, rate_hz=RATE_HZ):
    """Gaussian noise whose power falls as 1 / f^slope: 0 is white, 1 pink and 2 brown."""
    length = seconds * rate_hz
    # Twice the length is made and half is kept, so that a record's end does not join up with its start.
    white = np.fft.rfft(rng.standard_normal((records, 2 * length)))
    bin_numbers = np.arange(1, white.shape[1] + 1)
    return np.fft.irfft(white / bin_numbers ** (slope / 2))[:, :length]


def oscillator(rng, records, seconds, relaxation_s, frequency_hz=5.2, rate_hz=RATE_HZ):
    """A damped oscillator driven by white noise. The records together have a variance of 1."""
    settling = round(_SETTLING_RELAXATIONS * relaxation_s * rate_hz)
    noise = rng.standard_normal((records, seconds * rate_hz + settling))
    values = signal.lfilter([1], ar2(frequency_hz, relaxation_s, rate_hz), noise)[:, settling:]
    return values / values.std()


def steady_oscillator(rng, records, seconds, relaxation_s, frequency_hz=5.2):
    """A rhythm with a variance of 1 that needs no time to settle: the real part of a complex process of order 1."""
    pole = np.exp((2j * np.pi * frequency_hz - 1 / relaxation_s) / RATE_HZ)
    kicks = rng.standard_normal((records, seconds * RATE_HZ, 2)) @ [1, 1j]
    kicks[:, 1:] *= np.sqrt(1 - abs(pole) ** 2)
    return signal.lfilter([1], [1, -pole], kicks).real


def sine(rng, records, seconds, frequency_hz=5.2):
    """A pure tone with a variance of 1 and a random phase."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    return np.sqrt(2) * np.sin(2 * np.pi * (frequency_hz * times_s + rng.random((records, 1))))


def wandering_sine(rng, records, seconds, relaxation_s, frequency_hz=5.2):
    """A rhythm of constant size with a variance of 1, whose phase takes a random walk."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    turns_rad = np.sqrt(2 / relaxation_s / RATE_HZ) * rng.standard_normal((records, len(times_s)))
    turns_rad[:, 0] = rng.uniform(0, 2 * np.pi, records)
    return np.sqrt(2) * np.sin(2 * np.pi * frequency_hz * times_s + np.cumsum(turns_rad, axis=1))


def episodes(rng, records, seconds, period_s=10):
    """A gain that is 1 for half of each period and 0 for the other half, starting at a random time."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    return ((times_s / period_s + rng.random((records, 1))) % 1 < 0.5).astype(float)


def waxing(rng, records, seconds):
    """A gain that swings between 0.4 and 1.6 every 5 s."""
    return 1 + 0.6 * sine(rng, records, seconds, frequency_hz=0.2) / np.sqrt(2)


def transient(rng, records, seconds, length_s, height):
    """A gain of 1 that rises to `height` for `length_s`, once in each record and at a random time."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    onsets_s = rng.uniform(0, seconds - length_s, (records, 1))
    since_onset_s = times_s - onsets_s
    return np.where((since_onset_s >= 0) & (since_onset_s < length_s), height, 1.0)


def with_dropouts(rng, samples):
    """Put evenly spaced NaNs into the samples, in place, so as to spoil a fifth of all segments or more."""
    spoilt_share = 0.2
    spoilt_by_one_s = 2.4  # about ten segments of the default length and spacing
    margin = RATE_HZ  # the first and the last second lie in few segments, and stay clean
    inner_length = samples.shape[1] - 2 * margin
    inner_s = samples.shape[1] / RATE_HZ - 2

    count = int(np.ceil(spoilt_share * inner_s / spoilt_by_one_s))
    offsets = np.arange(count) * inner_length // count
    for record in samples:
        shift = rng.integers(inner_length)
        record[margin + (shift + offsets) % inner_length] = np.nan
    return samples


def observed(rng, samples, signal_to_noise):
    """The samples plus white noise, at that ratio of the variances."""
    noise_rms = samples.std(axis=-1, keepdims=True) / np.sqrt(signal_to_noise)
    return samples + noise_rms * rng.standard_normal(samples.shape)


def delayed(samples, lag_s, rate_hz=RATE_HZ):
    """The samples shifted later by any fraction of a sample. What leaves at the end comes in at the start."""
    length = samples.shape[-1]
    frequencies_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    return np.fft.irfft(np.fft.rfft(samples) * np.exp(-2j * np.pi * frequencies_hz * lag_s), length)


def coupled(rng, records, seconds, coherency, relaxation_s, lag_s=0.0):
    """Two oscillators with that coherency at every frequency. The second lags the first by `lag_s`."""
    first = oscillator(rng, records, seconds, relaxation_s)
    unrelated = oscillator(rng, records, seconds, relaxation_s)
    return first, mixed(delayed(first, lag_s), unrelated, coherency)


def mixed(shared, unrelated, coherency):
    """A signal that has that coherency with `shared`, if `unrelated` is independent and has the same spectrum."""
    return coherency * shared + np.sqrt(1 - coherency**2) * unrelated


def hand(rng, records, *, central=0.0, central_hz=10.0, reflex=0.0, delay_s=0.035):
    """30 s of EMG and of acceleration at 300 Hz by Timmer 2000, eqs. 20–24, with a resonance of 7.4 Hz.

    `central` is the rhythm's RMS against the unsynchronised drive's, and `reflex` the loop's gain as a share of
    the hand's stiffness.
    """
    settling_s = 2
    seconds = settling_s + 30
    length = seconds * HAND_RATE_HZ
    _, a1, a2 = -ar2(HAND_RESONANCE_HZ, relaxation_s=0.1, rate_hz=HAND_RATE_HZ)
    stiffness = 1 - a1 - a2
    delay = round(delay_s * HAND_RATE_HZ)

    unsynchronised = rng.standard_normal((records, length))
    rhythm = oscillator(rng, records, seconds, relaxation_s=0.5, frequency_hz=central_hz, rate_hz=HAND_RATE_HZ)
    emg = (unsynchronised + central * rhythm).T.copy()  # (samples, records): each step advances all records
    position = np.zeros((length + 1, records))
    for step in range(delay + 1, length):
        emg[step] -= reflex * np.tanh(stiffness * position[step - delay])
        position[step + 1] = a1 * position[step] + a2 * position[step - 1] + emg[step]
    acceleration = np.diff(position, 2, axis=0)  # its sample k is centred on the position's sample k + 1

    first = settling_s * HAND_RATE_HZ - 1
    observed_emg = observed(rng, emg[first:-1].T, signal_to_noise=4)
    observed_acceleration = observed(rng, acceleration[first - 1 : -1].T, signal_to_noise=10)
    return observed_emg, observed_acceleration


def raw_emg(rng, drive, rate_hz=1000, band_hz=(80, 450)):
    """Band-limited noise whose amplitude follows 1 + `drive`, wherever that is positive."""
    band_pass = signal.butter(4, band_hz, "bandpass", fs=rate_hz, output="sos")
    carrier = signal.sosfilt(band_pass, rng.standard_normal(drive.shape))
    return np.maximum(1 + drive, 0) * carrier
