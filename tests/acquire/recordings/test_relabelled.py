import pytest

from acquire.channels.rules import ChannelRule
from acquire.errors import TremorscopeError
from acquire.recordings.relabelled import Relabelled
from tests.acquire.recordings.in_memory import InMemory
from tests.support import stream


def relabelled(*rules):
    stamps = {stream("s", 1, "a", "b", "c"): [1, 2], stream("t", 1, "d"): [1]}
    original = InMemory(stamps, duration_s=2, settings={"channels": ["a=eeg"], "alpha": 0.01})
    return Relabelled(original, [ChannelRule.parse(rule) for rule in rules])


def test_ignored_columns_and_emptied_streams_are_gone_and_the_rest_is_corrected():
    recording = relabelled("[bd]=ignore", "c=emg:mV")
    (kept,) = recording.streams
    assert [(channel.name, channel.kind) for channel in kept.channels] == [("a", "other"), ("c", "emg")]
    assert recording.sample_counts == {kept: 2}
    (chunk,) = recording.tracks(0.0)[kept]
    assert (chunk.stream, chunk.data.tolist()) == (kept, [[1, 201], [2, 202]])


def test_all_else_is_kept_but_the_stored_rules():
    recording = relabelled()
    assert (recording.name, recording.duration_s, recording.settings) == ("memory", 2, {"alpha": 0.01})


def test_a_rule_that_matches_nothing_is_refused():
    with pytest.raises(TremorscopeError, match="No channel matches"):
        relabelled("z=acc")
