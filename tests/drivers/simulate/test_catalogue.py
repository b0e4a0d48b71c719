import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.simulate.catalogue import open_simulation
from drivers.simulate.simulation import Task

# The mean absolute value of each stream in the second block, with seed 1. It holds a patient still between changes.
SIZES = {
    "parkinson": [6.46099233, 63.9111928, 16.9299818],
    "essential": [3.15859645, 33.9240177, 10.4805761],
    "physiological": [2.16577139, 14.2291341, 10.4805761],
    "enhanced": [2.29730208, 14.9854286, 10.4805761],
    "mirror": [2.29666828, 17.4620245, 10.4805761],
    "orthostatic": [2.41384737, 37.3552895, 10.4805761],
    "cortical": [3.65130294, 24.5876234, 9.82475773],
    "forced": [3.42612389, 20.3115969, 8.10956493],
    "entrainable": [2.98223146, 23.7529327, 10.4805761],
    "noise": [2.07867145, 14.2291341, 10.4805761],
    "hd-emg": [5.94914957, 18.0201244, 144.0],
    "elbow": [120.02605, 201.747895],
    "enhanced,load=500": [2.24806638, 14.9693749, 10.4805761],
    "hd-emg,bursts=long": [5.66899776, 27.7222474, 252.0],
    "elbow,restraint=rigid": [120.047858, 199.846543],
    "elbow,force=300,stiffness=5": [300.155618, 519.602785],
}
SIZES_DURING_TASKS = [
    ("parkinson", Task("movement", load_g=500), [11.51118, 28.8277536, 16.9299818]),
    ("entrainable", Task(tapping_hz=3.0), [13.7563139, 103.862845, 10.4805761]),
]


def sizes_in_second_block(simulation):
    blocks = simulation.blocks()
    next(blocks)
    return [np.abs(samples).mean() for samples in next(blocks)]


@pytest.mark.parametrize("spec", SIZES)
def test_a_seed_always_gives_the_same_samples(spec):
    assert sizes_in_second_block(open_simulation(f"{spec},seed=1")) == pytest.approx(SIZES[spec], rel=1e-7)


@pytest.mark.parametrize(("scenario", "task", "sizes"), SIZES_DURING_TASKS)
def test_a_seed_always_gives_the_same_samples_during_a_task(scenario, task, sizes):
    simulation = open_simulation(f"{scenario},seed=1")
    simulation.task = task
    assert sizes_in_second_block(simulation) == pytest.approx(sizes, rel=1e-7)


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        ("", "parkinson"),
        ("essential,load=500", "essential with 500 g"),
        ("hd-emg", "hd-emg, short bursts"),
        ("elbow", "elbow, 120 N on 2.8 N/mm"),
        ("elbow,force=80,stiffness=5,restraint=rigid", "elbow, 80 N on a rigid bar"),
    ],
)
def test_the_name_tells_the_options(spec, name):
    assert open_simulation(spec).name == f"simulated patient: {name}"


@pytest.mark.parametrize(
    ("spec", "message"),
    [("flu", 'no scenario "flu"'), ("elbow,load=5", "no option load"), ("elbow,force=401", "from 1 to 400")],
)
def test_what_is_unknown_or_out_of_range_is_refused(spec, message):
    with pytest.raises(TremorscopeError, match=message):
        open_simulation(spec)
