"""The parameters of a simulated patient, and how a load or a task changes them.

Muscle activity has no unit: it is counted in multiples of the extensor's steady activity.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from drivers.simulate.simulation import Task

_HAND_G = 600.0
"""The mass that the hand swings, in grams, as felt where a load is strapped on."""
_SLACK_GAIN = 0.1
"""The share of its acceleration that is left to a hand that rests without tremor."""
_ENTRAINED_COHERENCY = 0.97
"""Between the two sides' rhythms, when one hand's tremor follows the other's tapping."""
_LEAST_TAPS_IN_PHASE = 13.5
"""Taps at 1 Hz keep their phase for so many seconds. A slow pace needs a longer memory to be as regular."""


@dataclass(frozen=True)
class Hand:
    """One side: a central oscillator makes bursts in an extensor and a flexor, which move a resonant hand."""

    tremor_hz: float = 10.0
    """The frequency of the central oscillator."""
    steadiness_s: float = 2.0
    """The central oscillator's relaxation time: about how long it keeps its phase."""
    burst_depth: float = 0.0
    """The activity that one standard deviation of the oscillator adds. At 0 there is no central tremor."""
    alternating: bool = True
    """The flexor's bursts fall between the extensor's. If false, they coincide."""
    flexor_share: float = 0.2
    """The flexor's activity as a share of the extensor's."""
    resonance_hz: float = 8.0
    """The frequency at which the hand rings after a push."""
    relaxation_s: float = 0.1
    """The time in which that ringing falls by a factor of e."""
    gain_m_s2: float = 0.3
    """The acceleration, in m/s², that the extensor's steady activity would give the free hand."""
    reflex_gain: float = 0.0
    """The stiffness of the stretch reflex for small movements, as a share of the hand's own. At 0 there is none."""
    reflex_delay_s: float = 0.09
    """The time from a stretch to the extensor's answer."""

    def loaded(self, load_g: float) -> "Hand":
        """The same spring and damper under so many more grams: the resonance falls as 1/√mass."""
        mass_ratio = 1 + load_g / _HAND_G
        return replace(
            self,
            resonance_hz=self.resonance_hz / mass_ratio**0.5,
            relaxation_s=self.relaxation_s * mass_ratio,
            gain_m_s2=self.gain_m_s2 / mass_ratio,
        )

    def tapping(self, tapping_hz: float) -> "Hand":
        """The hand in voluntary tapping: strong alternating bursts, whatever its tremor was."""
        return replace(
            self,
            tremor_hz=tapping_hz,
            steadiness_s=max(1.5, _LEAST_TAPS_IN_PHASE / tapping_hz**2),
            burst_depth=8.0,
            alternating=True,
            flexor_share=0.7,
            gain_m_s2=0.3,
            resonance_hz=4.5,
        )


@dataclass(frozen=True)
class Scenario:
    """A whole patient: two hands, how they are coupled, and what the EEG sees of them."""

    about: str
    """A line for the user."""
    left: Hand
    right: Hand
    side_coherency: float = 0.0
    """The coherency, from 0 to 1, of the noise that excites the two sides' central oscillators."""
    cortical: float = 0.0
    """The size of each oscillator's source in the EEG, in standard deviations of the background."""
    electrodes: tuple[str, ...] = ("C3", "Cz", "C4")
    """The EEG's channels, by their standard names."""
    motor_cortex: tuple[str, str] = ("C4", "C3")
    """The electrodes under which the left and the right hand's sources lie."""
    postures: dict[str, float] = field(default_factory=lambda: {"rest": 0.0})
    """In an examination: the factor on `burst_depth` in each posture where it is not 1."""
    entrainable: bool = False
    """When one hand taps, the other's tremor takes on that rhythm."""
    chain: tuple[str, ...] = ()
    """Electrodes that the left hand's rhythm reaches one through the other, in place of volume conduction."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The settings that the analysis of this scenario needs."""
    beta_depth: float = 0.0
    """The activity that one standard deviation of a cortical beta rhythm adds to the right extensor."""
    beta_cortical: float = 0.0
    """The size of that rhythm's source in the EEG, in standard deviations of the background."""
    latency_s: float = 0.0
    """For so long after the arms are raised from rest there is no central tremor. Then that of rest is back."""

    @property
    def hands(self) -> tuple[Hand, Hand]:
        """The left hand, and the right."""
        return self.left, self.right

    def loaded(self, load_g: float) -> "Scenario":
        """The patient with so many grams strapped to each hand."""
        return replace(self, left=self.left.loaded(load_g), right=self.right.loaded(load_g))

    def doing(self, task: Task, raised_for_s: float = 0.0) -> "Scenario":
        """The patient during a step of an examination, in which the arms may have been raised so long ago."""
        if task.raised and self.latency_s:
            strength = float(raised_for_s >= self.latency_s)
            return replace(self, postures={task.posture: strength}, latency_s=0.0).doing(task)
        side_coherency = self.side_coherency
        if task.tapping_hz:
            side_coherency = _ENTRAINED_COHERENCY if self.entrainable else 0.0
        return replace(
            self,
            left=self._hand_doing(task, self.left, "left"),
            right=self._hand_doing(task, self.right, "right"),
            side_coherency=side_coherency,
        )

    def _hand_doing(self, task: Task, hand: Hand, side: str) -> Hand:
        strength = self.postures.get(task.posture, 1.0)
        hand = replace(hand, burst_depth=strength * hand.burst_depth)
        if task.posture == "rest" and strength == 0:
            hand = replace(hand, gain_m_s2=hand.gain_m_s2 * _SLACK_GAIN)
        hand = hand.loaded(task.load_g)
        if task.tapping_hz and (side == task.tapping_side or self.entrainable):
            hand = hand.tapping(task.tapping_hz)
        return hand
