import numpy as np
import pytest

from acquire.channels.rules import ChannelRule
from acquire.channels.split_axes import AxisJoiner
from acquire.events import Chunk, Notice, Opened, Status
from tests.support import sine, stream
from tremorscope import Settings, TremorscopeError, analyze

NUMBERS = np.arange(600)


def axes(device="a", letters="xyz"):
    return [stream(f"{device}_Accel_{letter}", 100, f"Accel_{letter}") for letter in letters]


def sent(parts, stamps=NUMBERS / 100, skips=lambda axis, number: False, per_chunk=7):
    """Each sample's value is its number, plus a tenth of its axis' index. A stream opens with its first chunk."""
    opened = set()
    for start in range(0, len(NUMBERS), per_chunk):
        for axis, part in enumerate(parts):
            numbers = np.array([each for each in NUMBERS[start : start + per_chunk] if not skips(axis, each)])
            if len(numbers):
                yield from [] if part in opened else [Opened(part)]
                opened.add(part)
                yield Chunk(part, stamps[numbers] + 1e-5 * axis, numbers[:, None] + axis / 10)


def joined(events, rules=()):
    """The streams that open, and all rows."""
    joiner = AxisJoiner(rules)
    passed = [each for event in events for each in joiner.follow(event)] + joiner.flush()
    streams = list(dict.fromkeys(event.stream for event in passed if isinstance(event, Opened)))
    return streams, np.concatenate([event.data for event in passed if isinstance(event, Chunk)])


@pytest.mark.parametrize("per_chunk", [1, 7, 600])
@pytest.mark.parametrize("stamps", [NUMBERS / 100, NUMBERS // 5 / 20 + NUMBERS % 5 * 3e-5], ids=["even", "bunched"])
def test_three_streams_become_one_with_each_sample_in_its_row(stamps, per_chunk):
    (whole,), rows = joined(sent(axes(), stamps, per_chunk=per_chunk))
    assert (whole.name, len(whole.channels)) == ("a_Accel", 3)
    assert np.array_equal(rows, NUMBERS[:, None] + [0, 0.1, 0.2])


def test_an_axis_may_connect_late_and_lose_a_sample():
    _, rows = joined(sent(axes(), skips=lambda axis, number: axis == 2 and (number < 90 or number == 300)))
    assert np.array_equal(rows[:, 0], NUMBERS[90:])
    assert rows[np.isnan(rows[:, 2]), 0].tolist() == [300]
    assert np.nanmax(np.abs(rows[:, 2] - rows[:, 0])) == pytest.approx(0.2)


def test_the_others_go_on_when_one_axis_falls_silent():
    parts = axes()
    silent = list(sent(parts, skips=lambda axis, number: axis == 1 and number >= 200))
    assert len(joined(silent)[1]) >= 490
    assert len(joined([*silent, Status(parts[1], "stalled")])[1]) == 600


def test_devices_stay_apart_and_a_lone_axis_is_passed_on_as_it_is():
    streams, _ = joined(sent([*axes("a"), *axes("b")]))
    assert [each.name for each in streams] == ["a_Accel", "b_Accel"]
    (lone,) = axes(letters="x")
    assert joined(sent([lone]))[0] == [lone]


def test_the_user_can_group_streams_that_name_no_axis():
    parts = [stream(name, 100, name) for name in ("one", "two")]
    (whole,), rows = joined(sent(parts), ChannelRule.parse_axes("hand=two,one"))
    assert (whole.name, rows[5].tolist()) == ("hand", [5.1, 5.0])


def test_the_user_can_group_columns_and_is_told_if_that_cannot_be():
    times = np.arange(1000) / 100
    arrays = {f"acc{number} (m/s^2)": sine(times) for number in (1, 2, 3)}
    result = analyze(arrays, rate_hz=100, settings=Settings(axes=["right_hand=acc1,acc2,acc3"]))
    (sensor,) = result.sensors.values()
    assert (sensor.side, sensor.rms) == ("right", pytest.approx(1.5**0.5, rel=0.02))
    with pytest.raises(TremorscopeError, match="cannot be joined"):
        analyze(arrays | {"gyro": sine(times)}, rate_hz=100, settings=Settings(axes=["hand=acc1,gyro"]))
    with pytest.raises(TremorscopeError, match="two or three channels"):
        Settings(axes=["hand=acc1"])


def test_an_axis_that_stops_is_named():
    joiner = AxisJoiner([])
    events = sent(axes(), skips=lambda axis, number: axis == 2 and number >= 200)
    (notice,) = [each for event in events for each in joiner.follow(event) if isinstance(each, Notice)]
    assert "'Accel_z=ignore'" in notice.text
