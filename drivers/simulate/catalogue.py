"""From a scenario's name and options to its simulation."""

import math

from acquire.errors import TremorscopeError, listing
from drivers.simulate.elbow import RIGID_N_MM, SimulatedElbow
from drivers.simulate.emg_grid import PATTERNS, SimulatedGrid
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.scenarios import SCENARIOS
from drivers.simulate.simulation import Simulation
from drivers.source_options import Options

ABOUT = {name: scenario.about for name, scenario in SCENARIOS.items()} | {
    "hd-emg": "a 13 × 5 grid with known discharges; bursts=short or long",
    "elbow": "force tremor; force=120 (N), stiffness=2.8 (N/mm) or restraint=rigid",
}


def open_simulation(spec: str, duration_s: float = math.inf) -> Simulation:
    """`spec` is a scenario with options after commas, as in `elbow,force=80,seed=1`."""
    name, *parts = spec.split(",")
    name, options = name or "parkinson", Options(spec, parts)
    if name not in ABOUT:
        raise TremorscopeError(f'There is no scenario "{name}". The scenarios are: {listing(ABOUT)}.')
    seed = None if (number := options.number("seed")) is None else int(number)
    simulation: Simulation
    if name == "hd-emg":
        simulation = SimulatedGrid(options.choice("bursts", tuple(PATTERNS), "short"), seed=seed, duration_s=duration_s)
    elif name == "elbow":
        rigid, spring = (
            options.choice("restraint", ("spring", "rigid"), "spring") == "rigid",
            options.number("stiffness", 0.5, 1000),
        )
        force_n = options.number("force", 1, 400) or 120.0
        simulation = SimulatedElbow(force_n, RIGID_N_MM if rigid else spring or 2.8, seed=seed, duration_s=duration_s)
    else:
        simulation = SimulatedPatient(
            name, seed=seed, duration_s=duration_s, load_g=options.number("load", 0, 20_000) or 0.0
        )
    options.done()
    return simulation
