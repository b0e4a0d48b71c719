import pytest

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from acquire.recordings.conditions import EXAM, conditions_of
from tests.acquire.recordings.in_memory import InMemory

ORIGIN_S = 100


def note(time_s, text, duration_s=None):
    return Marker(MARKERS, ORIGIN_S + time_s, text, duration_s=duration_s)


def exam(time_s, text):
    return Marker(EXAM, ORIGIN_S + time_s, text)


def conditions(*markers):
    """Of a recording of 60 s."""
    return conditions_of(InMemory({}, markers=list(markers), origin_s=ORIGIN_S, duration_s=60))


def test_a_marker_holds_until_the_next_and_within_the_recording():
    assert conditions(note(20, " posture "), note(-5, "rest")) == [("rest", 0, 20), ("posture", 20, 60)]


def test_a_marker_with_a_duration_holds_for_that_even_if_it_is_called_stop():
    assert conditions(note(5, "stop", 10), note(8, "long", 99)) == [("stop", 5, 15), ("long", 8, 60)]


def test_markers_at_one_moment_do_not_end_each_other():
    assert conditions(note(5, "a"), note(5, "b"), note(9, "end")) == [("a", 5, 9), ("b", 5, 9)]


@pytest.mark.parametrize("text", ["end", "END rest", "stop: rest", "discard_rest", "rest_end", "rest stop", "a/offset"])
def test_a_marker_that_ends_something_starts_nothing(text):
    assert conditions(note(1, "rest"), note(5, text)) == [("rest", 1, 5)]


@pytest.mark.parametrize("text", ["start rest", "Begin: rest", "rest_start", "rest-begin", "rest/onset"])
def test_a_word_for_the_start_is_no_part_of_the_name(text):
    assert conditions(note(1, text)) == [("rest", 1, 60)]


@pytest.mark.parametrize("text", ["endurance", "bend", "startle", "start"])
def test_such_words_count_only_when_they_stand_apart(text):
    assert conditions(note(1, text)) == [(text, 1, 60)]


def test_an_examinations_names_stand_as_they_are_and_notes_do_not_cut_them_short():
    markers = [exam(1, "start stop"), note(3, "coughs"), exam(9, "end start stop")]
    assert conditions(*markers) == [("start stop", 1, 9)]


def test_only_the_attempt_that_was_discarded_is_left_out():
    markers = [
        exam(0, "discard nothing"),
        exam(1, "rest"),
        exam(4, "discard rest"),
        exam(5, "rest"),
        exam(9, "end rest"),
        exam(10, "discard posture"),
    ]
    assert conditions(*markers) == [("rest", 5, 9)]
