"""A source connects only when it runs, so nothing here touches a port or looks for an outlet."""

import math

import pytest

from acquire.errors import TremorscopeError
from acquire.source import host_clock
from drivers.registry import open_sources, suggested_settings


def labels(*specs):
    return [source.label for source in open_sources(specs)]


@pytest.mark.parametrize("kind", ["cyton", "bitalino", "witmotion", "text"])
def test_a_serial_device_is_labelled_without_its_options(kind):
    assert labels(f"{kind}:port,baud=2400,name=hand") == [f"{kind}:port"]


def test_no_stream_is_read_twice():
    assert labels("lsl:b", "lsl:a", "lsl:b") == ["LSL: b", "LSL: a"]
    assert labels("lsl:a", "lsl", "text:port") == ["LSL", "text:port"]


@pytest.mark.parametrize(
    ("specs", "message"),
    [
        ([], "Name a source: lsl, lsl:NAME, sim:SCENARIO, brainflow:BOARD, cyton:PORT, "),
        (["visit.xdf"], "is no source.*tremorscope replay"),
        (["cyton"], "is no source"),
        (["cyton:port,colour=red"], "has no option colour"),
        (["cyton:port,baud=1200"], r"baud must be a number from 2400 to 4e\+06"),
    ],
)
def test_a_bad_source_is_refused(specs, message):
    with pytest.raises(TremorscopeError, match=message):
        open_sources(specs)


def test_only_simulations_can_run_at_another_speed():
    (player,) = open_sources(["sim:parkinson"], speed=math.inf)
    assert (player.speed, player.simulated) == (math.inf, True)
    with pytest.raises(TremorscopeError, match="Only a simulated patient"):
        open_sources(["sim:parkinson", "text:port"], speed=0.5)


def test_a_simulation_joins_the_hosts_clock_only_beside_another_source():
    (alone,) = open_sources(["sim:parkinson"])
    before_s = host_clock()
    beside, _ = open_sources(["sim:parkinson", "text:port"])
    assert alone.origin_s == 0
    assert beside.origin_s >= before_s


def test_simulations_suggest_their_settings_and_the_later_wins():
    sources = open_sources(["sim:parkinson", "text:port", "sim:essential"])
    sources[0].recording.settings = {"alpha": 0.1, "window_s": 8}
    sources[2].recording.settings = {"alpha": 0.01}
    assert suggested_settings(sources) == {"alpha": 0.01, "window_s": 8}
