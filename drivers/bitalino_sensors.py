"""The vendor's transfer functions for the sensors of a BITalino, which serve the live device and its files."""

from typing import NamedTuple

import numpy as np

CONVERTER_BITS = 10
EEG_GAIN = 40000.0
_EMG_GAIN = 1009
_SUPPLY_UV = 3.3e6
"""The converter's range. The amplifiers of EMG and EEG rest at its middle."""


class AccCalibration(NamedTuple):
    """What an axis of the accelerometer reads, in counts of 10 bits, when it points down and up."""

    at_minus_1_g: float
    at_plus_1_g: float


UNCALIBRATED = AccCalibration(400.0, 608.0)
"""The vendor's values for a sensor that was not calibrated."""


def to_physical(
    counts: np.ndarray,
    kind: str,
    bits: int,
    *,
    eeg_gain: float = EEG_GAIN,
    calibration: AccCalibration = UNCALIBRATED,
) -> tuple[np.ndarray, str]:
    """The values of counts that have so many bits, and their unit. Only `emg`, `eeg` and `acc` are converted."""
    share_of_range = counts / 2**bits
    if kind in ("emg", "eeg"):
        gain = _EMG_GAIN if kind == "emg" else eeg_gain
        return (share_of_range - 0.5) * _SUPPLY_UV / gain, "uV"
    if kind == "acc":
        above_minus_1_g = 2**CONVERTER_BITS * share_of_range - calibration.at_minus_1_g
        counts_per_2_g = calibration.at_plus_1_g - calibration.at_minus_1_g
        return 2 * above_minus_1_g / counts_per_2_g - 1, "g"
    return counts, "counts"
