"""The direction in which a sensor trembles most, with a sign that does not flip from hop to hop."""

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.spectra.sliding import SlidingSpectra

_TAKES_LEAD = 0.9
_KEEPS_LEAD = 0.6
"""The component that is made positive is the first with `_TAKES_LEAD` of the largest one's size. It stays so down to
`_KEEPS_LEAD`. Taking just the largest would turn the phase by π whenever two of opposite sign trade places."""


class PrincipalAxes:
    """Finds each sensor's axis, and remembers which of its components is positive."""

    def __init__(self) -> None:
        self._leading: dict[tuple[int, ...], int] = {}

    def of(self, sensor: Sensor, spectra: SlidingSpectra, band_hz: tuple[float, float]) -> np.ndarray:
        """(axes,): the vector of length 1 along which the sensor has most power in the band."""
        low_hz, high_hz = band_hz
        frequencies_hz = spectra.welch.frequencies_hz
        in_band = (frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)
        covariance = spectra.cross_spectra(sensor.columns)[in_band].real.sum(axis=0)  # (axes, axes)
        axis = np.linalg.eigh(covariance).eigenvectors[:, -1]  # that of the largest eigenvalue

        sizes = np.abs(axis) / np.abs(axis).max()
        leading = int(np.argmax(sizes >= _TAKES_LEAD))
        before = self._leading.get(sensor.columns, leading)
        if before < leading and sizes[before] >= _KEEPS_LEAD:
            leading = before
        self._leading[sensor.columns] = leading
        return np.asarray(axis * np.sign(axis[leading]))
