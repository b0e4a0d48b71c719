import tomllib
from dataclasses import replace

import pytest

from acquire.channels.rules import ChannelRule, apply_rules, role_rule
from acquire.errors import TremorscopeError
from realtime.settings import Settings
from tests.support import stream
from tremorscope.config.options import ChosenSettings, Reading, Setup
from tremorscope.config.setup_file import read_setup, write_setup

UNUSUAL = Settings(
    window_s=8,
    segment_s=1,
    hop_s=0.5,
    band_hz=(3, 15),
    alpha=0.01,
    channels=["x=ignore"],
    pairs=[("a", "b")],
    given=["c"],
    graph=["a", "b", "c"],
    reference="average",
    positions={"E1": (0.0, 1.0, 2.0)},
    wrists=[("hand", "arm")],
    decompose=True,
    least_pnr_db=0,
    stiffness_n_mm=2.8,
    target_force=40,
    estimator="periodogram",
    significance="classical",
    emg_band_hz=(20, 0),
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_what_the_file_says_is_chosen(path, encoding):
    text = 'sources = ["lsl"]\nrate_hz = 50\ntime_unit = "ms"\npreset = "timmer1998"\nwindow_s = 8\npairs = []\n'
    path.write_text(text, encoding, newline="\r\n")
    assert read_setup(path) == Setup(("lsl",), Reading(50, "ms"), ChosenSettings({"window_s": 8}, "timmer1998"), path)


def test_every_setting_comes_back_as_it_was_written(path):
    write_setup(path, Setup(("lsl", "sim:noise"), Reading(50, "us")), UNUSUAL, roles=[])
    setup = read_setup(path)
    assert Settings(**setup.settings.values) == UNUSUAL
    assert (setup.sources, setup.reading) == (("lsl", "sim:noise"), Reading(50, "us"))


def test_what_is_unknown_is_left_out(path):
    write_setup(path, Setup(), Settings(), roles=[])
    content = tomllib.loads(path.read_text())
    assert content["version"] == 1
    assert not {"sources", "rate_hz", "time_unit", "target_force"} & set(content)


def test_roles_are_spelled_out_after_the_ignored_channels_and_name_the_stream_only_if_need_be(path):
    first = stream("one", 100, "A1", "left_acc (g)")
    second = stream("two", 100, "a1")
    roles = [(each, channel) for each in (first, second) for channel in each.channels]
    write_setup(path, Setup(), Settings(channels=["A*=other", "x=ignore", "x=ignore"]), roles)
    rules = ["x=ignore", "one/A1=other", "left_acc (g)=acc:g:left", "two/a1=other"]
    assert tomllib.loads(path.read_text())["channels"] == rules


def test_a_role_rule_matches_its_own_channel_whatever_is_in_the_label():
    hand = stream("hand [1]", 100, "A*", "AB")
    corrected = replace(hand.channels[0], kind="emg", side="left")
    rule = ChannelRule.parse(role_rule(hand, corrected, name_stream=True))
    assert [(channel.kind, channel.side) for channel in apply_rules(hand, [rule])] == [("emg", "left"), ("other", None)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("windows = 3", 'at "windows": there is no such key'),
        ('pairs = ["a"]', 'at "pairs 1"'),
        ("band_hz = [2, 5, 9]", 'at "band_hz"'),
        ('window_s = "long"', 'at "window_s": input should be a valid number'),
        ("alpha = nan", "finite"),
        ('time_unit = "min"', 'at "time_unit"'),
        ('given = "C3"', "valid list"),
        ("positions = { E1 = [1, 2] }", 'at "positions E1 3"'),
    ],
)
def test_a_wrong_key_or_type_is_refused_with_its_place(path, content, message):
    path.write_text(content)
    with pytest.raises(TremorscopeError, match=message):
        read_setup(path)
