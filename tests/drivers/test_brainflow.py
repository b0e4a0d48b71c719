import sys

import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.brainflow import BrainFlowSource, SampleCounter, board_channels
from drivers.source_options import SourceOptions


def options(*parts):
    return SourceOptions("brainflow:board", parts)


def channels(description, *parts):
    found = board_channels(description, options(*parts))
    return [(row, channel.label, channel.kind, channel.unit) for row, channel in found]


def ticks(counter, packet_numbers):
    """Of a matrix whose row 1 holds these numbers."""
    return counter.ticks(np.array([np.zeros(len(packet_numbers)), packet_numbers])).tolist()


def test_electrodes_are_named_eeg_unless_chosen_as_emg_and_motion_follows_them():
    description = {
        "eeg_channels": [1, 2],
        "emg_channels": [1, 2, 3],
        "eeg_names": "C3,C4",
        "gyro_channels": [9],
        "accel_channels": [5, 6, 7, 8],
    }
    assert channels(description, "emg=2") == [
        (1, "C3", "eeg", "uV"),
        (2, "emg2", "emg", "uV"),
        (5, "acc_x", "acc", None),
        (6, "acc_y", "acc", None),
        (7, "acc_z", "acc", None),
        (9, "gyro_x", "gyro", None),
    ]


def test_electrodes_are_numbered_if_names_are_missing_and_are_emg_on_a_board_without_eeg():
    assert channels({"eeg_channels": [4, 5], "eeg_names": "C3"}) == [(4, "eeg1", "eeg", "uV"), (5, "eeg2", "eeg", "uV")]
    assert channels({"emg_channels": [4, 5]}) == [(4, "emg1", "emg", "uV"), (5, "emg2", "emg", "uV")]


def test_ticks_skip_lost_packets_across_the_wrap_and_never_repeat():
    counter = SampleCounter(counter_row=1)
    assert ticks(counter, range(235, 255)) == list(range(1, 21))
    assert ticks(counter, [255, 2, 3, 3, 4]) == [21, 24, 25, 26, 27]


@pytest.mark.parametrize(("regular_steps", "step"), [(4, 1), (5, 7)])
def test_a_counter_is_believed_only_if_over_80_percent_of_its_steps_are_1(regular_steps, step):
    counter = SampleCounter(counter_row=1)
    last_tick = ticks(counter, range(regular_steps + 1))[-1]
    assert ticks(counter, [regular_steps + 7]) == [last_tick + step]


def test_without_a_counter_every_sample_is_one_tick():
    counter = SampleCounter(counter_row=None)
    assert ticks(counter, [5, 9]) + ticks(counter, [0]) == [1, 2, 3]


@pytest.mark.parametrize(
    ("board", "simulated"),
    [("synthetic", True), ("SYNTHETIC_BOARD", True), ("-1", True), ("cyton-daisy", False), ("0", False)],
)
def test_a_board_is_found_by_name_or_id_and_the_synthetic_one_is_simulated(board, simulated):
    assert BrainFlowSource("label", board, options()).simulated == simulated


@pytest.mark.parametrize("board", ["nonesuch", "streaming", "-2"])
def test_an_unknown_board_or_a_relay_is_refused_with_the_list_of_boards(board):
    with pytest.raises(TremorscopeError, match=f'no board "{board}". Its boards are: synthetic, cyton, '):
        BrainFlowSource("label", board, options())


def test_without_brainflow_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow", None)
    with pytest.raises(TremorscopeError, match=r"not installed.*pip install"):
        BrainFlowSource("label", "synthetic", options())
