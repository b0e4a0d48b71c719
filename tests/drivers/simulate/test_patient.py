import numpy as np
import pytest

from drivers.simulate.catalogue import open_simulation
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.simulation import Task


def test_the_streams_and_their_blocks_agree():
    patient = SimulatedPatient("parkinson", seed=0)
    imu, emg, eeg = patient.streams
    assert [(stream.name, stream.rate_hz) for stream in patient.streams] == [("imu", 100), ("emg", 2000), ("eeg", 250)]
    assert [(channel.name, channel.unit) for channel in imu.channels[::3]] == [
        ("left_acc_x", "m/s^2"),
        ("left_gyro_x", "deg/s"),
        ("right_acc_x", "m/s^2"),
        ("right_gyro_x", "deg/s"),
    ]
    assert [channel.name for channel in emg.channels[:3]] == ["left_extensor", "left_flexor", "right_extensor"]
    assert [channel.name for channel in eeg.channels] == ["C3", "Cz", "C4"]
    assert [samples.shape for samples in next(patient.blocks())] == [(50, 12), (1000, 4), (125, 3)]


def test_a_tremor_of_the_right_hand_is_in_the_right_hands_channels():
    imu, emg, _ = next(SimulatedPatient("cortical", seed=0).blocks())
    assert imu[:, 8].std() > 3 * imu[:, 2].std()
    assert emg[:, 2].std() > 1.3 * emg[:, 0].std()


@pytest.mark.parametrize("seed", [1, 2])
def test_a_change_of_task_leaves_gravity_as_it_is(seed):
    patient = open_simulation(f"parkinson,seed={seed}", 40)
    sizes = []
    for chunk in next(iter(patient.tracks(0.0).values())):
        patient.task = Task("posture", load_g=500 * (int(chunk.stop_s) // 5 % 3))
        sizes.append(np.linalg.norm(chunk.data[:, 6:9], axis=1))
    assert np.concatenate(sizes).reshape(-1, 500).mean(axis=1) == pytest.approx(9.81, abs=0.3)
