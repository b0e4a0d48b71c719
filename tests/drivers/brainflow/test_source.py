import sys

import pytest

from acquire.errors import TremorscopeError
from drivers.brainflow.source import BrainFlowSource
from drivers.source_options import SourceOptions


def options(*parts):
    return SourceOptions("brainflow:board", parts)


@pytest.mark.parametrize(("board", "presets"), [("muse_2", [0, 1]), ("explore_8_chan", [0, 1]), ("synthetic", [0])])
def test_an_auxiliary_preset_is_read_if_it_brings_the_motion(board, presets):
    assert list(BrainFlowSource("label", board, options())._readers) == presets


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
