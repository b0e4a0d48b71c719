from acquire.channels.sensors import Sensor
from realtime.display.model.gains import Gains

SENSORS = [
    Sensor(name, "emg", "uV", name.split("_")[0], "emg", (column,))
    for column, name in enumerate(("left_flexor", "left_extensor", "right_flexor"))
]


def scales(gains, *peaks):
    return list(gains.scales(SENSORS, dict(zip((sensor.name for sensor in SENSORS), peaks, strict=True))).values())


def test_linked_counterparts_share_the_larger_scale_and_step_together():
    gains = Gains()
    assert scales(gains, 15, 15, 400) == [20, 20, 500]
    gains.is_linked = True
    assert scales(gains, 15, 15, 400) == [500, 20, 500]
    gains.step("left_flexor", magnify=True)
    assert scales(gains, 15, 15, 400) == [200, 20, 200]


def test_held_scales_stay_until_they_are_let_go():
    gains = Gains()
    scales(gains, 15, 15, 400)
    gains.hold(True)
    assert scales(gains, 900, 1, 400) == [20, 20, 500]
    gains.hold(False)
    assert scales(gains, 900, 1, 400) == [1000, 2, 500]
