import io

import pytest

from drivers.files.edf.header import read_header
from tests.drivers.files.edf.building import header


def parsed(content):
    return read_header(io.BytesIO(content))


def test_the_fields_of_file_and_signals_are_read():
    emg = {"label": "EMG", "unit": "µV", "physical_min": -10, "physical_max": "30,0", "digital_min": 20}
    found = parsed(header({"samples": 3}, emg | {"digital_max": 100}, records=7, record_s=0.5))
    assert (found.size_bytes, found.record_bytes, found.declared_records, found.record_s) == (768, 14, 7, 0.5)
    assert (found.discontinuous, found.simulated) == (False, False)
    signal = found.signals[1]
    assert (signal.label, signal.unit, signal.first_sample, signal.samples_per_record) == ("EMG", "µV", 3, 4)
    assert signal.calibration == (0.5, -20)


def test_bdf_and_its_marks_are_recognised():
    found = parsed(
        header({"label": "BDF Annotations"}, version="\xffBIOSEMI", variant="BDF+D", recording_id="simulated")
    )
    assert (found.sample_bytes, found.discontinuous, found.simulated) == (3, True, True)
    assert found.signals[0].is_annotations


@pytest.mark.parametrize("fault", [{"physical_max": 0}, {"digital_max": 0}, {"physical_min": "?"}])
def test_a_signal_without_valid_ranges_has_no_calibration_and_no_unit(fault):
    (signal,) = parsed(header(fault)).signals
    assert (signal.calibration, signal.unit) == (None, "")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (header({})[:255], "ends within the header"),
        (header({})[:511], "ends within the header"),
        (header(), "declares 0 signals"),
        (header({})[:252] + b"4097", "declares 4097 signals"),
        (header({"samples": -1}), 'declares -1 samples for "acc"'),
        (header({"samples": 0}), "records of 0 bytes"),
        (header({"samples": 2**26}, {"samples": 2**26 + 1}), "the limit is 268435456"),
        (header({"samples": 100_001}, record_s=0.5), r"100001 samples in 0\.5 s"),
        (header({}, record_s="inf"), "record duration reads 'inf'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_header_is_refused_with_the_reason(content, reason):
    with pytest.raises(ValueError, match=reason):
        parsed(content)
