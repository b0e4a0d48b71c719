"""Channels grouped into sensors, and the pairs of sensors that are compared by default."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import NamedTuple, Protocol

from acquire.channels.labels import split_axis, without_side, words
from acquire.channels.units import conversion
from acquire.channels.vocabulary import ANTAGONISTS
from acquire.errors import TremorscopeError, listing
from acquire.events import MOTION_KINDS, MUSCLE_KINDS, Channel

KINDS_WITH_AXES = (*MOTION_KINDS, "other")


class Sided(Protocol):
    """Anything that may lie on one side of the body, such as a sensor or its result."""

    @property
    def side(self) -> str | None:
        """`left`, `right`, or None if unknown."""


@dataclass(frozen=True)
class Sensor:
    """What is analysed as one: a single channel, or the axes of one instrument."""

    name: str
    """Unique among all sensors."""
    kind: str
    unit: str | None
    """The unit of its results, which may differ from that of its raw samples."""
    side: str | None
    stream: str
    """The name of its stream."""
    columns: tuple[int, ...]
    """Its channels in the order of their axes, counted over the channels of all streams in turn."""


SensorPair = tuple[Sensor, Sensor]


class _Instrument(NamedTuple):
    """What the axes of one sensor have in common."""

    stem: str
    kind: str
    unit: str | None
    side: str | None


def unique_name(name: str, taken: Iterable[str]) -> str:
    """`name` if it is not taken, and else the first of `name_2`, `name_3`, … that is free."""
    used = set(taken)
    candidate = name
    number = 1
    while candidate in used:
        number += 1
        candidate = f"{name}_{number}"
    return candidate


def group_sensors(streams: Iterable[tuple[str, Sequence[Channel]]]) -> list[Sensor]:
    """The sensors of all streams, in the order of their first channels. Each stream comes as (name, channels)."""
    sensors = []
    first_column = 0
    for stream_name, channels in streams:
        for members in _group_axes(channels):
            sensors.append(_make_sensor(stream_name, channels, members, first_column))
        first_column += len(channels)
    return _with_unique_names(sensors)


def _group_axes(channels: Sequence[Channel]) -> list[list[int]]:
    """For each sensor of one stream, the indices of its channels.

    An axis that comes again belongs to another sensor: x, y, z, x, y, z are two sensors, even with equal labels.
    """
    groups: list[list[int]] = []
    group_of: dict[tuple[_Instrument, int], list[int]] = {}
    times_seen: Counter[tuple[_Instrument, str]] = Counter()
    for index, channel in enumerate(channels):
        stem, axis = split_axis(channel.name)
        if axis is None or channel.kind not in KINDS_WITH_AXES:
            groups.append([index])
            continue
        result_unit = conversion(channel.kind, channel.unit).unit
        instrument = _Instrument(stem.casefold(), channel.kind, result_unit, channel.side)
        times_seen[instrument, axis] += 1
        occurrence = times_seen[instrument, axis]
        group = group_of.setdefault((instrument, occurrence), [])
        if not group:
            groups.append(group)
        group.append(index)
    return groups


def _make_sensor(stream_name: str, channels: Sequence[Channel], members: list[int], first_column: int) -> Sensor:
    """The sensor of the channels whose indices are `members`, in a stream that begins at `first_column`."""
    first = channels[members[0]]
    name = first.name
    if len(members) > 1:
        name_of_bare_axes = stream_name if first.kind == "other" else first.kind
        name = split_axis(first.name).stem or name_of_bare_axes
        members = sorted(members, key=lambda index: split_axis(channels[index].name).axis or "")
    unit = conversion(first.kind, first.unit).unit
    columns = tuple(first_column + index for index in members)
    return Sensor(name, first.kind, unit, first.side, stream_name, columns)


def _with_unique_names(sensors: Sequence[Sensor]) -> list[Sensor]:
    """A name that several streams use gets the stream's name in front. Any that still clashes gets a number."""
    streams_using: defaultdict[str, set[str]] = defaultdict(set)
    for sensor in sensors:
        streams_using[sensor.name].add(sensor.stream)
    by_name: dict[str, Sensor] = {}
    for sensor in sensors:
        is_shared = len(streams_using[sensor.name]) > 1
        wanted = f"{sensor.stream}_{sensor.name}" if is_shared else sensor.name
        name = unique_name(wanted, taken=by_name)
        by_name[name] = replace(sensor, name=name)
    return list(by_name.values())


def find_sensor(sensors: Sequence[Sensor], name: str) -> Sensor:
    """The sensor of this name; letter case matters only where it tells two apart."""
    found = [sensor for sensor in sensors if sensor.name == name]
    if not found:
        found = [sensor for sensor in sensors if sensor.name.casefold() == name.strip().casefold()]
    if len(found) != 1:
        known = listing(sensor.name for sensor in sensors)
        raise TremorscopeError(f'No sensor is named "{name}". The sensors are: {known}.')
    return found[0]


def are_antagonists(first: Sensor, second: Sensor) -> bool:
    """Whether the two are muscles of the same side whose names say that they pull against each other."""
    if first.kind not in MUSCLE_KINDS or second.kind not in MUSCLE_KINDS or first.side != second.side:
        return False
    first_words = set(words(first.name))
    second_words = set(words(second.name))
    for one_way, other_way in ANTAGONISTS:
        if first_words & one_way and second_words & other_way:
            return True
        if first_words & other_way and second_words & one_way:
            return True
    return False


def are_alike(first: Sensor, second: Sensor) -> bool:
    """Whether one can be subtracted from the other: they agree in kind, unit and number of axes."""
    return first.kind == second.kind and first.unit == second.unit and len(first.columns) == len(second.columns)


def across_sides(first: Sided, second: Sided) -> bool:
    """Whether one is known to be on the left and the other on the right."""
    return {first.side, second.side} == {"left", "right"}


def default_pairs(sensors: Sequence[Sensor]) -> list[SensorPair]:
    """The pairs that are compared unless the user names others.

    In this order: each muscle with its side's motion, antagonists, left with right, and each muscle with each EEG
    channel. If that gives none and there are just two sensors, of one channel each, those are the pair.
    """
    muscles = [sensor for sensor in sensors if sensor.kind in MUSCLE_KINDS]
    motion = [sensor for sensor in sensors if sensor.kind in MOTION_KINDS]
    eeg = [sensor for sensor in sensors if sensor.kind == "eeg"]
    not_eeg = [sensor for sensor in sensors if sensor.kind != "eeg"]

    pairs = [pair for pair in product(muscles, motion) if not across_sides(*pair)]
    pairs += antagonist_pairs(muscles)
    pairs += left_with_right(not_eeg)
    pairs += product(muscles, eeg)
    if not pairs and len(sensors) == 2 and all(len(sensor.columns) == 1 for sensor in sensors):
        first, second = sensors
        return [(first, second)]
    return pairs


def antagonist_pairs(sensors: Sequence[Sensor]) -> list[SensorPair]:
    """Muscles that are antagonists by name, or that are the only two of their side."""
    muscles = [sensor for sensor in sensors if sensor.kind in MUSCLE_KINDS]
    muscles_on_side = Counter(muscle.side for muscle in muscles)
    pairs = []
    for first, second in combinations(muscles, 2):
        if first.side != second.side:
            continue
        if muscles_on_side[first.side] == 2 or are_antagonists(first, second):
            pairs.append((first, second))
    return pairs


def left_with_right(sensors: Sequence[Sensor]) -> list[SensorPair]:
    """Counterparts: sensors of one kind that are named alike, or that are each the only one of their side."""
    on_left = [sensor for sensor in sensors if sensor.side == "left"]
    on_right = [sensor for sensor in sensors if sensor.side == "right"]
    left_kinds = Counter(sensor.kind for sensor in on_left)
    right_kinds = Counter(sensor.kind for sensor in on_right)
    sideless_name = {sensor.name: without_side(sensor.name) for sensor in (*on_left, *on_right)}
    pairs = []
    for left, right in product(on_left, on_right):
        if left.kind != right.kind and {left.kind, right.kind} != {"emg", "envelope"}:
            continue
        are_named_alike = sideless_name[left.name] == sideless_name[right.name]
        are_the_only_ones = left_kinds[left.kind] == 1 and right_kinds[right.kind] == 1
        if are_named_alike or are_the_only_ones:
            pairs.append((left, right))
    return pairs
