"""Electrodes of the 10-20 and 10-10 systems as directions on a sphere: x to the right, y to the nose, z up."""

import re
from functools import cache

import numpy as np

_ROWS = ("AF", "F", "FC", "C", "CP", "P", "PO")
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
_LABEL = re.compile(r"(?:eeg[ _:-]*)?([a-z]{1,2}(?:z|\d{1,2}))(?:[ _:-]+(?:ref|le|re|avg?|ar|car|[am][12]|a1a2))?\.*")
_NEAREST = 4


def _direction(from_top_deg: float, from_nose_deg: float) -> np.ndarray:
    down, around = np.radians([from_top_deg, from_nose_deg])
    return np.array([np.sin(down) * np.sin(around), np.sin(down) * np.cos(around), np.cos(down)])


def _along_arc(middle: np.ndarray, end: np.ndarray, share: float) -> np.ndarray:
    """On the circle through a point of the midline, a point at the right side and its mirror image."""
    normal = np.cross(end - middle, [1.0, 0.0, 0.0])
    normal /= np.linalg.norm(normal)
    centre = normal * (normal @ middle)
    radius = np.linalg.norm(middle - centre)
    turn = share * np.arctan2(end[0], (end - centre) @ (middle - centre) / radius)
    return np.asarray(centre + np.cos(turn) * (middle - centre) + np.sin(turn) * np.array([radius, 0.0, 0.0]))


@cache
def standard_positions() -> dict[str, np.ndarray]:
    """By lower-case name. A tenth of the way from nasion to inion is 18°."""
    right = {
        "fp2": _direction(72, 18),
        "o2": _direction(72, 162),
        "i2": _direction(90, 162),
        "o10": _direction(90, 162),
    }
    positions = {
        "fpz": _direction(72, 0),
        "oz": _direction(72, 180),
        "nz": _direction(90, 0),
        "iz": _direction(90, 180),
    }
    for index, row in enumerate(map(str.casefold, _ROWS)):
        middle, side = _direction(54 - 18 * index, 0), {"fc": "ft", "c": "t", "cp": "tp"}.get(row, row)
        right[f"{side}8"], right[f"{side}10"] = _direction(72, 36 + 18 * index), _direction(90, 36 + 18 * index)
        right |= {f"{row}{2 * step}": _along_arc(middle, right[f"{side}8"], step / 4) for step in (1, 2, 3)}
        positions[f"{row}z"] = middle
    for name, place in right.items():
        row = name.rstrip("0123456789")
        positions |= {name: place, f"{row}{int(name[len(row) :]) - 1}": place * [-1, 1, 1]}
    return positions


def standard_position(label: str) -> np.ndarray | None:
    """For labels such as `EEG C3-Ref`, `c3` or the old `T3`. A bipolar `Fp1-F7` has no one place."""
    match = _LABEL.fullmatch(label.strip().casefold())
    return standard_positions().get(_OLD_NAMES.get(match[1], match[1])) if match else None


def onto_sphere(points: np.ndarray) -> np.ndarray:
    """Measured positions as directions from the centre of the sphere that fits them best."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if len(points) >= 8 and spread[-1] > 0.15 * spread[0]:
        points = points - np.linalg.lstsq(design, np.sum(points**2, axis=1))[0][:3]
    return np.asarray(points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12))


def flattened(directions: np.ndarray) -> np.ndarray:
    """Seen from above with distances from the top kept; the circle through nasion and inion has radius 1."""
    across = np.maximum(np.linalg.norm(directions[:, :2], axis=1, keepdims=True), 1e-12)
    return np.asarray(directions[:, :2] / across * np.arccos(np.clip(directions[:, 2:], -1, 1)) / (np.pi / 2))


def hjorth_laplacian(directions: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The matrix that takes from each electrode the mean of its four nearest good ones, weighted by closeness."""
    distance = np.maximum(np.arccos(np.clip(directions @ directions.T, -1, 1)), 1e-3)
    distance[:, ~good] = np.inf
    np.fill_diagonal(distance, np.inf)
    farthest = np.sort(distance, axis=1)[:, min(_NEAREST, max(good.sum() - 1, 1)) - 1, None]
    weights = (distance <= 1.03 * farthest) / distance  # neighbours as near as the fourth count too
    return np.eye(len(good)) - weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)


def average_reference(good: np.ndarray) -> np.ndarray:
    return np.eye(len(good)) - good / max(1, good.sum())
