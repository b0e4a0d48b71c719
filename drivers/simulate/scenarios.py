"""The simulated patients. They show the patterns of the papers, and are no evidence about real ones.

`parameters` gives the meaning and the unit of each field.
"""

from drivers.simulate.parameters import Hand, Scenario

_CAP_OF_64 = (
    "Fp1 Fpz Fp2 AF7 AF3 AFz AF4 AF8 F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 T7 C5 C3 C1 Cz C2 "
    "C4 C6 T8 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 P9 P7 P5 P3 P1 Pz P2 P4 P6 P8 P10 PO7 PO3 POz PO4 PO8 O1 Oz O2 Iz"
)

SCENARIOS = {
    "parkinson": Scenario(
        "rest tremor with alternating bursts, stronger on the right",
        left=Hand(tremor_hz=4.6, burst_depth=2.0, flexor_share=0.7),
        right=Hand(tremor_hz=5.2, burst_depth=5.0, flexor_share=0.7, gain_m_s2=0.6),
        cortical=1.0,
        postures={"posture": 0.4, "movement": 0.2},
        latency_s=7.0,
    ),
    "essential": Scenario(
        "postural tremor with synchronous bursts",
        left=Hand(tremor_hz=6.8, steadiness_s=1.5, burst_depth=3.0, alternating=False, flexor_share=0.35),
        right=Hand(tremor_hz=6.5, steadiness_s=1.5, burst_depth=4.0, alternating=False, flexor_share=0.35),
    ),
    "physiological": Scenario(
        "the hand's resonance, driven by unsynchronised muscle",
        left=Hand(resonance_hz=8.4, relaxation_s=0.12, gain_m_s2=0.15),
        right=Hand(resonance_hz=8.0, relaxation_s=0.12, gain_m_s2=0.15),
    ),
    "enhanced": Scenario(
        "a central rhythm and a delayed stretch reflex on top of the resonance",
        left=Hand(tremor_hz=11.0, steadiness_s=0.4, burst_depth=0.2, resonance_hz=7.6, reflex_gain=0.3),
        right=Hand(tremor_hz=10.5, steadiness_s=0.4, burst_depth=0.2, resonance_hz=7.4, reflex_gain=0.3),
    ),
    "mirror": Scenario(
        "physiological tremor whose central rhythm reaches both sides",
        left=Hand(steadiness_s=0.3, burst_depth=0.6, resonance_hz=8.4, gain_m_s2=0.15),
        right=Hand(steadiness_s=0.3, burst_depth=0.6, resonance_hz=8.0, gain_m_s2=0.15),
        side_coherency=0.85,
    ),
    "orthostatic": Scenario(
        "one fast oscillator that drives both sides",
        left=Hand(tremor_hz=15.0, steadiness_s=1.0, burst_depth=3.0, flexor_share=0.6, gain_m_s2=0.1),
        right=Hand(tremor_hz=15.0, steadiness_s=1.0, burst_depth=3.0, flexor_share=0.6, gain_m_s2=0.1),
        side_coherency=0.99,
        postures={"rest": 0.0, "posture": 0.0, "movement": 0.0},
    ),
    "cortical": Scenario(
        "tremor of the right hand alone, with 64 EEG channels and a source under C3",
        left=Hand(gain_m_s2=0.1),
        right=Hand(tremor_hz=4.9, steadiness_s=1.0, burst_depth=5.0, flexor_share=0.7, gain_m_s2=0.6),
        cortical=1.7,
        electrodes=tuple(_CAP_OF_64.split()),
    ),
    "beta": Scenario(
        "a cortical rhythm at 22 Hz under C3 that reaches the right extensor, beside a tremor at 6 Hz",
        left=Hand(gain_m_s2=0.1),
        right=Hand(tremor_hz=6.0, steadiness_s=1.0, burst_depth=1.5, flexor_share=0.5),
        electrodes=tuple(_CAP_OF_64.split()),
        settings={"coherence_band_hz": (13.0, 35.0)},
        beta_depth=0.25,
        beta_cortical=0.4,
    ),
    "forced": Scenario(
        "the left hand moved at 1.9 Hz; the rhythm reaches P1 only through CP2",
        left=Hand(
            tremor_hz=1.9,
            steadiness_s=1.0,
            burst_depth=3.0,
            flexor_share=0.7,
            resonance_hz=2.0,
            relaxation_s=0.2,
            gain_m_s2=0.3,
        ),
        right=Hand(gain_m_s2=0.1),
        cortical=0.6,
        electrodes=("Fz", "C3", "Cz", "C4", "CP1", "CP2", "P1", "P2"),
        chain=("CP2", "P1"),
        settings={"band_hz": (1.0, 10.0), "graph": ("P1", "CP2", "left_extensor")},
    ),
    "entrainable": Scenario(
        "postural tremor of the right hand that takes on the rhythm of the other hand's tapping",
        left=Hand(gain_m_s2=0.15),
        right=Hand(tremor_hz=6.0, steadiness_s=0.7, burst_depth=4.0, flexor_share=0.5),
        entrainable=True,
    ),
    "noise": Scenario(
        "no tremor: unrelated noise in every sensor",
        left=Hand(gain_m_s2=0.0),
        right=Hand(gain_m_s2=0.0),
    ),
}
