"""Kind, unit, side and axis of a channel, read from its metadata and its label."""

import re
from typing import NamedTuple

from acquire.channels.units import Unit, find_unit, suits_kind, tidy_unit
from acquire.channels.vocabulary import (
    AFTER_RECTUS,
    AMBIGUOUS_MUSCLES,
    COUNTER_NAMES,
    EMG_WORDS,
    MUSCLE_ABBREVIATIONS,
    NEVER_A_SIGNAL,
    SIDE_WORDS,
    SPARE_INPUTS,
    WORDS_OF_KIND,
    WORDS_OF_SIDE,
)
from acquire.events import Channel

_KIND_OF_BASE_UNIT = {"m/s^2": "acc", "deg/s": "gyro", "N": "force"}
"""Volts are missing, since they could be EMG or EEG."""
_AXES = ("x", "y", "z")
_KIND_OF_LETTER = {"a": "acc", "g": "gyro", "w": "gyro"}
"""As in `ax`, `gy` and `wz`, where w stands for ω."""
_QUANTITY_WORDS = {"rate", "velocity", "vel", "speed"}
"""What follows the kind in names such as `angular_velocity`."""
_SEPARATORS = " _-.:/"

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
"""A run of capitals, a word with at most one capital in front, or a number."""
_STEM_WITH_AXIS = re.compile(r"(?P<stem>a|g|w|acc|accel|gyr|gyro)(?P<axis>[xyz])", re.IGNORECASE)
"""One word that holds both, such as `gx` or `accz`."""
_AXIS_TRAILER = re.compile(r"^([ _-]?axis)?[)\]]?", re.IGNORECASE)
"""What follows an axis' letter and belongs to it, as in `X-axis` or `(x)`."""
_ELECTRODE = re.compile(
    r"""
    (fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i) (z|\d|10)        # a place of the 10-10 system: Fp1, Cz
    (-(ref|le|avg|[am][12]|[a-z]{1,2}(z|\d)))?          # its reference: -REF, -A1, -Cz
    \.*                                                 # some EDF files pad labels with dots
    """,
    re.IGNORECASE | re.VERBOSE,
)
_ENDS_IN_BRACKETS = re.compile(r"(?P<name>.*\S)\s*[(\[]\s*(?P<inside>(?:[^()\[\]]|\([^()]*\))*?)\s*[)\]]")
"""What is inside may have brackets of its own, as `m/(s^2)` has."""
_PLAIN_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_WORD_BREAK = re.compile(r"[ _/,-]+|(?<=[a-zXYZ])(?=[A-Z])")
"""Where a unit may begin: after separators, or at a capital that follows a small letter or an axis (`accXG`)."""


class StemAndAxis(NamedTuple):
    """A channel's name, split into what it shares with its sensor's other axes and its own `x`, `y` or `z`."""

    stem: str
    axis: str | None


class NameAndUnit(NamedTuple):
    """A channel's label, split into its name and its unit as written."""

    name: str
    unit: str | None


def words(text: str) -> list[str]:
    """The lower-case words and numbers of a label, whatever separates them, camel case included."""
    text = text.replace("sEMG", "EMG")  # or camel case would make it two words
    found = []
    for word in map(str.casefold, _WORD.findall(text)):
        has_side_in_front = word[0] in "lr" and word[1:] in MUSCLE_ABBREVIATIONS
        found += [word[0], word[1:]] if has_side_in_front else [word]
    return found


def place_words(name: str) -> list[str]:
    """The words of a motion sensor's name that say neither its kind nor its side: `hand` for `left_hand_acc`."""
    ignored = WORDS_OF_KIND["acc"] | WORDS_OF_KIND["gyro"] | SIDE_WORDS | set(_KIND_OF_LETTER) | _QUANTITY_WORDS
    return [word for word in words(name) if word not in ignored]


def side_of(text: str) -> str | None:
    """`left` or `right`, if the text names just one of them."""
    present = words(text)
    sides = [side for side, names in WORDS_OF_SIDE.items() if names.intersection(present)]
    return sides[0] if len(sides) == 1 else None


def without_side(text: str) -> tuple[str, ...]:
    """The words that a name has in common with its counterpart on the other side."""
    return tuple(word for word in words(text) if word not in SIDE_WORDS)


def split_axis(name: str) -> StemAndAxis:
    """`left_acc_x` gives (`left_acc`, `x`), and `gy` gives (`gyro`, `y`). A name with no axis comes back whole.

    Of several words that could be the axis, the last one counts. The z of an electrode such as `CPz` is no axis.
    """
    for match in reversed(list(_WORD.finditer(name))):
        word = match.group()
        before = name[: match.start()]
        after = name[match.end() :]
        if fused := _STEM_WITH_AXIS.fullmatch(word):
            stem = _KIND_OF_LETTER.get(fused["stem"].casefold(), fused["stem"])
            return StemAndAxis(before + stem + after, fused["axis"].casefold())
        if word.casefold() in _AXES and not _ELECTRODE.fullmatch(name):
            stem = before.rstrip(_SEPARATORS + "([") + _AXIS_TRAILER.sub("", after)
            return StemAndAxis(stem.strip(_SEPARATORS), word.casefold())
    return StemAndAxis(name, None)


def kind_of(text: str) -> str | None:
    """The kind that a label or a type names, if any. The name of an electrode counts as EEG."""
    stem = split_axis(text).stem  # spells out short forms such as `ax`
    present = {*words(stem), *words(text)}
    if "rect" in present and present & AFTER_RECTUS:
        present = present - {"rect"} | {"rectus"}
    if present & NEVER_A_SIGNAL:
        return "other"
    for kind, names in WORDS_OF_KIND.items():
        if present & names:
            return kind
    return "eeg" if _ELECTRODE.fullmatch(text.strip()) else None


def split_unit(label: str) -> NameAndUnit:
    """`acc_x (m/s^2)` and `acc_x_g` give the name `acc_x` and the unit as written. Other labels come back whole."""
    return _split_bracketed_unit(label) or _split_trailing_unit(label) or NameAndUnit(label, None)


def _split_bracketed_unit(label: str) -> NameAndUnit | None:
    """Whatever stands in brackets at the end is a unit, even an unknown one, unless it is a side, axis or number."""
    match = _ENDS_IN_BRACKETS.fullmatch(label.translate(_PLAIN_BRACKETS))
    if not match:
        return None
    inside = match["inside"]
    means_something_else = side_of(inside) or inside.casefold() in _AXES or inside.isdigit()
    if means_something_else and not find_unit(inside):
        return None
    return NameAndUnit(match["name"].rstrip(_SEPARATORS), inside)


def _split_trailing_unit(label: str) -> NameAndUnit | None:
    """Without brackets, the unit is the longest ending that spells a known unit and is plausible for the name."""
    word_starts = {match.end() for match in _WORD_BREAK.finditer(label) if match.start() > 0}
    for start in sorted(word_starts):
        name = label[:start].rstrip(_SEPARATORS + ",")
        ending = label[start:]
        unit = find_unit(ending)
        if unit and name and _is_plausible_unit(unit, ending, name):
            return NameAndUnit(name, ending)
    return None


def _is_plausible_unit(unit: Unit, spelling: str, name: str) -> bool:
    if kind := kind_of(name):
        return suits_kind(unit, kind)
    # A lone letter may as well number a channel ("sensor G"), unless an axis vouches for it.
    return len(spelling) > 1 or split_axis(name).axis is not None


def describe(
    label: str,
    *,
    kind: str = "",
    unit: str = "",
    side: str = "",
    stream_type: str = "",
    stream_name: str = "",
) -> Channel:
    """A channel from what its source says. Its own metadata wins, then its label, then its stream's metadata.

    Parameters
    ----------
    label
        What the source calls the channel.
    kind, unit, side
        The channel's own metadata in the source's words, such as `EMG`, `microvolts` and `L`. Empty if absent.
    stream_type, stream_name
        The metadata of its stream. Empty if absent.
    """
    label = label.strip()
    name, unit_in_label = split_unit(label)
    found_unit = tidy_unit(unit) or tidy_unit(unit_in_label)
    found_kind = (
        _own_kind(kind, name, found_unit, stream_type)
        or _kind_of_unit(found_unit)
        or _kind_of_short_muscle(name, found_unit, stream_type)
        or _kind_of_spare_input(kind, name, stream_type)
        or kind_of(stream_type)
        or kind_of(stream_name)
        or "other"
    )
    if kind_of(name) == "other" and found_unit == "g":
        found_unit = unit.strip() or unit_in_label  # a magnetometer's G is gauss
    found_side = side_of(side)
    if found_side is None and found_kind != "eeg":  # a hemisphere is not a side of the body
        found_side = side_of(name) or side_of(stream_name)
    return Channel(label, name, found_kind, found_unit, found_side)


def _own_kind(stated_type: str, name: str, symbol: str | None, stream_type: str) -> str | None:
    """The kind that a channel's own type states, or else its name."""
    by_type = kind_of(stated_type)
    by_name = kind_of(name)
    if by_type == "emg" and by_name == "envelope":
        return "envelope"  # the name only makes the type more precise
    if by_type:
        return by_type
    if _ELECTRODE.fullmatch(name) and kind_of(stream_type) not in (None, "eeg"):
        return None  # "C1" in an EMG stream is a column, not an electrode
    if by_name == "emg" and not EMG_WORDS.intersection(words(name)) and not _is_in_volts(symbol):
        # A muscle's name may only say where another kind of sensor sits.
        is_otherwise = _kind_of_unit(symbol) or kind_of(stream_type) not in (None, "eeg", "emg", "other")
        return None if is_otherwise else by_name
    return "envelope" if by_name == "emg" and kind_of(stream_type) == "envelope" else by_name


def _is_in_volts(symbol: str | None) -> bool:
    unit = find_unit(symbol)
    return unit is not None and unit.base == "uV"


def _kind_of_short_muscle(name: str, symbol: str | None, stream_type: str) -> str | None:
    """In volts, the abbreviation is enough. Without a unit, the name may hold nothing else but a side."""
    is_bare = symbol is None and len(without_side(name)) == 1 and kind_of(stream_type) in (None, "eeg")
    return "emg" if (_is_in_volts(symbol) or is_bare) and AMBIGUOUS_MUSCLES.intersection(words(name)) else None


def _kind_of_spare_input(stated_type: str, name: str, stream_type: str) -> str | None:
    is_spare = SPARE_INPUTS.intersection(words(f"{stated_type} {name}"))
    return "other" if is_spare and kind_of(stream_type) == "eeg" else None


def counts_samples(channel: Channel) -> bool:
    """Whether the channel is named as one that numbers the samples, and the user has not said otherwise."""
    return not channel.kind_is_from_user and "".join(words(channel.name)) in COUNTER_NAMES


def _kind_of_unit(symbol: str | None) -> str | None:
    unit = find_unit(symbol)
    return _KIND_OF_BASE_UNIT.get(unit.base) if unit else None
