import json
import math

import pytest

from realtime.results import FitResult, PairResult, SensorResult, to_plain
from tests.realtime.inputs import result_with


@pytest.mark.parametrize(("given", "expected"), [((), (0.5 / 0.75) ** 4), (("c",), (0.5 / 0.75) ** 3)])
def test_the_chance_ratio_counts_the_given_sensors(given, expected):
    pair = PairResult(a="a", b="b", given=given, coherence=0.5, threshold=0.5, dof=10)
    assert pair.chance_ratio == pytest.approx(expected)


def test_the_chance_ratio_is_infinite_without_a_verdict_and_never_overflows():
    assert PairResult(a="a", b="b").chance_ratio == math.inf
    assert PairResult(a="a", b="b", coherence=0.5, threshold=1.0, dof=2).chance_ratio == math.inf
    assert 1e300 < PairResult(a="a", b="b", coherence=0.0, threshold=0.9, dof=1e6).chance_ratio < math.inf


def test_a_pair_is_found_only_in_the_order_in_which_it_was_analysed():
    result = result_with(pairs=[PairResult(a="emg", b="acc"), PairResult(a="emg", b="C3")])
    assert result.pair("emg", "C3") is result.pairs[1]
    with pytest.raises(KeyError, match=r"No pair acc,emg\. The pairs are: emg,acc; emg,C3"):
        result.pair("acc", "emg")


def test_plain_values_have_nine_digits_lists_and_no_nan():
    plain = to_plain({"third": 1 / 3, "bad": (math.nan, math.inf), "rest": [True, 3, "text", None]})
    assert plain == {"third": 0.333333333, "bad": [None, None], "rest": [True, 3, "text", None]}


def test_json_has_a_fit_only_for_the_pairs_that_have_one():
    pairs = [PairResult(a="a", b="b"), PairResult(a="a", b="c", fit=FitResult(model="delay"))]
    found = json.loads(result_with(sensors={"a": SensorResult(kind="acc", unit=None)}, pairs=pairs).to_json())
    assert (found["schema"], found["sensors"]["a"]["quality"], found["pairs"][0]["segments"]) == (1, "ok", 0)
    assert "fit" not in found["pairs"][0]
    assert found["pairs"][1]["fit"]["model"] == "delay"
