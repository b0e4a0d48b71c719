import pytest

from acquire.errors import TremorscopeError
from acquire.events import Channel
from realtime.motor_units.grid import find_grid
from realtime.settings import Settings
from tests.support import stream


def numbered(stem, count):
    return [f"{stem}{number}" for number in range(count)]


def test_the_largest_set_of_emg_channels_numbered_alike_is_the_grid():
    small = stream("small", 2048, *numbered("emg", 16))
    large = stream("large", 1000, "flexor", *numbered("left_emg", 17))
    grid = find_grid([small, large], Settings())
    assert (grid.stream, grid.columns) == (large, list(range(1, 18)))

    drive = grid.drive_stream(4)
    assert (drive.name, drive.rate_hz, drive.type) == ("drive", 1000, "derived")
    assert drive.channels == (Channel("drive", "drive", "spikes", "1/s", "left", motor_units=4),)


def test_emg_channels_of_any_names_serve_if_too_few_are_numbered_alike():
    source = stream("s", 2048, "acc", *numbered("row", 8), *numbered("column", 8))
    assert find_grid([source], Settings(channels=["row*=emg", "column*=emg"])).columns == list(range(1, 17))


@pytest.mark.parametrize(
    ("streams", "message"),
    [
        ([], "needs 16 or more raw EMG channels in one stream, and there are 0"),
        ([stream("s", 2048, *numbered("emg", 15))], "and there are 15"),
        ([stream("s", 999, *numbered("emg", 16))], '"s" is sampled at 999 Hz; decomposition needs a rate of 1000 Hz'),
    ],
)
def test_a_grid_that_cannot_be_decomposed_is_refused(streams, message):
    with pytest.raises(TremorscopeError, match=message):
        find_grid(streams, Settings())
