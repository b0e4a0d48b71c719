"""One recording, analysed condition by condition: all that a report shows, and nothing of how it looks."""

from dataclasses import dataclass, field
from typing import NamedTuple

from acquire.events import MUSCLE_KINDS
from acquire.recordings.base import Recording
from realtime.results import PairResult, SensorResult
from realtime.settings import Settings
from tremorscope.analysis.conditions.change import SensorChange, change_between, rhythm_hz
from tremorscope.analysis.conditions.measured import (
    MeasuredCondition,
)
from tremorscope.analysis.conditions.raising import Raising
from tremorscope.analysis.conditions.tapping import Tapping
from tremorscope.analysis.force import ForceStudy
from tremorscope.analysis.motor_units.drive import DriveAnalysis
from tremorscope.config.protocol import Step
from tremorscope.reporting.limbs import MOST_MUSCLES_OF_SIDE, Limb
from tremorscope.reporting.plotted import Plotted


@dataclass(frozen=True, eq=False, kw_only=True)
class AnalysedCondition(MeasuredCondition):
    """One condition of a visit, with its limbs and its task."""

    limbs: list[Limb]
    side_to_side: PairResult | None = None
    """The pair that compares left with right. While a hand taps within the band, it is read at the taps' rate."""
    plotted: Plotted = field(default_factory=Plotted)
    tapping: Tapping | None = None
    raisings: dict[str, Raising] = field(default_factory=dict)
    """By the limb's label, if the arms were raised from rest in it or at its start."""

    @property
    def observations(self) -> list["Observation"]:
        """One for each limb."""
        return [Observation(self, limb) for limb in self.limbs]


class Observation(NamedTuple):
    """One limb in one condition: a row of the report's table."""

    condition: AnalysedCondition
    limb: Limb

    @property
    def step(self) -> Step:
        """The condition's name, and what the subject was doing."""
        return self.condition.step

    @property
    def lead(self) -> SensorResult:
        """What the limb's leading sensor measured."""
        return self.condition.result.sensors[self.limb.lead.name]

    @property
    def muscles(self) -> dict[str, SensorResult]:
        """Those on the limb's side or on none, by name. Of a grid, and of a limb that is a muscle, just `muscle`."""
        sensors = self.condition.result.sensors
        own = {
            name: each
            for name, each in sensors.items()
            if each.kind in MUSCLE_KINDS and each.side in (self.limb.lead.side, None)
        }
        if self.limb.muscle and (self.limb.muscle is self.limb.lead or len(own) > MOST_MUSCLES_OF_SIDE):
            return {self.limb.muscle.name: sensors[self.limb.muscle.name]}
        return own if len(own) <= MOST_MUSCLES_OF_SIDE else {}

    @property
    def rhythm_hz(self) -> float | None:
        """The frequency of the lead's rhythm, steady or in episodes. None without one, and if it is withheld."""
        return rhythm_hz(self.lead)

    @property
    def is_tapping(self) -> bool:
        """Whether this is, or may be, a limb that taps, whose rhythm is no tremor."""
        return self.step.may_tap(self.limb.lead.side)

    @property
    def prominence(self) -> tuple[bool, float, float]:
        """Sorts tremors: by whether there is one, then by displacement, and then by RMS."""
        if self.is_tapping or self.rhythm_hz is None:
            return False, 0.0, 0.0
        lead = self.lead
        return True, lead.active_displacement_mm or lead.displacement_mm or 0.0, lead.active_rms or lead.rms or 0.0

    def change_to(self, later: "Observation", names: tuple[str, str] | None = None) -> SensorChange:
        """Of the limb's tremor, by a lead that can be judged in both. `names` are by default the conditions'."""
        names = names or (self.step.name, later.step.name)
        first, second = self.condition.tremors, later.condition.tremors
        leads = [name for name in (self.limb.lead.name, later.limb.lead.name) if name in first and name in second]
        changes = [change_between(first[name], second[name], names) for name in leads]
        if not changes:
            return SensorChange(withheld="the two have different sensors")
        return next((change for change in changes if not change.withheld), changes[0])


def most_prominent(observations: list[Observation], count: int) -> list[Observation]:
    """Up to so many of those with the largest tremors, in their own order."""
    largest = sorted(observations, key=lambda each: each.prominence, reverse=True)[:count]
    return [each for each in observations if each in largest]


@dataclass(eq=False)
class Visit:
    """A recording with everything that its report says about it."""

    recording: Recording
    settings: Settings
    conditions: list[AnalysedCondition] = field(default_factory=list)
    """The conditions in the order of the recording. A recording that has none counts as one."""
    left_out: list[str] = field(default_factory=list)
    """Sentences on what could not be analysed."""
    drive: DriveAnalysis | None = None
    """For a recording with an EMG grid."""
    force: ForceStudy | None = None
    """For a recording with a force sensor."""

    @property
    def observations(self) -> list[Observation]:
        """Every limb in every condition, ordered by condition."""
        return [each for condition in self.conditions for each in condition.observations]
