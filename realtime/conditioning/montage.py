"""Where the EEG electrodes are, and the reference that they are read against."""

from collections.abc import Mapping, Sequence

import numpy as np

from acquire.channels.sensors import Sensor
from tremormath.electrodes import average_reference, hjorth_laplacian, onto_sphere, standard_position

ENOUGH_FOR_LAPLACIAN = 16
_LEAST_FOR_REFERENCE = {"laplacian": 5, "average": 3, "original": 0}
_OUTLYING = 30.0
"""An electrode with this many times the others' broadband power, or that much less, is bad."""
_CACHED_MATRICES = 32


class Montage:
    """Re-references each segment on its own, so a bad electrode is left out exactly while it is bad."""

    def __init__(
        self, labelled: Sequence[tuple[Sensor, str]], reference: str, positions: Mapping[str, Sequence[float]]
    ) -> None:
        """`labelled` gives each EEG sensor with its channel's own name."""
        own = (
            dict(zip(map(str.casefold, positions), onto_sphere(np.array(list(positions.values()))), strict=True))
            if positions
            else {}
        )
        self.electrodes = [sensor for sensor, _ in labelled]
        places = {s.name: own.get(label.casefold(), standard_position(label)) for s, label in labelled}
        self.places = {name: place for name, place in places.items() if place is not None}
        """The directions of the electrodes that could be located."""
        self.reference, self.note = reference, None
        if reference == "auto":
            self.reference = "laplacian" if len(self.places) >= ENOUGH_FOR_LAPLACIAN else "original"
        members = [s for s in self.electrodes if s.name in self.places or self.reference == "average"]
        if labelled and len(members) < _LEAST_FOR_REFERENCE[self.reference]:
            needs = f"{_LEAST_FOR_REFERENCE[self.reference]} {'located ' * (reference == 'laplacian')}electrodes"
            self.note = (
                f"The {reference} reference needs {needs}, and there are {len(members)}; the original one is used."
            )
        if self.note or not members or self.reference == "original":
            self.reference, members = "original", []
        self.members = members
        """The electrodes that are re-referenced."""
        self.columns = np.array([sensor.columns[0] for sensor in members], int)
        self._matrices: dict[bytes, np.ndarray] = {}

    def good(self, level: np.ndarray, valid: np.ndarray) -> np.ndarray:
        """(members, segments), from all channels' broadband levels and validity as (channels, segments)."""
        level, valid = level[self.columns], valid[self.columns]
        middle = np.take_along_axis(
            np.sort(np.where(valid, level, np.inf), axis=0), valid.sum(axis=0)[None] // 2, axis=0
        )
        return valid & (level / _OUTLYING < middle) & (level > middle / _OUTLYING**2)

    def matrix(self, good: np.ndarray) -> np.ndarray:
        if good.tobytes() not in self._matrices:
            if len(self._matrices) >= _CACHED_MATRICES:
                self._matrices.clear()
            if self.reference == "average":
                self._matrices[good.tobytes()] = average_reference(good)
            else:
                self._matrices[good.tobytes()] = hjorth_laplacian(
                    np.array([self.places[s.name] for s in self.members]), good
                )
        return self._matrices[good.tobytes()]

    def apply(self, transforms: np.ndarray, good: np.ndarray) -> None:
        """Re-reference (channels, bins, segments) in place."""
        members = transforms[self.columns]
        for segment, pattern in enumerate(good.T):
            parts = np.ascontiguousarray(members[..., segment]).view(float)  # real and imaginary mix alike
            transforms[self.columns, :, segment] = (self.matrix(pattern) @ parts).view(complex)
