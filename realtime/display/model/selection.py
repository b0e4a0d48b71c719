"""Which sensors and pairs the display shows, when there are more than it has room for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from acquire.channels.sensors import Sensor, across_sides, antagonist_pairs
from acquire.events import MOTION_KINDS
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.results import PairResult, Result
from realtime.spectra.analysis_window import AnalysisWindow

MOST_SENSORS = 6
_MOST_DEFAULT_PAIRS = 3
_MOST_NAMED_PAIRS = 6
_MOST_LEADS = 3
_MOST_MUSCLES = 8
TRACED_MUSCLE_KINDS = ("emg", "envelope")
_KIND_ORDER = ("acc", "force", "spikes", "emg", "envelope", "gyro", "other", "eeg")


@dataclass(frozen=True)
class Selection:
    """What the user chose to see. None leaves the sensors or the pairs to the display."""

    sensors: tuple[str, ...] | None = None
    pairs: tuple[tuple[str, str], ...] | None = None
    absolute_kind: str | None = None
    """The kind of sensor whose spectra are shown in absolute units. With None, each is shown against its own peak."""
    shows_emg: bool = False
    """The muscles' traces take the place of the plots."""


def choose_pairs(window: AnalysisWindow, result: Result, selection: Selection) -> Sequence[PairResult]:
    """The user's pairs; or else the best pair of each side, and the best one across the sides."""
    if selection.pairs is not None:
        return [pair for pair in result.pairs if (pair.a, pair.b) in selection.pairs]
    if window.settings.pairs or len(result.pairs) <= _MOST_DEFAULT_PAIRS:
        return result.pairs[:_MOST_NAMED_PAIRS]
    layout = window.layout
    result_of = dict(zip(layout.pairs, result.pairs, strict=True))
    best_of_side: dict[str | None, PairResult] = {}
    for a, b in sorted(layout.pairs, key=lambda pair: _pair_rank(layout, *pair)):
        side = "both" if across_sides(a, b) else a.side or b.side
        best_of_side.setdefault(side, result_of[a, b])
    return list(best_of_side.values())[:_MOST_DEFAULT_PAIRS]


def _pair_rank(layout: SensorLayout, a: Sensor, b: Sensor) -> tuple[bool, ...]:
    """Lowest for a muscle with movement, and among those for sensors that sum others up."""
    return (
        a.kind in MOTION_KINDS,
        b.kind not in MOTION_KINDS,
        not layout.is_derived(a),
        a.kind != "spikes",
        not layout.is_derived(b),
    )


def choose_sensors(window: AnalysisWindow, pairs: Sequence[PairResult], selection: Selection) -> list[Sensor]:
    """The user's sensors, or else those of the shown pairs and the most telling others; left before right."""
    layout = window.layout
    ranked = ranked_sensors(layout)
    names = _default_names(window, ranked, pairs) if selection.sensors is None else set(selection.sensors)
    chosen = [sensor for sensor in ranked if sensor.name in names]
    return left_before_right(chosen)


def has_muscle_traces(result: Result) -> bool:
    """Whether there is any muscle for `choose_muscles`."""
    return any(sensor.kind in TRACED_MUSCLE_KINDS for sensor in result.sensors.values())


def choose_muscles(layout: SensorLayout, selection: Selection) -> list[Sensor]:
    """For each side its muscles, with antagonists one above the other, and under them its movement."""
    muscles = [sensor for sensor in layout.sensors if sensor.kind in TRACED_MUSCLE_KINDS]
    ticked = [sensor for sensor in muscles if sensor.name in (selection.sensors or ())]
    muscles = (ticked or muscles)[:_MOST_MUSCLES]
    paired = [muscle for pair in antagonist_pairs(muscles) for muscle in pair]
    movements = {sensor.side: sensor for sensor in reversed(ranked_sensors(layout)) if sensor.kind in MOTION_KINDS}
    rows = dict.fromkeys([*paired, *muscles, *movements.values()])
    return left_before_right(rows)


def left_before_right(sensors: Iterable[Sensor]) -> list[Sensor]:
    """Those without a side come last. Each side keeps its order."""
    return sorted(sensors, key=lambda sensor: sensor.side or "unsided")


def ranked_sensors(layout: SensorLayout) -> list[Sensor]:
    """The most telling first."""
    return sorted(layout.sensors, key=lambda sensor: (not layout.is_derived(sensor), _KIND_ORDER.index(sensor.kind)))


def choose_leads(shown: Sequence[Sensor]) -> list[Sensor]:
    """Those of the shown sensors that get a card: the first on the left and the first on the right.

    Without both sides it is up to three, movement first. Electrodes then get a card only if nothing else does.
    """
    left = [sensor for sensor in shown if sensor.side == "left"]
    right = [sensor for sensor in shown if sensor.side == "right"]
    if left and right:
        return [left[0], right[0]]
    leads = sorted(shown, key=lambda sensor: sensor.kind not in MOTION_KINDS)[:_MOST_LEADS]
    return [sensor for sensor in leads if sensor.kind != "eeg"] or leads


def _default_names(window: AnalysisWindow, ranked: list[Sensor], pairs: Sequence[PairResult]) -> set[str]:
    paired = {name for pair in pairs for name in (pair.a, pair.b)}

    def rank(sensor: Sensor) -> tuple[bool, bool]:
        says_nothing = sensor.kind == "other" and window.views[sensor.name].withheld is not None
        return sensor.name not in paired, says_nothing

    return {sensor.name for sensor in sorted(ranked, key=rank)[:MOST_SENSORS]}
