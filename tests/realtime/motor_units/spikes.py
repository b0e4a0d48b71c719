"""A grid at 1000 Hz on which two motor units show as plain spikes, with a calibration that picks them out."""

import numpy as np

from realtime.motor_units.detector import Calibration
from tremormath.emg.decomposition import MotorUnit


def motor_unit(channel, pnr_db, taps_ago=0):
    """One whose filter is a single channel of the 16 good ones, as it was so many samples ago."""
    weights = np.zeros((16, 4))
    weights[channel, -1 - taps_ago] = 1
    return MotorUnit(weights=weights, threshold=0.3, lag=taps_ago + 1, discharges=np.empty(0), pnr_db=pnr_db)


def calibration():
    """For 17 channels, of which the first is bad. The motor units are on the second and the third."""
    return Calibration(1000, np.arange(1, 17), [motor_unit(0, 30.0), motor_unit(1, 22.0, taps_ago=2)])


def emg_with(first_discharges, second_discharges, length):
    """The spikes peak one sample after their discharges."""
    emg = np.zeros((length, 17))
    emg[np.array(first_discharges, int) + 1, 1] = 1
    emg[np.array(second_discharges, int) + 1, 2] = 1
    return emg
