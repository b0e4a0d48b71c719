import numpy as np
import pytest

from acquire.events import Adjust, Chunk
from tests.tremorscope.live.sessions import replaying, tremor
from tremorscope import Settings, TremorscopeError
from tremorscope.live.listeners import Stage


def test_there_is_one_result_a_hop_until_the_duration():
    session = replaying({"acc": tremor(8)}, Settings(hop_s=0.5), duration_s=4, file="a.csv")
    results = list(session.results())
    assert [result.stop_s for result in results] == [2, 2.5, 3, 3.5, 4]
    assert {result.file for result in results} == {"a.csv"}


def test_without_a_duration_the_last_result_reaches_the_last_sample():
    *_, last = replaying({"acc": tremor(5)}).results()
    assert last.stop_s == 5


@pytest.mark.parametrize("duration_s", [0, -1, float("nan")])
def test_an_impossible_duration_is_refused(duration_s):
    with pytest.raises(TremorscopeError, match="duration must be above 0"):
        replaying({"acc": tremor(5)}, duration_s=duration_s)


def test_a_pair_that_the_streams_lack_is_refused_before_anything_runs():
    with pytest.raises(TremorscopeError, match="nose"):
        replaying({"acc": tremor(5)}, Settings(pairs=[("acc", "nose")]))


def test_listeners_hear_every_sample_and_see_the_last_window_again():
    samples = tremor(4)
    session = replaying({"acc": samples})
    events, windows = [], []
    session.listeners.on_event(Stage.RECORD, events.append)
    session.listeners.on_window(lambda window, result, again: windows.append((result.stop_s, again)))
    stops_s = [result.stop_s for result in session.results()]

    heard = np.concatenate([event.data for event in events if isinstance(event, Chunk)])
    np.testing.assert_allclose(heard[:, 0], samples, atol=1e-6)
    assert windows == [*((stop_s, False) for stop_s in stops_s), (4, True)]
    assert session.now_s == pytest.approx(3.99)


def test_a_change_that_is_sent_takes_effect():
    session = replaying({"acc": tremor(8)})
    session.send(Adjust({"window_s": 4.0}))
    *_, last = session.results()
    assert (last.start_s, last.stop_s) == (4, 8)
    assert session.settings.window_s == 4


def test_stopping_ends_the_results_early():
    session = replaying({"acc": tremor(120)}, Settings(hop_s=2))
    for result in session.results():
        session.stop()
        assert result.stop_s < 100


def test_a_seek_keeps_to_the_hops_of_a_replay_from_the_start():
    session = replaying({"acc": tremor(20)}, Settings(hop_s=0.5))
    session.sources[0].seek(15.2, lead_in_s=0)
    first = next(iter(list(session.results())))
    assert (first.start_s, first.stop_s) == (15.5, 17.5)


def test_roles_are_those_after_the_users_rules():
    session = replaying({"a": tremor(4), "b": tremor(4)}, Settings(channels=["a=gyro", "b=ignore"]))
    list(session.results())
    assert [(channel.name, channel.kind) for _, channel in session.roles()] == [("a", "gyro")]
