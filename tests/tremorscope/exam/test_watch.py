"""An examination's own count of usable seconds, and its sizes against a baseline, on a replayed recording."""

import math

import numpy as np
import pytest

from acquire.recordings.player import Player
from benchmarks.validation import tasks
from drivers.arrays import from_arrays
from tremorscope import Settings
from tremorscope.config.protocol import Protocol, Step
from tremorscope.exam.guide import Guide
from tremorscope.live.session import Session

STEPS = [Step(name="off", duration_s=20), Step(name="on", duration_s=20, baseline="off")]
TIMES_S = np.arange(6000) / tasks.RATE_HZ
"""An automatic guide runs the two before and after 30 s."""


def guided(signals):
    session = Session([Player(from_arrays(signals, tasks.RATE_HZ), speed=math.inf)], Settings(hop_s=1))
    guide = Guide(Protocol(countdown_s=0, condition=STEPS), session, automatic=True)
    session.stop = lambda: None  # so that the analysis catches up with the guide
    list(session.results())
    return guide


def tremor(seed=0):
    rng = np.random.default_rng(seed)
    return tasks.tremor(rng, 60, 5, steady_share=0.8) + rng.normal(0, 0.02, len(TIMES_S))


def test_a_clean_condition_is_not_offered_again_and_its_size_is_shown_against_the_baseline():
    guide = guided({"right_acc": tremor() * np.where(TIMES_S < 30.5, 1, 0.25)})
    assert guide.offers_to_repeat() == []
    (row,) = guide.watch.against_baseline
    change = row.changes["right_acc"]
    assert (row.name, row.baseline, change.size_changed) == ("on", "off", True)
    assert change.size_ratio == pytest.approx(0.25, rel=0.2)


@pytest.mark.parametrize("filling", [np.nan, 0.0], ids=["lost", "flat"])
def test_a_sensor_that_fails_is_named_with_its_usable_seconds_and_gives_no_size(filling):
    guide = guided({"left_acc": tremor(1), "right_acc": np.where(TIMES_S < 39, tremor(), filling)})
    (offer,) = guide.offers_to_repeat()
    delivered_s = round(39 - guide.schedule.entries[1].attempt.start_s)
    assert offer in [f"on: right_acc with {delivered_s - less} of 20 s usable: repeat?" for less in (0, 1)]
    assert guide.watch.against_baseline[0].changes["right_acc"].size_ratio is None
