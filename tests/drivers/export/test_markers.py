from acquire.events import Marker
from acquire.recordings.base import MARKERS
from acquire.recordings.conditions import EXAM
from drivers.export.markers import portable_markers, with_end_markers
from tests.drivers.export.recordings import Stamped, marker


def summary(markers):
    return [(marker.start_s, marker.text, marker.duration_s) for marker in markers]


def test_portable_markers_are_in_order_printable_and_timed_from_the_first_moment():
    markers = [marker(105, "two\nlines", 2), Marker(MARKERS, 1, "ä", offset_s=100)]
    assert summary(portable_markers(Stamped(markers=markers, origin_s=100))) == [(1, "ä", None), (5, "two lines", 2)]


def test_an_examination_gives_its_conditions_without_the_discarded_attempts():
    texts = {1: "rest", 2: "discard rest", 3: "rest", 8: "end rest"}
    markers = [marker(stamp, text, stream=EXAM) for stamp, text in texts.items()] + [marker(4, "cough")]
    assert summary(portable_markers(Stamped(markers=markers, duration_s=10))) == [(3, "rest", 5), (4, "cough", None)]


def test_a_duration_gets_an_end_marker_which_comes_before_the_next_start():
    markers = [marker(13, "posture", 0), Marker(MARKERS, 1, "rest", offset_s=10, duration_s=2)]
    assert summary(with_end_markers(markers)) == [(11, "rest", 2), (13, "end rest", None), (13, "posture", 0)]
