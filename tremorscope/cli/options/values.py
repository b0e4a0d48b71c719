"""How the text of an option becomes its value."""

import math
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path, readable=False)
"""Any path. Whoever opens it says what is wrong with it, and says it better than click would."""


class PositiveNumber(click.ParamType[float]):
    """A finite number above 0, or the word that stands for infinity if there is one."""

    name = "number"

    def __init__(self, word_for_infinity: str | None = None) -> None:
        self._word_for_infinity = word_for_infinity

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        """The number, or a usage error that names the option."""
        if value == self._word_for_infinity:
            return math.inf
        number = click.FLOAT.convert(value, param, ctx)
        if not 0 < number < math.inf:
            self.fail(f"{value} is not a number above 0.", param, ctx)
        return number


POSITIVE = PositiveNumber()


def split_names(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str]:
    """The names in `A,B,C`. Empty ones are dropped."""
    names = [name.strip() for name in (text or "").split(",")]
    return [name for name in names if name]


def split_axis(context: click.Context, parameter: click.Parameter, text: str | None) -> tuple[float, ...] | None:
    """The direction in `X,Y,Z`, or that of the letter `x`, `y` or `z`."""
    if text is None:
        return None
    letter = text.strip().casefold()
    if letter in ("x", "y", "z"):
        return tuple(float(letter == axis) for axis in "xyz")
    try:
        return tuple(float(number) for number in text.split(","))
    except ValueError:
        raise click.BadParameter("give x, y or z, or a number for each axis, as in --track-axis 1,0,0.5.") from None


def split_pairs(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, str]]:
    """The two names in each `A,B`."""
    pairs = []
    for text in texts:
        names = [name.strip() for name in text.split(",")]
        if len(names) != 2 or not all(names):
            raise click.BadParameter("name two sensors with a comma between them, as in --pair emg,acc.")
        first, second = names
        pairs.append((first, second))
    return pairs


def split_thresholds(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    """The RMS by sensor, from each `SENSOR=RMS`."""
    parts = [text.rpartition("=") for text in texts]  # a sensor's name may itself hold an equals sign
    if not all(sensor.strip() for sensor, _, _ in parts):
        raise click.BadParameter("name a sensor and its RMS, as in --threshold acc=0.5.")
    return {sensor.strip(): POSITIVE.convert(rms, parameter, context) for sensor, _, rms in parts}
