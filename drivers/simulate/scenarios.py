"""The simulated patients. They show the patterns of the papers, and are no evidence about real ones."""

from dataclasses import dataclass, field, replace
from typing import Any

from drivers.simulate.simulation import Task

HAND_G = 600.0
"""The mass that the hand swings, as felt where a load is strapped on."""


@dataclass(frozen=True)
class Hand:
    """A central oscillator that drives two muscles, which drive a resonant hand."""

    tremor_hz: float = 10.0
    steadiness_s: float = 2.0
    """Relaxation time of the central oscillator."""
    depth: float = 0.0
    """Its bursts, as a multiple of the extensor's steady activity."""
    alternating: bool = True
    flexor: float = 0.2
    """The flexor's activity against the extensor's."""
    resonance_hz: float = 8.0
    relaxation_s: float = 0.1
    gain: float = 0.3
    """Acceleration, in m/s², that the extensor's steady activity would give the free hand."""
    reflex: float = 0.0
    """The stretch reflex for small movements, as a share of the hand's own stiffness."""
    reflex_delay_s: float = 0.09

    def loaded(self, load_g: float) -> "Hand":
        """The same spring and damper under more mass: the resonance falls as 1/√m."""
        mass = 1 + load_g / HAND_G
        return replace(
            self,
            resonance_hz=self.resonance_hz / mass**0.5,
            relaxation_s=self.relaxation_s * mass,
            gain=self.gain / mass,
        )


@dataclass(frozen=True)
class Scenario:
    about: str
    left: Hand
    right: Hand
    shared: float = 0.0
    """Coherency of the two sides' central oscillators."""
    cortical: float = 0.0
    """How much of each oscillator shows in the EEG over the opposite hemisphere."""
    electrodes: tuple[str, ...] = ("C3", "Cz", "C4")
    motor_cortex: tuple[str, str] = ("C4", "C3")
    """Under which electrodes the left and the right hand's sources lie."""
    postures: dict[str, float] = field(default_factory=lambda: {"rest": 0.0})
    """In an examination: the central rhythm's strength in each posture, where it is not 1."""
    entrainable: bool = False
    chain: tuple[str, ...] = ()
    """Electrodes that the left hand's rhythm reaches one through the other, in place of volume conduction."""
    settings: dict[str, Any] = field(default_factory=dict)
    """What the analysis of this scenario needs."""

    @property
    def hands(self) -> tuple[Hand, Hand]:
        return self.left, self.right

    def doing(self, task: Task) -> "Scenario":
        strength, slack = (
            self.postures.get(task.posture, 1.0),
            task.posture == "rest" and not self.postures.get("rest", 1.0),
        )
        hands = {
            side: replace(hand, depth=strength * hand.depth, gain=hand.gain * (0.1 if slack else 1.0)).loaded(
                task.load_g
            )
            for side, hand in zip(("left", "right"), self.hands, strict=True)
        }
        shared = self.shared
        if task.tapping_hz:
            for side, hand in hands.items():
                if side == task.tapping_side or self.entrainable:
                    hands[side] = replace(
                        hand,
                        tremor_hz=task.tapping_hz,
                        steadiness_s=1.5,
                        depth=8.0,
                        alternating=True,
                        flexor=0.7,
                        gain=0.3,
                        resonance_hz=4.5,
                    )
            shared = 0.97 * self.entrainable
        return replace(self, left=hands["left"], right=hands["right"], shared=shared)

    def loaded(self, load_g: float) -> "Scenario":
        return replace(self, left=self.left.loaded(load_g), right=self.right.loaded(load_g))


CAP = (
    "Fp1 Fpz Fp2 AF7 AF3 AFz AF4 AF8 F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 T7 C5 C3 C1 Cz C2 "
    "C4 C6 T8 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 P9 P7 P5 P3 P1 Pz P2 P4 P6 P8 P10 PO7 PO3 POz PO4 PO8 O1 Oz O2 Iz"
)

SCENARIOS = {
    "parkinson": Scenario(
        "rest tremor with alternating bursts, stronger on the right",
        Hand(tremor_hz=4.6, depth=2.0, flexor=0.7),
        Hand(tremor_hz=5.2, depth=5.0, flexor=0.7, gain=0.6),
        cortical=1.0,
        postures={"posture": 0.4, "movement": 0.2},
    ),
    "essential": Scenario(
        "postural tremor with synchronous bursts",
        Hand(tremor_hz=6.8, steadiness_s=1.5, depth=3.0, alternating=False, flexor=0.35),
        Hand(tremor_hz=6.5, steadiness_s=1.5, depth=4.0, alternating=False, flexor=0.35),
    ),
    "physiological": Scenario(
        "the hand's resonance, driven by unsynchronised muscle",
        Hand(resonance_hz=8.4, relaxation_s=0.12, gain=0.15),
        Hand(resonance_hz=8.0, relaxation_s=0.12, gain=0.15),
    ),
    "enhanced": Scenario(
        "a central rhythm and a delayed stretch reflex on top of the resonance",
        Hand(tremor_hz=11.0, steadiness_s=0.4, depth=0.2, resonance_hz=7.6, reflex=0.3),
        Hand(tremor_hz=10.5, steadiness_s=0.4, depth=0.2, resonance_hz=7.4, reflex=0.3),
    ),
    "mirror": Scenario(
        "physiological tremor whose central rhythm reaches both sides",
        Hand(steadiness_s=0.3, depth=0.6, resonance_hz=8.4, gain=0.15),
        Hand(steadiness_s=0.3, depth=0.6, resonance_hz=8.0, gain=0.15),
        shared=0.85,
    ),
    "orthostatic": Scenario(
        "one fast oscillator that drives both sides",
        Hand(tremor_hz=15.0, steadiness_s=1.0, depth=3.0, flexor=0.6, gain=0.1),
        Hand(tremor_hz=15.0, steadiness_s=1.0, depth=3.0, flexor=0.6, gain=0.1),
        shared=0.99,
        postures={"rest": 0.0, "posture": 0.0, "movement": 0.0},
    ),
    "cortical": Scenario(
        "tremor of the right hand alone, with 64 EEG channels and a source under C3",
        Hand(gain=0.1),
        Hand(tremor_hz=4.9, steadiness_s=1.0, depth=5.0, flexor=0.7, gain=0.6),
        cortical=1.7,
        electrodes=tuple(CAP.split()),
    ),
    "forced": Scenario(
        "the left hand moved at 1.9 Hz; the rhythm reaches P1 only through CP2",
        Hand(tremor_hz=1.9, steadiness_s=1.0, depth=3.0, flexor=0.7, resonance_hz=2.0, relaxation_s=0.2, gain=0.3),
        Hand(gain=0.1),
        cortical=0.6,
        electrodes=("Fz", "C3", "Cz", "C4", "CP1", "CP2", "P1", "P2"),
        chain=("CP2", "P1"),
        settings={"band_hz": (1.0, 10.0), "graph": ("P1", "CP2", "left_extensor")},
    ),
    "entrainable": Scenario(
        "postural tremor of the right hand that takes on the rhythm of the other hand's tapping",
        Hand(gain=0.15),
        Hand(tremor_hz=6.0, steadiness_s=0.7, depth=4.0, flexor=0.5),
        entrainable=True,
    ),
    "noise": Scenario("no tremor: unrelated noise in every sensor", Hand(gain=0.0), Hand(gain=0.0)),
}
