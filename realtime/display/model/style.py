"""Colours. The hues are Okabe and Ito's, which colour-blind readers tell apart."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from acquire.channels.sensors import Sensor

Colour = tuple[float, float, float, float]
"""Red, green, blue and opacity, each from 0 to 1."""


def _hex(code: str) -> Colour:
    red, green, blue = (value / 255 for value in bytes.fromhex(code))
    return red, green, blue, 1.0


BACKGROUND = _hex("0e1116")
PANEL = _hex("181d25")
RULE = _hex("2b333f")
TEXT = _hex("f2f4f7")
MUTED = _hex("a3adba")
STALE = _hex("6b7480")
GOOD = _hex("3ddcaa")
WARNING = _hex("f0e442")
ALARM = _hex("ff7043")
FIRST = _hex("56b4e9")
SECOND = _hex("e69f00")
VEIL = (*BACKGROUND[:3], 0.55)
"""Laid over numbers that are stale."""

_PALETTE_OF_SIDE = {
    "left": [_hex(code) for code in ("56b4e9", "2bc79a", "9d9bff", "b5e3f5")],
    "right": [_hex(code) for code in ("e69f00", "f0e442", "e08fbd", "f0742a")],
    None: [_hex(code) for code in ("56b4e9", "e69f00", "2bc79a", "e08fbd", "f0e442", "f0742a", "9d9bff")],
}

_HEAT_STOPS = np.array([0, 0.1, 0.325, 0.55, 0.775, 1])
_HEAT_RGB = np.array([[24, 29, 37], [68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]])
"""(stops, 3): the panel's colour, and then viridis."""
_HEAT_LEVELS = 201
_HEAT_TABLE = np.zeros((_HEAT_LEVELS + 1, 4), np.uint8)
"""RGBA for each level, and a last row that is transparent."""
_HEAT_TABLE[:-1, :3] = np.column_stack(
    [np.interp(np.linspace(0, 1, _HEAT_LEVELS), _HEAT_STOPS, rgb) for rgb in _HEAT_RGB.T]
)
_HEAT_TABLE[-1, :3] = _HEAT_RGB[0]
_HEAT_TABLE[:-1, 3] = 255


def faded(colour: Colour, alpha: float) -> Colour:
    """The colour with the opacity `alpha`."""
    return (*colour[:3], alpha)


def heat(shares: np.ndarray) -> np.ndarray:
    """Values from 0 to 1 as RGBA bytes, in a new last axis, on a scale that brightens evenly. NaN is transparent."""
    levels = np.rint(np.clip(shares, 0, 1) * (_HEAT_LEVELS - 1))
    return np.asarray(_HEAT_TABLE[np.where(np.isnan(levels), _HEAT_LEVELS, levels).astype(int)])


def sensor_colours(sensors: Iterable[Sensor]) -> dict[str, Colour]:
    """A colour for each sensor's name: cool on the left and warm on the right.

    Each takes the least used colour of its side, so a sensor that appears later changes no earlier one's.
    """
    colours: dict[str, Colour] = {}
    uses: Counter[Colour] = Counter()
    for sensor in sensors:
        colour = min(_PALETTE_OF_SIDE[sensor.side], key=lambda option: uses[option])
        colours[sensor.name] = colour
        uses[colour] += 1
    return colours


def distinct_colours(colours: dict[str, Colour], shown: Iterable[Sensor]) -> dict[str, Colour]:
    """`colours`, in which a shown sensor that clashes with an earlier shown one takes a free colour, if one is left."""
    distinct = dict(colours)
    taken: list[Colour] = []
    for sensor in shown:
        own = distinct[sensor.name]
        options = [own, *_PALETTE_OF_SIDE[sensor.side], *_PALETTE_OF_SIDE[None]]
        distinct[sensor.name] = next((colour for colour in options if colour not in taken), own)
        taken.append(distinct[sensor.name])
    return distinct
