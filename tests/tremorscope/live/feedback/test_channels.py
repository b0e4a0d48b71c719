from tests.results import pair, result, trembling
from tremorscope import NowResult
from tremorscope.live.feedback.channels import readout_channels


def test_each_readout_has_its_label_unit_and_value():
    channels = readout_channels(result({"hand": trembling(), "emg": trembling("emg")}, [pair("emg", "hand")]))
    expected = {
        ("hand.tremor", None): True,
        ("hand.frequency_hz", "Hz"): 5.2,
        ("hand.rms", "m/s^2"): 0.7071,
        ("hand.h2_h1", None): 0.125,
        ("emg,hand.coherency", None): 0.9,
        ("emg,hand.significant", None): True,
        ("emg,hand.phase_rad", "rad"): 1.5,
    }
    assert expected.items() <= channels.items()


def test_a_stalled_sensor_and_its_pairs_are_unknown():
    sensors = {"a": trembling(), "b": trembling(quality="stalled"), "c": trembling()}
    channels = readout_channels(result(sensors, [pair("a", "b"), pair("b", "c"), pair("a", "c")]))
    known = {label.partition(".")[0] for (label, _), value in channels.items() if value is not None}
    assert known == {"a", "c", "a,c"}


def test_the_channels_of_the_course_come_after_those_of_all_sensors_and_pairs():
    now = NowResult(tremor=True, frequency_hz=6.0, rms=0.5, displacement_mm=1.1)
    sensors = {"a": trembling(now=now, time_share=0.25, episodes=(), above_normal=True), "b": trembling()}
    channels = readout_channels(result(sensors, [pair("a", "b")]))
    assert list(channels)[10:12] == [("a,b.phase_rad", "rad"), ("a.now.tremor", None)]
    assert list(channels.values())[11:23] == [True, 6.0, 0.5, 1.1, None, 0.25, 0, None, None, None, True, None]
