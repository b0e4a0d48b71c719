from acquire.events import DERIVED
from realtime.settings import Settings
from tests.support import stream
from tremorscope.analysis.layout import lacks_drive, layout_of

GRID = stream("grid", 2048, *(f"emg_{number}" for number in range(64)))


def test_sensors_and_pairs_are_known_before_any_sample():
    streams = [stream("imu", 100, "acc_x", "acc_y", "acc_z"), stream("muscle", 1000, "emg")]
    layout = layout_of(streams, Settings())
    assert [(first.name, second.name) for first, second in layout.pairs] == [("emg", "acc")]


def test_the_drive_is_among_the_sensors_only_if_it_is_asked_for():
    for decompose in (True, False):
        names = [sensor.name for sensor in layout_of([GRID], Settings(decompose=decompose)).sensors]
        assert ("drive" in names) is decompose


def test_a_recorded_drive_is_not_made_again():
    assert not lacks_drive([GRID, stream("drive", 120, "drive", type=DERIVED)], Settings(decompose=True))
