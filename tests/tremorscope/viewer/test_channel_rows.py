import pytest

from acquire.errors import TremorscopeError
from tests.support import stream
from tremorscope import Settings
from tremorscope.viewer.channel_rows import channel_rows, correction_rules, corrections_for

STREAMS = [stream("smith", 100, "acc_x", "acc_y", "acc_z", "EMG", "EMG", "A1"), stream("other", 100, "A1")]


def after(index, field, text):
    """The rules for a change, and the channels that they give."""
    rules = correction_rules(corrections_for(channel_rows(STREAMS, Settings()), index, field, text), STREAMS)
    return rules, [row.channel for row in channel_rows(STREAMS, Settings(channels=rules))]


def test_the_axes_of_a_sensor_change_together_but_one_is_ignored_alone():
    assert [channel.side for channel in after(1, "side", "right")[1]] == ["right"] * 3 + [None] * 4
    assert [channel.kind for channel in after(1, "kind", "ignore")[1][:3]] == ["acc", "ignore", "acc"]


def test_one_of_two_equal_labels_is_renamed_and_a_muscles_name_brings_its_side():
    rules, channels = after(4, "name", "right_flexor")
    assert rules == ["EMG#2=emg:none:right:right_flexor"]
    assert [(channel.name, channel.side) for channel in channels[3:5]] == [("EMG", None), ("right_flexor", "right")]


def test_a_rule_names_its_stream_only_if_another_has_that_label():
    assert after(0, "kind", "ignore")[0] == ["acc_x=ignore:none:none"]
    assert after(6, "kind", "force")[0] == ["other/A1=force:none:none"]


@pytest.mark.parametrize(("text", "message"), [("", "needs a name"), ("acc_x", "already"), ("a:b", "cannot hold")])
def test_a_name_that_cannot_be_is_refused(text, message):
    with pytest.raises(TremorscopeError, match=message):
        after(5, "name", text)
