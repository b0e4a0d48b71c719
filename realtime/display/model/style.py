"""Colours. The hues are Okabe and Ito's, which colour-blind readers tell apart."""

from collections import Counter
from collections.abc import Iterable

from acquire.channels.sensors import Sensor

Colour = tuple[float, float, float, float]


def _hex(code: str) -> Colour:
    red, green, blue = (value / 255 for value in bytes.fromhex(code))
    return red, green, blue, 1.0


def faded(colour: Colour, alpha: float) -> Colour:
    return (*colour[:3], alpha)


BACKGROUND, PANEL, GRID = _hex("0e1116"), _hex("181d25"), _hex("2b333f")
TEXT, MUTED, STALE = _hex("f2f4f7"), _hex("a3adba"), _hex("6b7480")
GOOD, WARNING, ALARM = _hex("3ddcaa"), _hex("f0e442"), _hex("ff7043")
FIRST, SECOND = _hex("56b4e9"), _hex("e69f00")
_PALETTES = {
    "left": [_hex(code) for code in ("56b4e9", "2bc79a", "9d9bff", "b5e3f5")],
    "right": [_hex(code) for code in ("e69f00", "f0e442", "e08fbd", "f0742a")],
    None: [_hex(code) for code in ("56b4e9", "e69f00", "2bc79a", "e08fbd", "f0e442", "f0742a", "9d9bff")],
}


def sensor_colours(sensors: Iterable[Sensor]) -> dict[str, Colour]:
    """Cool on the left and warm on the right. A sensor that appears later takes no colour from an earlier one."""
    colours: dict[str, Colour] = {}
    used: Counter[Colour] = Counter()
    for sensor in sensors:
        colours[sensor.name] = min(_PALETTES[sensor.side], key=used.__getitem__)
        used[colours[sensor.name]] += 1
    return colours


def distinct_colours(colours: dict[str, Colour], shown: Iterable[Sensor]) -> dict[str, Colour]:
    """Among very many sensors colours repeat; where two that are shown clash, the later takes a free one."""
    colours, used = dict(colours), []
    for sensor in shown:
        options = [colours[sensor.name], *_PALETTES[sensor.side], *_PALETTES[None]]
        colours[sensor.name] = next((colour for colour in options if colour not in used), options[0])
        used.append(colours[sensor.name])
    return colours
