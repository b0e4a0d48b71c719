"""Electrodes of the 10-20 and 10-10 systems, and the references of EEG.

A place on the head is a direction: a vector of length 1, with x to the right, y to the nose and z up.
"""

import re
from functools import cache

import numpy as np

from tremormath.numerics import unit_length

_STEP_DEG = 18
"""A tenth of the way from nasion to inion."""
_RING_DEG = 72
"""From the top to the ring through Fpz, T8 and Oz."""
_EQUATOR_DEG = 90
"""From the top to the ring through nasion and inion."""
_ROWS = ("af", "f", "fc", "c", "cp", "p", "po")
"""From front to back."""
_TEMPORAL_ROWS = {"fc": "ft", "c": "t", "cp": "tp"}
"""These rows change their name at the side of the head."""
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
_LABEL = re.compile(
    r"(?:eeg[ _:-]*)?"
    r"(?P<name>[a-z]{1,2}(?:z|\d{1,2}))"
    r"(?:[ _:-]+(?:ref|le|re|avg?|ar|car|[am][12]|a1a2))?"  # a common reference
    r"\.*"  # some files pad labels with dots
)

_FEWEST_FOR_SPHERE = 8
_LEAST_DEPTH = 0.15
"""Points whose thinnest extent is no more than this share of their widest are too flat to show a sphere's centre."""
_NEGLIGIBLE = 1e-12

_NEIGHBOURS = 4
_EQUALLY_NEAR = 1.03
"""An electrode within this factor of the fourth neighbour's distance counts too, so that a tie favours no side."""
_LEAST_DISTANCE_RAD = 1e-3


@cache
def standard_positions() -> dict[str, np.ndarray]:
    """The direction of each electrode of the 10-10 system, by its lower-case name. Cached: do not change it."""
    positions = _midline_ends()
    right_side = {
        "fp2": _direction(_RING_DEG, _STEP_DEG),
        "o2": _direction(_RING_DEG, 180 - _STEP_DEG),
        "i2": _direction(_EQUATOR_DEG, 180 - _STEP_DEG),
        "o10": _direction(_EQUATOR_DEG, 180 - _STEP_DEG),
    }
    for steps_from_nasion, row in enumerate(_ROWS, start=2):
        from_nasion_deg = _STEP_DEG * steps_from_nasion
        middle = _direction(_EQUATOR_DEG - from_nasion_deg, 0)
        positions[f"{row}z"] = middle
        right_side |= _right_half_of_row(row, middle, from_nasion_deg)

    for name, direction in right_side.items():
        row = name.rstrip("0123456789")
        even_number = int(name.removeprefix(row))
        positions[name] = direction
        positions[f"{row}{even_number - 1}"] = direction * [-1, 1, 1]
    return positions


def _midline_ends() -> dict[str, np.ndarray]:
    """The electrodes of the midline that lie before and behind the rows."""
    return {
        "fpz": _direction(_RING_DEG, 0),
        "oz": _direction(_RING_DEG, 180),
        "nz": _direction(_EQUATOR_DEG, 0),
        "iz": _direction(_EQUATOR_DEG, 180),
    }


def _right_half_of_row(row: str, middle: np.ndarray, from_nose_deg: float) -> dict[str, np.ndarray]:
    """Number 8 lies on the ring and 10 below it; 2, 4 and 6 part the arc from the midline to 8 evenly."""
    name_at_side = _TEMPORAL_ROWS.get(row, row)
    on_ring = _direction(_RING_DEG, from_nose_deg)
    electrodes = {
        f"{name_at_side}8": on_ring,
        f"{name_at_side}10": _direction(_EQUATOR_DEG, from_nose_deg),
    }
    for number in (2, 4, 6):
        electrodes[f"{row}{number}"] = _along_arc(middle, on_ring, number / 8)
    return electrodes


def _direction(from_top_deg: float, from_nose_deg: float) -> np.ndarray:
    down, around = np.radians([from_top_deg, from_nose_deg])
    return np.array([np.sin(down) * np.sin(around), np.sin(down) * np.cos(around), np.cos(down)])


def _along_arc(middle: np.ndarray, end: np.ndarray, share: float) -> np.ndarray:
    """The point at `share` of the way from `middle`, on the midline, to `end`, at the right side.

    The way is the circle through these two and the mirror image of `end`.
    """
    rightwards = np.array([1.0, 0.0, 0.0])
    normal = np.cross(end - middle, rightwards)
    normal /= np.linalg.norm(normal)
    centre = normal * (normal @ middle)
    spoke = middle - centre
    radius = np.linalg.norm(spoke)
    whole_angle = np.arctan2(end[0], (end - centre) @ spoke / radius)
    angle = share * whole_angle
    return centre + np.cos(angle) * spoke + np.sin(angle) * (radius * rightwards)


def standard_position(label: str) -> np.ndarray | None:
    """The direction for a label such as `EEG C3-Ref`, `c3` or the old `T3`.

    None for any other label, and for a bipolar one such as `Fp1-F7`, which has no one place.
    """
    match = _LABEL.fullmatch(label.strip().casefold())
    if match is None:
        return None
    name = _OLD_NAMES.get(match["name"], match["name"])
    return standard_positions().get(name)


def onto_sphere(points: np.ndarray) -> np.ndarray:
    """Measured positions, (electrodes, 3) in any unit, as directions from the centre of the best-fitting sphere.

    If they are too few or too flat to show a sphere, the origin is taken for its centre.
    """
    extents = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)  # the widest first
    if len(points) >= _FEWEST_FOR_SPHERE and extents[-1] > _LEAST_DEPTH * extents[0]:
        points = points - _sphere_centre(points)
    return unit_length(points, _NEGLIGIBLE)


def _sphere_centre(points: np.ndarray) -> np.ndarray:
    """By linear least squares: on a sphere with centre c and radius r, |p|² = 2p·c + (r² − |c|²)."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    solution, *_ = np.linalg.lstsq(design, np.sum(points**2, axis=1))
    return solution[:3]


def seen_from_above(directions: np.ndarray) -> np.ndarray:
    """From (electrodes, 3) to (electrodes, 2): the head seen from above, with distances from the top kept.

    This is the azimuthal equidistant projection. The circle through nasion and inion has radius 1.
    """
    bearing = unit_length(directions[:, :2], _NEGLIGIBLE)
    from_top_rad = np.arccos(np.clip(directions[:, 2:], -1, 1))
    return bearing * from_top_rad / (np.pi / 2)


def hjorth_laplacian(directions: np.ndarray, good: np.ndarray) -> np.ndarray:
    """Hjorth's Laplacian (Timmer 2000), as a matrix (electrodes, electrodes) to multiply the signals by.

    It takes from each electrode the mean of its four nearest `good` ones, weighted by the inverse of the distance.
    """
    distance_rad = np.arccos(np.clip(directions @ directions.T, -1, 1))
    distance_rad = np.maximum(distance_rad, _LEAST_DISTANCE_RAD)
    distance_rad[:, ~good] = np.inf
    np.fill_diagonal(distance_rad, np.inf)

    neighbours = min(_NEIGHBOURS, max(good.sum() - 1, 1))
    farthest_rad = np.sort(distance_rad, axis=1)[:, neighbours - 1, None]
    is_neighbour = distance_rad <= _EQUALLY_NEAR * farthest_rad
    weights = is_neighbour / distance_rad
    totals = np.maximum(weights.sum(axis=1, keepdims=True), _NEGLIGIBLE)
    return np.eye(len(good)) - weights / totals


def average_reference(good: np.ndarray) -> np.ndarray:
    """The matrix (electrodes, electrodes) that takes the mean of the `good` electrodes from each."""
    return np.eye(len(good)) - good / max(1, good.sum())
