"""From a scenario's name and options to its simulation."""

import math

from acquire.errors import TremorscopeError, listing
from drivers.simulate.artefacts import ARTEFACTS
from drivers.simulate.elbow import RIGID_N_MM, SimulatedElbow
from drivers.simulate.emg_grid import SimulatedGrid
from drivers.simulate.motor_units import PATTERNS
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.responsive import ResponsivePatient
from drivers.simulate.scenarios import SCENARIOS
from drivers.simulate.simulation import Simulation
from drivers.source_options import SourceOptions

ABOUT = {name: scenario.about for name, scenario in SCENARIOS.items()} | {
    "hd-emg": "a 13 × 5 grid with known discharges; bursts=short or long",
    "elbow": "force tremor; force=120 (N), stiffness=2.8 (N/mm) or restraint=rigid",
    "responsive": "a tremor that responds to a trigger's pulses; best=120 (°), push=0.04, delay=0 (s)",
}
"""Every scenario's name, with a line about it for the user."""

_DEFAULT_SCENARIO = "parkinson"
_DEFAULT_BEST_DEG = 120.0
_DEFAULT_PUSH = 0.04
_DEFAULT_FORCE_N = 120.0
_DEFAULT_STIFFNESS_N_MM = 2.8


def open_simulation(spec: str, duration_s: float = math.inf) -> Simulation:
    """The simulation that `spec` names: a scenario with options after commas, as in `elbow,force=80,seed=1`."""
    name, *option_texts = spec.split(",")
    name = name or _DEFAULT_SCENARIO
    if name not in ABOUT:
        raise TremorscopeError(f'There is no scenario "{name}". The scenarios are: {listing(ABOUT)}.')
    options = SourceOptions(spec, option_texts)
    seed_number = options.number("seed")
    seed = None if seed_number is None else int(seed_number)

    simulation: Simulation
    if name == "hd-emg":
        pattern = options.choice("bursts", tuple(PATTERNS), "short")
        simulation = SimulatedGrid(pattern, seed=seed, duration_s=duration_s)
    elif name == "elbow":
        simulation = _open_elbow(options, seed, duration_s)
    elif name == "responsive":
        simulation = _open_responsive(options, seed, duration_s)
    else:
        load_g = options.number("load", 0, 20_000) or 0.0
        artefacts = options.items("artefact")
        unknown = [artefact for artefact in artefacts if artefact not in ARTEFACTS]
        if unknown:
            raise TremorscopeError(f'There is no artefact "{unknown[0]}". The artefacts are: {listing(ARTEFACTS)}.')
        simulation = SimulatedPatient(name, seed=seed, duration_s=duration_s, load_g=load_g, artefacts=artefacts)
    options.refuse_unknown()
    return simulation


def _open_responsive(options: SourceOptions, seed: int | None, duration_s: float) -> ResponsivePatient:
    best_deg = options.number("best", -360, 360)
    push = options.number("push", 0, 0.5)
    return ResponsivePatient(
        best_deg=_DEFAULT_BEST_DEG if best_deg is None else best_deg,
        push=_DEFAULT_PUSH if push is None else push,
        delay_s=options.number("delay", 0, 0.5) or 0.0,
        seed=seed,
        duration_s=duration_s,
    )


def _open_elbow(options: SourceOptions, seed: int | None, duration_s: float) -> SimulatedElbow:
    restraint = options.choice("restraint", ("spring", "rigid"), "spring")
    spring_n_mm = options.number("stiffness", 0.5, 1000) or _DEFAULT_STIFFNESS_N_MM
    force_n = options.number("force", 1, 400) or _DEFAULT_FORCE_N
    stiffness_n_mm = RIGID_N_MM if restraint == "rigid" else spring_n_mm
    return SimulatedElbow(force_n, stiffness_n_mm, seed=seed, duration_s=duration_s)
