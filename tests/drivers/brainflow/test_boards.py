import pytest
from brainflow.board_shim import BoardIds, BoardShim

from drivers.brainflow.boards import row_groups
from drivers.source_options import SourceOptions


def roles(board, description, *parts):
    groups = row_groups(board, description, SourceOptions("brainflow:board", parts))
    return [
        (row, channel.label, channel.kind, channel.unit)
        for group in groups
        for row, channel in zip(group.rows, group.channels, strict=True)
    ]


def described(board):
    return BoardShim.get_board_descr(BoardIds[f"{board.upper()}_BOARD"].value)


def test_electrodes_are_eeg_unless_chosen_as_emg_or_only_that_and_motion_follows_them():
    description = {"eeg_channels": [1, 2], "emg_channels": [1, 2, 3], "eeg_names": "C3,C4", "gyro_channels": [9]}
    assert roles("ganglion", description, "emg=2") == [
        (1, "C3", "eeg", "uV"),
        (2, "emg2", "emg", "uV"),
        (3, "emg3", "emg", "uV"),
        (9, "gyro_x", "gyro", None),
    ]


def test_electrodes_are_numbered_if_names_are_missing():
    assert [label for _, label, _, _ in roles("a", {"eeg_channels": [4, 5], "eeg_names": "C3"})] == ["eeg1", "eeg2"]


@pytest.mark.parametrize(("board", "unit"), [("ant_neuro_ee_410", "V"), ("gforce_pro", None), ("callibri_emg", "uV")])
def test_emg_has_its_boards_true_unit_or_none(board, unit):
    assert {(kind, own) for _, _, kind, own in roles(board, described(board))} == {("emg", unit)}


def test_a_cytons_accelerometer_is_apart_at_its_own_rate():
    electrodes, accelerometer = row_groups("cyton", described("cyton"), None)
    assert (len(electrodes.rows), electrodes.own_rate_hz) == (8, None)
    assert (accelerometer.own_rate_hz, [channel.unit for channel in accelerometer.channels]) == (25, ["g"] * 3)
