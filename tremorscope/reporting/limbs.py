"""Chooses the sensors and pairs that stand for each limb in a report.

The choice goes by kind, side, place and whether a sensor can be judged, never by what it shows. To take the most
coherent of several muscles would be a search, for which the pair's threshold is not corrected.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from acquire.channels.labels import place_words
from acquire.channels.sensors import Sensor, SensorPair, across_sides, are_antagonists
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.results import PairResult, Result

_KINDS_BY_PREFERENCE = ("acc", "force", "gyro", "spikes", "envelope", "emg", "other", "eeg")
_SIDES = ("left", "right", None)
MOST_MUSCLES_OF_SIDE = 6
"""More are a grid, for which its first sensor stands."""

_ResultsByPair = dict[SensorPair, PairResult]


@dataclass(frozen=True, eq=False)
class Limb:
    """One place on the body in one condition: a leading sensor, with the muscle that goes with it."""

    label: str
    """`left` or `right` if that side has no other limb, and else the name of its best sensor."""
    lead: Sensor
    """The sensor whose tremor is reported: one of movement, where there is any."""
    muscle: Sensor | None
    """The muscle that is paired with `lead`, or `lead` itself if that is a muscle."""
    muscle_with_lead: PairResult | None
    antagonists: PairResult | None

    @property
    def title(self) -> str:
        """The label as it begins a sentence. A sensor's name keeps its case."""
        return self.label.capitalize() if self.label in _SIDES else self.label


def limbs_of(layout: SensorLayout, result: Result) -> list[Limb]:
    """Each place that has a sensor of movement, and each muscle of a side that has none: left, right, and others."""
    preferred = _by_preference(layout)
    judged_first = _judged_first(preferred, result)
    pairs = dict(zip(layout.pairs, result.pairs, strict=True))
    places = _places(preferred)
    count_on_side = Counter(place[0].side for place in places)
    limbs = []
    for place in places:
        best = place[0]
        label = best.side if best.side and count_on_side[best.side] == 1 else best.name
        lead = _judged_first(place, result)[0]
        limbs.append(_limb(label, lead, judged_first, pairs))
    return limbs


def side_to_side_pair(layout: SensorLayout, result: Result) -> PairResult | None:
    """The pair that compares left with right: of muscles if there is one whose two can be judged, or else any."""
    across = [(a, b, pair) for (a, b), pair in zip(layout.pairs, result.pairs, strict=True) if across_sides(a, b)]

    def rank(entry: tuple[Sensor, Sensor, PairResult]) -> tuple[bool, bool]:
        first, _, pair = entry
        return pair.coherency is None, first.kind not in MUSCLE_KINDS

    return min(across, key=rank)[-1] if across else None


def _by_preference(layout: SensorLayout) -> list[Sensor]:
    """By kind; and within a kind a derived sensor, such as a grid's mean, before those that it was made from."""
    return sorted(layout.sensors, key=lambda each: (_KINDS_BY_PREFERENCE.index(each.kind), not layout.is_derived(each)))


def _judged_first(sensors: Sequence[Sensor], result: Result) -> list[Sensor]:
    return sorted(sensors, key=lambda sensor: result.sensors[sensor.name].withheld is not None)


def _places(sensors: list[Sensor]) -> list[list[Sensor]]:
    """For each limb the sensors that may lead it, best first."""
    places = []
    for side in _SIDES:
        own = [sensor for sensor in sensors if sensor.side == side and sensor.kind != "eeg"]
        moving = _by_place([sensor for sensor in own if sensor.kind in MOTION_KINDS])
        if moving:
            places += moving
        elif own and (side or not places):
            alike = [sensor for sensor in own if sensor.kind == own[0].kind]
            places += [[sensor] for sensor in alike] if len(alike) <= MOST_MUSCLES_OF_SIDE else [alike]
    return places


def _by_place(sensors: list[Sensor]) -> list[list[Sensor]]:
    """One side's sensors of movement. Those of different kinds share a place if their names say the same of it."""
    places: defaultdict[tuple[object, ...], list[Sensor]] = defaultdict(list)
    turns: Counter[tuple[object, ...]] = Counter()
    for sensor in sensors:
        words = (sensor.kind == "force", *place_words(sensor.name))
        places[*words, turns[sensor.kind, *words]].append(sensor)
        turns[sensor.kind, *words] += 1
    return list(places.values())


def _limb(label: str, lead: Sensor, sensors: list[Sensor], pairs: _ResultsByPair) -> Limb:
    partners = _partners_of(lead, pairs)
    paired_muscle = _paired_muscle(lead, [sensor for sensor in sensors if sensor in partners])
    return Limb(
        label=label,
        lead=lead,
        muscle=lead if lead.kind in MUSCLE_KINDS else paired_muscle,
        muscle_with_lead=partners[paired_muscle] if paired_muscle else None,
        antagonists=_antagonist_pair(lead, pairs),
    )


def _partners_of(lead: Sensor, pairs: _ResultsByPair) -> dict[Sensor, PairResult]:
    """The sensors that are paired with `lead` and are not of the opposite side, each with the pair's result."""
    partners = {}
    for (a, b), pair in pairs.items():
        if lead in (a, b) and not across_sides(a, b):
            partner = a if b == lead else b
            partners[partner] = pair
    return partners


def _paired_muscle(lead: Sensor, partners: list[Sensor]) -> Sensor | None:
    """The first partner that is a muscle, or of unknown kind and so may be one. A lead that is a muscle needs none."""
    if lead.kind in MUSCLE_KINDS:
        return None
    return next((sensor for sensor in partners if sensor.kind in (*MUSCLE_KINDS, "other")), None)


def _antagonist_pair(lead: Sensor, pairs: _ResultsByPair) -> PairResult | None:
    """The first pair of antagonists that is on the lead's side, or on none."""
    for (a, b), pair in pairs.items():
        if are_antagonists(a, b) and a.side in (lead.side, None):
            return pair
    return None
