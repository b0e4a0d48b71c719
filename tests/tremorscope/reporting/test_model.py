import json

import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from tests.support import sine
from tests.tremorscope.made_up import hand_table, marked_table
from tremorscope import Settings, TremorscopeError
from tremorscope.analysis.conditions import measured
from tremorscope.reporting.study import open_visit, study_visit

RATE_HZ = 120


def recording_of(label, seconds, markers=()):
    """A rhythm of 7 Hz for 8 s, and of 5 Hz from then on."""
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    noise = np.random.default_rng(0).normal(0, 0.1, len(times_s))
    recording = from_arrays({label: 20 + sine(times_s, np.where(times_s < 8, 7, 5)) + noise}, RATE_HZ)
    recording.markers = [Marker(MARKERS, time_s, text) for time_s, text in markers]
    return recording


def stretches(visit):
    return [(each.step.name, each.result.start_s, each.result.stop_s) for each in visit.conditions]


def test_each_condition_is_analysed_by_itself_and_short_ones_are_named():
    visit = study_visit(recording_of("acc", 18, [(0, "posture"), (8, "500 g"), (16, "cough")]), Settings())
    assert stretches(visit) == [("posture", 0, 8), ("500 g", 8, 16)]
    assert [each.result.condition for each in visit.conditions] == ["posture", "500 g"]
    assert [each.step.load_g for each in visit.observations] == [0, 500]
    assert [each.lead.frequency_hz for each in visit.observations] == pytest.approx([7, 5], abs=0.05)
    assert visit.left_out == ["Left out as shorter than 4 s: cough."]
    assert (visit.drive, visit.force) == (None, None)


def test_a_recording_without_markers_is_one_condition():
    recording = recording_of("envelope", 8)
    recording.simulated = True
    visit = study_visit(recording, Settings())
    assert stretches(visit) == [("whole recording", 0, 8)]
    assert visit.left_out == []
    (observation,) = visit.observations
    assert observation.condition.result.simulated
    assert observation.muscles["envelope"].flat_spectrum is False


def test_the_recorded_protocol_goes_before_a_guess_and_names_what_was_not_done():
    recording = recording_of("acc", 8, [(0, "500 g")])
    steps = [{"name": "rest"}, {"name": "500 g", "load_g": 480}, {"name": "walking"}]
    recording.about["protocol"] = json.dumps({"condition": steps})
    visit = study_visit(recording, Settings())
    assert visit.conditions[0].step.load_g == 480
    assert visit.left_out == ["Not done: rest, walking."]


@pytest.mark.parametrize(("count", "left_out"), [(2, []), (3, ["Only the first 2 of 3 conditions are reported."])])
def test_conditions_beyond_the_limit_are_left_out_and_counted(monkeypatch, count, left_out):
    monkeypatch.setattr(measured, "MOST_CONDITIONS", 2)
    markers = [(5 * number, f"task {number}") for number in range(count)]
    visit = study_visit(recording_of("acc", 5 * count, markers), Settings())
    assert stretches(visit) == [("task 0", 0, 5), ("task 1", 5, 10)]
    assert visit.left_out == left_out


def test_a_force_sensor_adds_the_force_study_if_there_is_a_whole_trial():
    (level,) = study_visit(recording_of("force (N)", 10), Settings()).force.levels
    assert (level.target, level.trials) == (20, 1)
    assert study_visit(recording_of("force (N)", 8), Settings()).force is None


def test_a_grid_that_cannot_be_decomposed_is_named_and_the_rest_is_reported():
    dead_grid = {f"emg{number}": np.zeros(6000) for number in range(1, 17)}
    visit = study_visit(from_arrays(dead_grid, 1000), Settings())
    assert visit.drive is None
    assert visit.left_out == ["Only 0 channels are neither dead, noisy nor copies; decomposition needs 16."]
    assert stretches(visit) == [("whole recording", 0, 6)]


def test_a_recording_too_short_for_any_result_is_refused():
    with pytest.raises(TremorscopeError, match="too short"):
        study_visit(recording_of("acc", 3), Settings())


def test_an_examinations_file_opens_as_a_visit_unless_no_condition_was_done(tmp_path):
    rest, posture = open_visit(marked_table(tmp_path / "a.csv")).observations
    assert (rest.step.name, rest.muscles, posture.lead.frequency_hz) == ("rest", {}, pytest.approx(5.3, abs=0.05))
    with pytest.raises(TremorscopeError, match="no condition was done"):
        open_visit(hand_table(tmp_path / "b.csv", 8))


@pytest.mark.parametrize("end", [[(40, "end posture")], []], ids=["marked", "planned"])
def test_a_condition_in_which_all_streams_die_has_nothing_but_its_usable_time(end):
    recording = recording_of("acc", 17, [(0, "rest"), (10, "posture"), *end])
    recording.about["protocol"] = json.dumps({"condition": [{"name": "rest", "duration_s": 10}, {"name": "posture"}]})
    rest, posture = study_visit(recording, Settings()).observations
    assert rest.lead.tremor
    assert (posture.lead.tremor, posture.lead.withheld) == (None, "7 of 30 s usable")
    assert posture.condition.plotted.spectra == {}


def test_a_condition_that_begins_after_the_last_sample_is_named():
    visit = study_visit(recording_of("acc", 10, [(0, "rest"), (12, "posture"), (42, "end")]), Settings())
    assert visit.left_out == ["posture: the samples end too soon, with 0 of 30 s usable."]
