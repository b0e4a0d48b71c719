"""Kind, unit, side and axis of a channel, read from its metadata and its label."""

import re

from acquire.channels.units import find_unit, fits, tidy_unit
from acquire.events import Channel

_KIND_WORDS = {
    "envelope": "envelope env rectified rect",
    "gyro": "gyro gyr gyros gyroscope angular rotation rotationrate",
    "acc": "acc accl accel accelero accelerometer accelerometry acceleration",
    "force": "force torque loadcell",
    "spikes": "spikes spike discharges cst",
    "emg": "emg semg hdemg extensor flexor biceps triceps brachioradialis deltoid tibialis "
    "gastrocnemius soleus vastus quadriceps ecr ecu fcr fcu edc fds fdi apb",
    "eeg": "eeg ecog",
    "other": "ecg ekg eog eda ppg resp temp temperature mag magnetometer trigger trig status stim "
    "marker counter battery",
}
_KINDS = {kind: set(names.split()) for kind, names in _KIND_WORDS.items()}
_SIDES = {"left": {"l", "left", "lh", "lt"}, "right": {"r", "right", "rh", "rt"}}
_KIND_OF_UNIT = {"m/s^2": "acc", "deg/s": "gyro", "N": "force"}
_SHORT_AXIS = re.compile(r"(a|g|w|acc|accel|gyr|gyro)([xyz])", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_ELECTRODE = re.compile(
    r"(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i)(z|\d|10)(-(ref|le|avg|[am][12]|[a-z]{1,2}(z|\d)))?\.*", re.IGNORECASE
)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_SEPARATORS = " _-.:/"


def words(text: str) -> list[str]:
    """The lower-case words and numbers of a label, whatever separates them, camel case included."""
    return [word.casefold() for word in _WORD.findall(text.replace("sEMG", "EMG"))]


def side_of(text: str) -> str | None:
    found = [side for side, names in _SIDES.items() if names.intersection(words(text))]
    return found[0] if len(found) == 1 else None


def without_side(text: str) -> tuple[str, ...]:
    """What a name has in common with its counterpart on the other side."""
    return tuple(word for word in words(text) if not any(word in names for names in _SIDES.values()))


def split_axis(name: str) -> tuple[str, str | None]:
    """`left_acc_x` gives (`left_acc`, `x`); a name with no axis comes back whole."""
    for match in reversed(list(_WORD.finditer(name))):
        before, word, after = name[: match.start()], match.group(), name[match.end() :]
        if short := _SHORT_AXIS.fullmatch(word):
            stem = {"a": "acc", "g": "gyro", "w": "gyro"}.get(short[1].casefold(), short[1])
            return before + stem + after, short[2].casefold()
        if word.casefold() in ("x", "y", "z") and not _ELECTRODE.fullmatch(name):
            after = re.sub(r"^([ _-]?axis)?[)\]]?", "", after, flags=re.IGNORECASE)
            return (before.rstrip(_SEPARATORS + "([") + after).strip(_SEPARATORS), word.casefold()
    return name, None


def kind_of(text: str) -> str | None:
    """The kind that a label or a type names, if any."""
    present = set(words(split_axis(text)[0])) | set(words(text))
    for kind, names in _KINDS.items():
        if present & names:
            return kind
    return "eeg" if _ELECTRODE.fullmatch(text.strip()) else None


def split_unit(label: str) -> tuple[str, str | None]:
    """`acc_x (m/s^2)` and `acc_x_g` give the name `acc_x` and the unit as written."""
    if match := _BRACKETED.fullmatch(label):
        inner = match[2]
        if find_unit(inner) or not (side_of(inner) or inner.casefold() in ("x", "y", "z") or inner.isdigit()):
            return match[1].rstrip(_SEPARATORS), inner
    starts = {m.end() for m in re.finditer(r"[ _/,-]+|(?<=[a-zXYZ])(?=[A-Z])", label) if m.start()}
    for start in sorted(starts):
        name, unit = label[:start].rstrip(_SEPARATORS + ","), find_unit(label[start:])
        if unit and name:
            kind = kind_of(name)
            # A lone letter may as well number a channel ("sensor G"), unless the kind or an axis vouches.
            if fits(unit, kind) if kind else len(label) - start > 1 or split_axis(name)[1]:
                return name, label[start:]
    return label, None


def describe(
    label: str,
    *,
    kind: str = "",
    unit: str = "",
    side: str = "",
    stream_type: str = "",
    stream_name: str = "",
) -> Channel:
    """A channel from what its source says. Its own metadata wins, then its label, then its stream's."""
    label = label.strip()
    name, written_unit = split_unit(label)
    symbol = tidy_unit(unit) or tidy_unit(written_unit)
    known = find_unit(symbol)
    by_type, by_label = kind_of(kind), kind_of(name)
    if by_type == "emg" and by_label == "envelope":
        by_type = by_label
    if _ELECTRODE.fullmatch(name) and kind_of(stream_type) not in (None, "eeg"):
        by_label = None  # "C1" in an EMG stream is a column, not an electrode
    by_unit = _KIND_OF_UNIT.get(known.base) if known else None
    found = by_type or by_label or by_unit or kind_of(stream_type) or kind_of(stream_name) or "other"
    own_side = side_of(side) or (None if found == "eeg" else side_of(name) or side_of(stream_name))
    return Channel(label, name, found, symbol, own_side)
