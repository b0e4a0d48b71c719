"""Where the EEG electrodes are, and the reference that they are read against."""

from collections.abc import Mapping, Sequence

import numpy as np

from acquire.channels.sensors import Sensor
from tremormath.electrodes import average_reference, hjorth_laplacian, onto_sphere, standard_position

ENOUGH_FOR_LAPLACIAN = 16
"""From this many located electrodes on, the reference `auto` is Hjorth's Laplacian."""
_LEAST_ELECTRODES = {"laplacian": 5, "average": 3}
_TOO_LOUD = 30.0
"""An electrode with this many times the median broadband power is bad."""
_TOO_QUIET = 900.0
"""So is one with this many times less, which is a thirtieth of the amplitude."""
_CACHED_MATRICES = 32


class Montage:
    """The EEG electrodes, and their re-referencing.

    Each segment is re-referenced on its own, so a bad electrode is left out exactly while it is bad. `labels` maps
    each EEG sensor to its channel's own name; `reference` and `positions` are those of the settings.
    """

    def __init__(self, labels: Mapping[Sensor, str], reference: str, positions: Mapping[str, Sequence[float]]) -> None:
        self.electrodes = list(labels)
        self.places = _locate(labels, positions)
        """By sensor name, the direction (x, y, z) of each electrode that could be located."""
        if reference == "auto":
            reference = "laplacian" if len(self.places) >= ENOUGH_FOR_LAPLACIAN else "original"

        candidates = self._candidates_for(reference)
        is_possible = len(candidates) >= _LEAST_ELECTRODES.get(reference, 0)
        self.reference = reference if is_possible else "original"
        """The one in use: `laplacian`, `average` or `original`."""
        self.members = candidates if is_possible else []
        """The electrodes that are re-referenced."""
        self.columns = np.array([sensor.columns[0] for sensor in self.members], int)
        """(members,): their columns among the channels of all streams."""
        self.note: str | None = None
        """A warning, if the reference that was asked for cannot be used."""
        if self.electrodes and not is_possible:
            self.note = _too_few_text(reference, len(candidates))
        self._matrices: dict[bytes, np.ndarray] = {}

    def _candidates_for(self, reference: str) -> list[Sensor]:
        if reference == "average":
            return list(self.electrodes)
        if reference == "laplacian":
            return [sensor for sensor in self.electrodes if sensor.name in self.places]
        return []

    def good(self, level: np.ndarray, valid: np.ndarray) -> np.ndarray:
        """(members, segments): whether each is valid, and about as loud as the others, so fit to be a reference.

        `level` is the broadband level and `valid` the validity of all channels, both (channels, segments).
        """
        level = level[self.columns]
        valid = valid[self.columns]
        valid_first = np.sort(np.where(valid, level, np.inf), axis=0)
        middle_rank = valid.sum(axis=0, keepdims=True) // 2
        median = np.take_along_axis(valid_first, middle_rank, axis=0)  # (1, segments)
        return valid & (level / _TOO_LOUD < median) & (level > median / _TOO_QUIET)

    def matrix(self, good: np.ndarray) -> np.ndarray:
        """(members, members): row i makes member i's re-referenced signal, using the `good` ones, (members,)."""
        key = good.tobytes()
        if key not in self._matrices:
            if len(self._matrices) >= _CACHED_MATRICES:
                self._matrices.clear()
            self._matrices[key] = self._new_matrix(good)
        return self._matrices[key]

    def _new_matrix(self, good: np.ndarray) -> np.ndarray:
        if self.reference == "average":
            return average_reference(good)
        places = np.array([self.places[sensor.name] for sensor in self.members])
        return hjorth_laplacian(places, good)

    def apply(self, transforms: np.ndarray, good: np.ndarray) -> None:
        """Re-reference `transforms`, (channels, bins, segments), in place. `good` is (members, segments)."""
        original = transforms[self.columns]
        for segment, good_in_segment in enumerate(good.T):
            # The weights are real, so real and imaginary parts mix alike: (members, 2·bins).
            parts = np.ascontiguousarray(original[..., segment]).view(float)
            mixed = self.matrix(good_in_segment) @ parts
            transforms[self.columns, :, segment] = mixed.view(complex)


def _locate(labels: Mapping[Sensor, str], positions: Mapping[str, Sequence[float]]) -> dict[str, np.ndarray]:
    """The direction of each electrode that has one: from the user's `positions`, else from its 10-10 label."""
    supplied = {}
    if positions:
        directions = onto_sphere(np.array(list(positions.values())))
        supplied = {label.casefold(): direction for label, direction in zip(positions, directions, strict=True)}
    places = {}
    for sensor, label in labels.items():
        place = supplied.get(label.casefold(), standard_position(label))
        if place is not None:
            places[sensor.name] = place
    return places


def _too_few_text(reference: str, count: int) -> str:
    electrodes = "located electrodes" if reference == "laplacian" else "electrodes"
    return (
        f"The {reference} reference needs {_LEAST_ELECTRODES[reference]} {electrodes}, and there are {count}; "
        "the original one is used."
    )
