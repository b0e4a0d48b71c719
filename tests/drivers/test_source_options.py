import pytest

from acquire.errors import TremorscopeError
from drivers.source_options import SourceOptions


def options(text=""):
    return SourceOptions(f"kind:port,{text}", text.split(","))


def test_keys_may_have_any_case_and_values_keep_theirs():
    assert options(" Name = Left=Hand ").text("name") == "Left=Hand"


def test_an_absent_option_is_none_empty_or_the_default():
    none = options()
    assert (none.text("a"), none.flag("a"), none.number("a")) == (None, None, None)
    assert (none.items("a"), none.channel_numbers("a", 8), none.choice("a", [1, 2], 2)) == ([], set(), 2)
    none.refuse_unknown()


def test_items_are_separated_by_plus_or_colon():
    assert options("labels=C3+ C4 :Cz++").items("labels") == ["C3", "C4", "Cz"]


@pytest.mark.parametrize(
    ("texts", "value"),
    [(["a", "a=", "a=TRUE", "a=yes", "a=on", "a=1"], True), (["a=False", "a=no", "a=off", "a=0"], False)],
)
def test_a_flag_has_the_usual_spellings(texts, value):
    assert [options(text).flag("a") for text in texts] == [value] * len(texts)


def test_a_bad_value_is_refused_with_the_source_the_rule_and_the_value():
    with pytest.raises(TremorscopeError, match=r'^In "kind:port,a=maybe", a must be true or false; got "maybe"\.$'):
        options("a=maybe").flag("a")


def test_a_number_may_lie_on_its_limits():
    assert [options(f"a={text}").number("a", 1, 2.5) for text in ("1", "25e-1")] == [1, 2.5]


@pytest.mark.parametrize("text", ["0.9", "2.6", "nan", "many"])
def test_any_other_number_is_refused(text):
    with pytest.raises(TremorscopeError, match=r"must be a number from 1 to 2\.5"):
        options(f"a={text}").number("a", 1, 2.5)


def test_a_choice_keeps_its_type_and_must_be_allowed():
    assert options("gain=12").choice("gain", [12, 24], 24) == 12
    with pytest.raises(TremorscopeError, match="must be one of 12, 24"):
        options("gain=13").choice("gain", [12, 24], 24)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("emg=2", {2}), ("emg=1+3-4", {1, 3, 4}), ("emg=all", {1, 2, 3, 4}), ("emg", {1, 2, 3, 4})],
)
def test_channels_are_counted_from_1(text, numbers):
    assert options(text).channel_numbers("emg", 4) == numbers


@pytest.mark.parametrize("item", ["0", "5", "3-2", "1-5", "C3"])
def test_channels_that_the_device_lacks_are_refused(item):
    with pytest.raises(TremorscopeError, match=f'channels from 1 to 4, .* got "{item}"'):
        options(f"emg=1+{item}").channel_numbers("emg", 4)


def test_an_option_that_was_never_asked_for_is_refused_with_those_that_were():
    mistyped = options("baud=1,nmae=x")
    mistyped.number("baud")
    mistyped.text("name")
    with pytest.raises(TremorscopeError, match=r"has no option nmae\. Its options are: baud, name\."):
        mistyped.refuse_unknown()
