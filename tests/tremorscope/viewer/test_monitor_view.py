import math
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from acquire.recordings.player import Player
from drivers.arrays import from_arrays
from realtime.display.model.selection import Selection
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.scalp import ScalpPage
from tests.realtime.display.scenes import analysed, drawn, frame_of, texts, words
from tests.support import sine, until
from tremorscope import Feedback, Settings
from tremorscope.live.alarms import Alarms
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.viewer.fit_job import FitJob
from tremorscope.viewer.monitor_view import MonitorView

SIZE_PX = (1440, 900)
TREMOR = sine(np.arange(400) / 100) + np.random.default_rng(0).normal(0, 0.02, 400)


def viewing(labels=("acc",), settings=None, feedback=None, **options):
    player = Player(from_arrays(dict.fromkeys(labels, TREMOR), 100), speed=math.inf)
    runner = Runner(Session([player], settings or Settings(hop_s=1), file="a.csv"), feedback or Feedback())
    return runner, MonitorView(runner, **{"every_hop": False, **options})


def replayed(*arguments, **options):
    runner, view = viewing(*arguments, **options)
    with closing(runner):
        list(runner.results())
    return view


def test_a_screenshot_is_of_the_last_window_and_says_that_the_replay_has_ended(tmp_path):
    view = replayed()
    assert view.frame.result.stop_s == 4
    assert {"ENDED", "Traces"} <= set(texts(*view.sketches(SIZE_PX)))
    view.save_picture(tmp_path / "a.png", lambda sketches, size, scale: np.zeros((*size[::-1], 3), np.uint8), (30, 20))
    with Image.open(tmp_path / "a.png") as picture:
        assert picture.size == (30, 20)


def test_a_frozen_picture_stays_while_the_analysis_goes_on():
    runner, view = viewing(every_hop=True)
    with closing(runner):
        for _ in runner.results():
            if not view.frozen:
                view.freeze(True)
    assert (view.frame.result.stop_s, view.situation().mode) == (2, "FROZEN")
    view.show_page(None)
    assert view.frame.result.stop_s == 4


def test_a_selection_takes_effect():
    runner, view = viewing(("acc", "gyro"))
    view.select(Selection(sensors=("gyro",)))
    with closing(runner):
        list(runner.results())
    assert [shown.sensor.name for shown in view.frame.sensors] == ["gyro"]


SCALP = ("Fp1", "Fp2", "F3", "F4", "F7", "F8", "Fz", "C3", "C4", "Cz", "P3", "P4", "Pz", "O1", "O2", "T7")


@pytest.mark.parametrize(
    ("labels", "settings", "wanted", "page"),
    [
        (("acc",), {}, None, type(None)),
        (("acc",), {}, "map", ScalpPage),
        (("a", "b", "c"), {"graph": ["a", "b", "c"]}, None, GraphPage),
        (("a", "b", "c"), {"graph": ["a", "b", "c"]}, "traces", type(None)),
        (("envelope", *SCALP), {}, None, ScalpPage),
        (("envelope", *SCALP[1:]), {}, None, type(None)),
        (("acc", *SCALP), {}, None, type(None)),
    ],
)
def test_the_first_page_is_the_wanted_one_or_suits_the_sensors(labels, settings, wanted, page):
    assert type(replayed(labels, Settings(hop_s=2, **settings), first_page=wanted).page) is page


def test_the_subject_sees_the_tracked_rms_until_the_input_stops():
    runner, view = viewing(feedback=Feedback(track="acc", thresholds={"acc": 1}))
    with closing(runner):
        list(runner.results())
        with runner.session.between_events():
            tracking = runner.feedback.tracking
            while not tracking.recent[-1].valid.any():  # on a slow machine the silence may have been noticed
                tracking.recent.pop()
            tracking.input_stopped = False
            shown = texts(*view.subject_sketches(SIZE_PX))
    assert {"stay below 1 "} < set(shown)
    assert any(text.startswith(("0.70", "0.71")) for text in shown)
    assert "no signal" in texts(*view.subject_sketches(SIZE_PX))


def test_the_subject_sees_the_target_force_or_a_hint():
    assert "hold at 2 N" in texts(*replayed(("force (N)",), Settings(target_force=2)).subject_sketches(SIZE_PX))
    assert "There is no target" in words(*replayed().subject_sketches(SIZE_PX))


def test_a_fit_runs_in_the_background_on_the_first_window_that_it_sees():
    job = FitJob("right_envelope", "right_acc", Alarms(print))
    assert "Fitting…" in texts(drawn(job.draw, frame_of()))
    job.watch(*analysed())
    job.watch(*analysed(seconds=3))
    until(lambda: job.state != "Fitting…")
    assert "of the window at 0:15; not live" in texts(drawn(job.draw, frame_of()))


def test_a_withheld_pair_gets_no_fit():
    job = FitJob("right_envelope", "right_acc", Alarms(print))
    job.watch(*analysed(seconds=3))
    assert job.state.startswith("No fit: ")


def test_absolute_spectra_go_through_the_kinds_and_back():
    runner, view = viewing(("acc", "envelope"), every_hop=True)
    kinds = []
    with closing(runner):
        list(runner.results())
    for _ in range(3):
        view.show_next_spectra()
        kinds.append(view.selection.absolute_kind)
    assert kinds == ["acc", "envelope", None]


def test_the_trend_has_every_hop_though_only_the_last_got_a_frame():
    (shown,) = replayed().frame.sensors
    assert shown.trend.time_s.tolist()[-3:] == [-2, -1, 0]


def test_a_fit_that_fails_says_so_and_raises_the_alarm(monkeypatch):
    monkeypatch.setattr("tremorscope.viewer.fit_job.fit_pair", lambda data: 1 / 0)
    sent = []
    job = FitJob("a", "b", Alarms(sent.append))
    job._fit(None)
    assert job.state.startswith("No fit: it failed")
    assert [notice.is_alarm for notice in sent] == [True]
