from acquire.events import Marker
from acquire.recordings.base import MARKERS
from acquire.recordings.joined import Joined
from tests.acquire.recordings.in_memory import InMemory
from tests.support import samples_of, stream

ACC = stream("acc", 1, "acc")
GYRO = stream("gyro", 1, "gyro")


def test_each_part_and_its_markers_begin_at_its_start():
    first = InMemory({ACC: [50, 51]}, origin_s=50, duration_s=9)
    second = InMemory({GYRO: [7, 8, 9]}, origin_s=7, duration_s=3, markers=[Marker(MARKERS, 8, "x", offset_s=0.5)])
    joined = Joined([first, second], [0, 2])
    times = {stream: times.tolist() for stream, (times, _) in samples_of(joined).items()}
    assert times == {ACC: [0, 1], GYRO: [2, 3, 4]}
    assert [marker.start_s for marker in joined.markers] == [3.5]
    assert (joined.streams, joined.sample_counts) == ((ACC, GYRO), {ACC: 2, GYRO: 3})


def test_the_whole_lasts_until_the_last_part_ends():
    parts = [InMemory({}, duration_s=9), InMemory({}, duration_s=3)]
    assert [Joined(parts, [0, start_s]).duration_s for start_s in (2, 8)] == [9, 11]


def test_each_part_is_read_from_its_own_moment():
    parts = [InMemory({}), InMemory({})]
    Joined(parts, [2, 8]).tracks(5)
    assert [part.asked_from_s for part in parts] == [3, 0]


def test_descriptions_are_merged_and_the_earlier_part_wins():
    first = InMemory({}, "a", warnings=["one"], simulated=True, about={"k": "a"}, settings={"alpha": 1})
    second = InMemory({}, "b", warnings=["two"], about={"k": "b", "l": "b"}, settings={"alpha": 2, "hop_s": 2})
    joined = Joined([first, second], [0, 0])
    assert (joined.name, joined.warnings, joined.simulated) == ("a + b", ["one", "two"], True)
    assert (joined.about, joined.settings) == ({"k": "a", "l": "b"}, {"alpha": 1, "hop_s": 2})
    assert Joined([first, second], [0, 0], name="both").name == "both"
