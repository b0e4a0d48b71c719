import math
from dataclasses import FrozenInstanceError, fields

import pytest

from acquire.errors import TremorscopeError
from realtime.settings import Settings

ALLOWED = [
    {"segment_s": 0.5},
    {"segment_s": 60, "window_s": 60},
    {"hop_s": 0.02},
    {"hop_s": 2},
    {"window_s": 2},
    {"window_s": 3600},
    {"alpha": 0.5},
    {"band_hz": (0, 1)},
    {"band_hz": (44, 45)},
    {"least_pnr_db": 0},
    {"least_pnr_db": 100},
    {"stiffness_n_mm": 0.001, "target_force": 0.001},
    {"graph": tuple("abc")},
    {"graph": tuple("abcdefgh")},
    {"reference": "original"},
    {"positions": {"E1": (0, 0, 1e-3)}},
    {"emg_band_hz": (10, 50)},
    {"emg_band_hz": (10, 0)},
    {"estimator": "periodogram", "significance": "classical"},
]
REFUSED = [
    ({"segment_s": 0.49}, "The segment must be from 0.5 to 60 s; got 0.49."),
    ({"segment_s": 60.1, "window_s": 100}, "The segment"),
    ({"hop_s": 0.019}, "The hop"),
    ({"hop_s": 2.01}, "The hop"),
    ({"window_s": 1.99}, "The window must be from a segment (2 s) to 3600 s"),
    ({"window_s": 3601}, "The window"),
    ({"alpha": 0}, "Alpha"),
    ({"alpha": 0.51}, "Alpha"),
    ({"alpha": math.nan}, "Alpha"),
    ({"band_hz": (-0.1, 5)}, "from low to high"),
    ({"band_hz": (5, 5.9)}, "two bins (1 Hz)"),
    ({"band_hz": (5, 5.4), "segment_s": 4}, "two bins (0.5 Hz)"),
    ({"band_hz": (2, 9, 20)}, "from low to high"),
    ({"band_hz": (2, 45.1)}, "end at 45 Hz"),
    ({"least_pnr_db": -0.1}, "pulse-to-noise"),
    ({"least_pnr_db": 100.1}, "pulse-to-noise"),
    ({"stiffness_n_mm": 0}, "The stiffness must be above 0"),
    ({"target_force": math.inf}, "The target must be above 0"),
    ({"graph": tuple("aba")}, "3 to 8 sensors"),
    ({"graph": tuple("abcdefghi")}, "3 to 8 sensors"),
    ({"pairs": [("a", "a")]}, "two different sensors"),
    ({"pairs": ["ab"]}, "two different sensors"),
    ({"wrists": [("a", "b", "c")]}, "two different sensors"),
    ({"reference": "ears"}, "one of auto, laplacian, average, original"),
    ({"positions": {"E1": (0, 0, 0)}}, "The position of E1"),
    ({"positions": {"E1": (1, 1)}}, "The position of E1"),
    ({"positions": {"E1": (1e12, 0, 0)}}, "The position of E1"),
    ({"estimator": "burg"}, "welch or periodogram"),
    ({"significance": "bayes"}, "calibrated or classical"),
    ({"emg_band_hz": (9.9, 0)}, "The EMG band"),
    ({"emg_band_hz": (20, 59.9)}, "The EMG band"),
    ({"channels": ["a=nothing"]}, "nothing"),
]


@pytest.mark.parametrize("values", ALLOWED, ids=str)
def test_values_on_the_edge_of_what_is_allowed_are_kept(values):
    settings = Settings(**values)
    assert {name: getattr(settings, name) for name in values} == values


@pytest.mark.parametrize(("values", "message"), REFUSED, ids=str)
def test_values_just_beyond_are_refused_with_the_rule(values, message):
    with pytest.raises(TremorscopeError) as refusal:
        Settings(**values)
    assert message in str(refusal.value)


def test_lists_and_lone_names_become_tuples():
    from_lists = Settings(
        band_hz=[3, 9], pairs=[["a", "b"]], wrists=[["c", "d"]], graph=["a", "b", "c"], emg_band_hz=[20, 0]
    )
    assert from_lists == Settings(
        band_hz=(3, 9), pairs=(("a", "b"),), wrists=(("c", "d"),), graph=("a", "b", "c"), emg_band_hz=(20, 0)
    )
    from_names = Settings(given="C3", channels="a=emg")
    assert (from_names.given, from_names.channels) == (("C3",), ("a=emg",))
    assert [rule.kind for rule in from_names.rules] == ["emg"]


def test_settings_are_frozen():
    with pytest.raises(FrozenInstanceError):
        Settings().alpha = 0.1


def test_segment_and_hop_are_rounded_to_samples_of_120_hz():
    welch = Settings(segment_s=1.005, hop_s=0.03).welch
    assert (welch.rate_hz, welch.length, welch.hop) == (120, 121, 4)


@pytest.mark.parametrize(
    ("values", "bins"),
    [
        ({}, slice(4, 41)),
        ({"band_hz": (2.1, 19.9)}, slice(5, 40)),
        ({"band_hz": (0, 5)}, slice(1, 11)),
        ({"band_hz": (0.3, 0.7), "segment_s": 10}, slice(3, 8)),  # 0.7 / 0.1 is just under 7
        ({"band_hz": (2.1, 3), "segment_s": 10 / 3}, slice(7, 11)),  # 2.1 / 0.3 is just over 7
    ],
)
def test_the_band_holds_its_edges_but_not_0_hz(values, bins):
    assert Settings(**values).band_bins == bins


@pytest.mark.parametrize(("span_s", "segments"), [(1, 1), (2, 1), (2.24, 1), (2.25, 2), (30, 113)])
def test_segments_are_counted_a_hop_apart(span_s, segments):
    assert Settings().segments_in(span_s) == segments


def test_changes_win_over_a_preset_and_do_not_alter_it():
    assert Settings.preset("matthews1980", window_s=9).window_s == 9
    assert Settings.preset("matthews1980").window_s == 40


def test_the_docstring_explains_every_field():
    explained = {name for line in Settings.__doc__.splitlines() for name in line.partition(" : ")[0].split()[:1]}
    assert {field.name for field in fields(Settings)} <= explained
