from dataclasses import replace

from realtime.results import SensorResult
from realtime.text.sensor_text import SensorText, sensor_text

TREMOR = SensorResult(kind="acc", unit=None, tremor=True, frequency_hz=5.123, frequency_ci_hz=(5.09, 5.15), rms=0.4567)


def test_a_sensor_without_a_rhythm_has_no_text():
    assert sensor_text(SensorResult(kind="acc", unit=None, tremor=False)) == SensorText()


def test_each_measure_has_its_own_digits():
    sensor = replace(TREMOR, displacement_mm=2.14, half_width_power=0.01234, stability_index=0.456, h2_h1=0.0)
    assert sensor_text(sensor) == SensorText(
        frequency="5.12 ± 0.03 Hz",
        margin="± 0.03 Hz",
        size="2.1 mm",
        rms="0.46",
        half_width_power="0.012",
        stability_index="0.46",
        h2_h1="0.00",
    )
    assert sensor_text(sensor, rms_digits=3).rms == "0.457"


def test_rotation_is_in_degrees_and_a_missing_measure_is_empty():
    assert sensor_text(replace(TREMOR, rotation_deg=4.0)).size == "4.0°"
    text = sensor_text(TREMOR)
    assert (text.size, text.stability_index, text.h2_h1) == ("", "", "")


def test_the_margin_never_claims_an_exact_frequency():
    assert sensor_text(replace(TREMOR, frequency_ci_hz=(5.122, 5.124))).margin == "± 0.01 Hz"
