import math

import click
import pytest

from tremorscope.cli.options.values import POSITIVE, PositiveNumber, split_names, split_pairs, split_thresholds


@pytest.mark.parametrize("text", ["0", "-1", "inf", "nan", "max", ""])
def test_a_positive_number_is_finite_and_above_zero(text):
    with pytest.raises(click.BadParameter):
        POSITIVE.convert(text, None, None)


def test_a_word_may_stand_for_infinity():
    speed = PositiveNumber("max")
    assert speed.convert("max", None, None) == math.inf
    assert speed.convert("0.01", None, None) == 0.01


@pytest.mark.parametrize(("text", "names"), [(None, []), (" a, b c,,d,", ["a", "b c", "d"])])
def test_names_are_split_at_commas(text, names):
    assert split_names(None, None, text) == names


def test_pairs_keep_their_order():
    assert split_pairs(None, None, ("emg, acc", "b,a")) == [("emg", "acc"), ("b", "a")]


@pytest.mark.parametrize("text", ["a", "a,b,c", "a, "])
def test_a_pair_is_two_names(text):
    with pytest.raises(click.BadParameter, match="name two sensors"):
        split_pairs(None, None, (text,))


def test_a_threshold_follows_the_last_equals_sign():
    assert split_thresholds(None, None, ("acc =0.5", "a=b=2")) == {"acc": 0.5, "a=b": 2}


@pytest.mark.parametrize(("text", "message"), [("0.5", "name a sensor"), (" =1", "name a sensor"), ("a=0", "above 0")])
def test_a_threshold_needs_a_sensor_and_a_size(text, message):
    with pytest.raises(click.BadParameter, match=message):
        split_thresholds(None, None, (text,))
