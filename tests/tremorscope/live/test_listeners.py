from contextlib import nullcontext

from acquire.events import Notice
from tremorscope.live.alarms import Alarms
from tremorscope.live.listeners import Listeners, Stage


def listening_in_reverse(heard):
    listeners = Listeners(Alarms(print), nullcontext, is_live=False)
    for stage in reversed(Stage):
        listeners.on_event(stage, lambda event, stage=stage: heard.append(stage))
    return listeners


def test_the_recorder_hears_first_even_if_it_was_added_last():
    heard = []
    listening_in_reverse(heard).tell_event(Notice("anything"))
    assert heard == [Stage.RECORD, Stage.CLOCK, Stage.SERVE, Stage.TRACK, Stage.GUIDE, Stage.DISPLAY]


def test_derived_streams_are_shown_but_not_recorded_or_served():
    heard = []
    listening_in_reverse(heard).tell_derived_event(Notice("anything"))
    assert heard == [Stage.DISPLAY]
