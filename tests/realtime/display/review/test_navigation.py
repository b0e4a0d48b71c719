import pytest

from acquire.recordings.base import Condition
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box
from realtime.display.review.navigation import Navigation, Places

PLACES = Places(whole=Box(0, 0, 1000, 10), conditions=Box(0, 20, 1000, 20), lanes=Box(0, 20, 1000, 300))
CONDITIONS = [Condition("rest", 10, 60), Condition("cup", 30, 40)]


@pytest.fixture
def navigation():
    return Navigation(100.0, 0.01)


def drag(navigation, start_x, stop_x, y=100, **options):
    for gesture, x in ((Gesture.PRESS, start_x), (Gesture.MOVE, stop_x), (Gesture.RELEASE, stop_x)):
        is_click = navigation.point(Pointer(gesture, x, y, **options), PLACES, CONDITIONS)
    return is_click


def test_the_wheel_zooms_about_the_pointer_down_to_the_shortest_view_and_back_to_the_whole(navigation):
    navigation.point(Pointer(Gesture.WHEEL, 250, 100, notches=100), PLACES, ())
    assert navigation.view == pytest.approx((25 - 0.0025, 25 + 0.0075))
    navigation.point(Pointer(Gesture.WHEEL, 900, 100, notches=-100), PLACES, ())
    assert navigation.view == (0, 100)


def test_a_drag_selects_in_either_direction_within_the_view_and_an_edge_can_be_moved(navigation):
    assert not drag(navigation, 703.33, -50)
    assert navigation.selection == (0, 70.33)
    drag(navigation, 701, 450)
    assert navigation.selection == (0, 45)
    navigation.select_earlier()
    assert navigation.selection == (0, 70.33)


def test_the_other_button_and_the_bar_of_the_whole_pan_without_leaving_the_recording(navigation):
    navigation.show(40, 10)
    drag(navigation, 800, 300, is_main_button=False)
    assert (navigation.view, navigation.selection) == ((45, 55), None)
    drag(navigation, 500, 990, y=5)
    assert navigation.view == (90, 100)


def test_a_click_sets_the_position_or_selects_the_shortest_condition_under_it(navigation):
    assert drag(navigation, 350, 351)
    assert (navigation.position_s, navigation.selection) == (35.1, None)
    drag(navigation, 350, 350, y=30)
    assert (navigation.position_s, navigation.selection) == (30, (30, 40))
