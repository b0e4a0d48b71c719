from drivers.simulate.patient import SimulatedPatient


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
