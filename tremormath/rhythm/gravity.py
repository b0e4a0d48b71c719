"""Takes the turning of gravity out of an accelerometer's signal, by a gyroscope with the same axes.

A sensor that turns by a small angle θ, as a vector, sees gravity g change by −θ × g. At 4 Hz that reads as 0.27 mm of
movement for each degree, though the sensor may not have moved at all.
"""

import numpy as np

_GRAVITY_M_S2 = (7.8, 11.8)
"""A mean acceleration within this range is gravity. An accelerometer with another has had it taken out already."""


def without_gravity(acceleration: np.ndarray, rotation_deg_s: np.ndarray, rate_hz: float) -> np.ndarray:
    """The acceleration, in m/s², less the turning of gravity. All arrays are (stretches, 3 axes, samples).

    Each stretch is short enough for its mean to be gravity. One that lacks gravity, or samples of the rotation,
    stays as it is.
    """
    gravity = acceleration.mean(axis=-1, keepdims=True)  # (stretches, 3, 1)
    turning = np.cross(_angle_rad(rotation_deg_s, rate_hz), gravity, axis=1)
    least, most = _GRAVITY_M_S2
    strength = np.linalg.norm(gravity, axis=1, keepdims=True)
    can_correct = (strength > least) & (strength < most) & np.isfinite(turning).all(axis=(1, 2), keepdims=True)
    return np.where(can_correct, acceleration + turning, acceleration)


def _angle_rad(rotation_deg_s: np.ndarray, rate_hz: float) -> np.ndarray:
    """The integral along the last axis, about its own mean. The mean rotation, which holds any bias, is left out.

    The trapezoidal rule is 3% low at a tenth of the rate. Euler and Maclaurin's first correction mends that.
    """
    rotation = np.radians(rotation_deg_s - rotation_deg_s.mean(axis=-1, keepdims=True))
    by_trapezoids = np.cumsum(rotation, axis=-1) - rotation / 2
    angle = (by_trapezoids - np.gradient(rotation, axis=-1) / 12) / rate_hz
    return np.asarray(angle - angle.mean(axis=-1, keepdims=True))
