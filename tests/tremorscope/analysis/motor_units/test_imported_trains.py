import json

import numpy as np
import pytest

from drivers.arrays import from_arrays
from tremorscope import Settings, TremorscopeError
from tremorscope.analysis.motor_units.imported_trains import read_trains, trains_in


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, rate_hz=1000):
        path = tmp_path / "a.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return read_trains(path, rate_hz)

    return write_and_read


def discharges(decomposed):
    return [train.discharges.tolist() for train in decomposed.trains]


@pytest.mark.parametrize(
    "content",
    [
        [[30, 10, 10], [], [5, 20]],
        {"mu0": [10, 30.0], "mu1": [[5], [20]]},
        {"units": [{"discharges": [10, 30]}, [5, 20]]},
    ],
)
def test_trains_are_read_from_a_list_or_by_name_in_order_and_without_repeats(read, content):
    decomposed = read(content)
    assert discharges(decomposed) == [[10, 30], [5, 20]]
    assert (decomposed.rate_hz, decomposed.span) == (1000, (5, 31))


def test_the_files_own_rate_and_ratios_count(read):
    decomposed = read({"rate_hz": 2048, "units": [{"discharges": [1], "pnr_db": 0}, {"discharges": [2]}]})
    assert decomposed.rate_hz == 2048
    assert [train.pnr_db for train in decomposed.trains] == [0, None]


@pytest.mark.parametrize(("last", "rate_hz"), [(1_440_000, 100), (144_000_000, 20_000)])
def test_four_hours_are_the_most_and_less_at_very_high_rates(read, last, rate_hz):
    assert read([[0, last]], rate_hz).span == (0, last + 1)
    with pytest.raises(TremorscopeError, match="within the first 4 hours"):
        read([[0, last + 1]], rate_hz)


@pytest.mark.parametrize("rate_hz", [None, 99, 1e12])
def test_a_missing_or_absurd_rate_is_refused(read, rate_hz):
    with pytest.raises(TremorscopeError, match=r"\(100 Hz or more\) with --rate"):
        read([[1]], rate_hz)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([[], []], "holds no discharges"),
        ([[-1, 5]], "must be sample numbers"),
        ([[1], [0.5]], "not all whole numbers"),
        ([[1e300]], "not all whole numbers"),
        ("[[Infinity]]", "not all whole numbers"),
        ("[[1,", "is not JSON of sample numbers"),
        (7, "is not JSON of sample numbers"),
        ([{"spikes": [1]}], "is not JSON of sample numbers"),
    ],
)
def test_what_is_no_train_is_refused(read, content, message):
    with pytest.raises(TremorscopeError, match=message):
        read(content)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(TremorscopeError, match="Cannot read"):
        read_trains(tmp_path / "missing.json", 1000)


def test_each_spikes_channel_of_a_recording_is_a_train_of_its_positive_samples():
    arrays = {"acc": np.ones(3), "force": np.ones(5), "mu1": [0, 1, 0, 0.5, -1], "mu2": [0, 0, 2, 0, 0]}
    recording = from_arrays(arrays, 500)
    decomposed = trains_in(recording, Settings(channels=["mu*=spikes"]))
    assert discharges(decomposed) == [[1, 3], [2]]
    assert (decomposed.rate_hz, decomposed.span) == (500, (1, 4))
    assert trains_in(recording, Settings(channels=["mu*=other"])) is None
