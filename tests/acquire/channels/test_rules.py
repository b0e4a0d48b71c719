import pytest

from acquire.channels.rules import ChannelRule, apply_rules, check_rules
from acquire.errors import TremorscopeError
from tests.support import stream


def rules(*texts):
    return [ChannelRule.parse(text) for text in texts]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("ch*=acc", ChannelRule("ch*", "acc")),
        (" Ch 1 = EMG : millivolts : R ", ChannelRule("Ch 1", "emg", "mV", "right")),
        ("a=b=gyro::left", ChannelRule("a=b", "gyro", None, "left")),
        ("x=ignore", ChannelRule("x", "ignore")),
        ("x=other:counts", ChannelRule("x", "other", "counts")),
    ],
)
def test_a_rule_is_read_from_its_text(text, rule):
    assert ChannelRule.parse(text) == rule


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("acc", "is not of the form"),
        (" =acc", "is not of the form"),
        ("ch1=muscle", '"muscle" in "ch1=muscle" is no kind. Use acc, .* other, ignore'),
        ("ch1=acc:g:up", '"up" in .* is no side'),
    ],
)
def test_a_bad_rule_is_refused_with_its_fault(text, message):
    with pytest.raises(TremorscopeError, match=message):
        ChannelRule.parse(text)


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("ACC", True),
        ("acc [g]", True),
        ("a?c*", True),
        ("wrist/acc", True),
        ("w*/acc [[]g]", True),
        ("ac", False),
        ("hand/acc", False),
        ("wrist*", False),
    ],
)
def test_a_pattern_matches_label_or_name_and_the_stream_only_before_a_slash(pattern, matches):
    wrist = stream("Wrist", 100, "Acc [g]")
    assert ChannelRule(pattern, "emg").matches(wrist, wrist.channels[0]) == matches


def test_a_rule_overrides_kind_unit_and_side_of_what_it_matches():
    first, second = apply_rules(stream("s", 100, "ch1 R (mV)", "aux"), rules("CH*=acc:g:L"))
    assert (first.kind, first.unit, first.side, first.kind_is_from_user) == ("acc", "g", "left", True)
    assert (second.kind, second.kind_is_from_user) == ("other", False)


def test_a_later_rule_wins_and_keeps_what_it_does_not_name():
    (channel,) = apply_rules(stream("s", 100, "ch1 R"), rules("*=emg:mV", "ch1*=envelope"))
    assert (channel.kind, channel.unit, channel.side) == ("envelope", "mV", "right")


def test_every_rule_must_match_a_channel_of_some_stream():
    streams = [stream("s", 100, "a (g)"), stream("t", 100, "b")]
    check_rules(streams, rules("a=acc", "b=emg"))
    with pytest.raises(TremorscopeError, match=r'No channel matches "c"\. The channels are: a, b\.'):
        check_rules(streams, rules("a=acc", "c=emg"))
