"""Channels grouped into sensors, and the pairs of sensors that are compared by default."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Protocol

from acquire.channels.labels import split_axis, without_side, words
from acquire.channels.units import conversion
from acquire.errors import TremorscopeError, listing
from acquire.events import MOTION_KINDS, MUSCLE_KINDS, Channel

_ANTAGONISTS = (
    ({"extensor", "ext", "ecr", "ecu", "edc"}, {"flexor", "flex", "fcr", "fcu", "fds"}),
    ({"triceps"}, {"biceps", "brachioradialis"}),
    ({"tibialis", "ta"}, {"gastrocnemius", "soleus"}),
)


class Sided(Protocol):
    @property
    def side(self) -> str | None: ...


@dataclass(frozen=True)
class Sensor:
    """One channel or a set of axes. `columns` count over the channels of all streams in order."""

    name: str
    kind: str
    unit: str | None
    side: str | None
    stream: str
    columns: tuple[int, ...]


def unique(name: str, taken: Iterable[str]) -> str:
    """`name`, numbered if it is taken."""
    used, candidate, number = set(taken), name, 1
    while candidate in used:
        number += 1
        candidate = f"{name}_{number}"
    return candidate


def group_sensors(streams: Iterable[tuple[str, Sequence[Channel]]]) -> list[Sensor]:
    """The sensors of streams given as (name, channels)."""
    sensors: list[Sensor] = []
    first = 0
    for stream, channels in streams:
        sensors += _group_stream(stream, channels, first)
        first += len(channels)
    homes = Counter(name for name, _ in {(sensor.name, sensor.stream) for sensor in sensors})
    named: dict[str, Sensor] = {}
    for sensor in sensors:
        name = unique(f"{sensor.stream}_{sensor.name}" if homes[sensor.name] > 1 else sensor.name, named)
        named[name] = replace(sensor, name=name)
    return list(named.values())


def _group_stream(stream: str, channels: Sequence[Channel], first: int) -> list[Sensor]:
    groups: dict[tuple[object, ...], list[int]] = {}
    repeats: Counter[tuple[object, ...]] = Counter()
    for index, channel in enumerate(channels):
        stem, axis = split_axis(channel.name)
        key: tuple[object, ...] = (index,)
        if axis and channel.kind in (*MOTION_KINDS, "other"):
            key = (stem.casefold(), channel.kind, conversion(channel.kind, channel.unit)[0], channel.side)
            repeats[(*key, axis)] += 1
            key = (*key, repeats[(*key, axis)])  # an axis that comes again belongs to another sensor
        groups.setdefault(key, []).append(index)
    sensors = []
    for members in groups.values():
        channel = channels[members[0]]
        name = channel.name
        if len(members) > 1:
            name = split_axis(name)[0] or (stream if channel.kind == "other" else channel.kind)
            members.sort(key=lambda index: split_axis(channels[index].name)[1] or "")
        unit = conversion(channel.kind, channel.unit)[0]
        sensors.append(Sensor(name, channel.kind, unit, channel.side, stream, tuple(first + m for m in members)))
    return sensors


def find_sensor(sensors: Sequence[Sensor], name: str) -> Sensor:
    """The sensor of this name; letter case matters only where it tells two apart."""
    found = [s for s in sensors if s.name == name] or [
        s for s in sensors if s.name.casefold() == name.strip().casefold()
    ]
    if len(found) != 1:
        raise TremorscopeError(f'No sensor is named "{name}". The sensors are: {listing(s.name for s in sensors)}.')
    return found[0]


def are_antagonists(a: Sensor, b: Sensor) -> bool:
    if a.kind not in MUSCLE_KINDS or b.kind not in MUSCLE_KINDS or a.side != b.side:
        return False
    first, second = set(words(a.name)), set(words(b.name))
    return any((first & one and second & other) or (first & other and second & one) for one, other in _ANTAGONISTS)


def are_alike(a: Sensor, b: Sensor) -> bool:
    """Whether one can be taken from the other."""
    return (a.kind, a.unit, len(a.columns)) == (b.kind, b.unit, len(b.columns))


def across_sides(a: Sided, b: Sided) -> bool:
    return {a.side, b.side} == {"left", "right"}


def default_pairs(sensors: Sequence[Sensor]) -> list[tuple[Sensor, Sensor]]:
    """Muscle with its side's motion, antagonists, left with right, and muscle with each EEG channel."""
    muscles = [s for s in sensors if s.kind in MUSCLE_KINDS]
    motion = [s for s in sensors if s.kind in MOTION_KINDS]
    pairs = [(a, b) for a in muscles for b in motion if not across_sides(a, b)]
    per_side = Counter(s.side for s in muscles)
    pairs += [
        (a, b)
        for a, b in combinations(muscles, 2)
        if a.side == b.side and (per_side[a.side] == 2 or are_antagonists(a, b))
    ]
    pairs += _left_with_right([s for s in sensors if s.kind != "eeg"])
    pairs += [(a, b) for a in muscles for b in sensors if b.kind == "eeg"]
    if not pairs and len(sensors) == 2 and all(len(s.columns) == 1 for s in sensors):
        return [(sensors[0], sensors[1])]
    return pairs


def _left_with_right(sensors: Sequence[Sensor]) -> list[tuple[Sensor, Sensor]]:
    left, right = ([s for s in sensors if s.side == side] for side in ("left", "right"))
    per_kind = Counter((s.side, s.kind) for s in sensors)
    stems = {s.name: without_side(s.name) for s in (*left, *right)}
    return [
        (a, b)
        for a in left
        for b in right
        if (a.kind == b.kind or {a.kind, b.kind} == {"emg", "envelope"})
        and (stems[a.name] == stems[b.name] or per_kind["left", a.kind] == per_kind["right", b.kind] == 1)
    ]
