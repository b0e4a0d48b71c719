import pytest

from acquire.errors import TremorscopeError
from drivers.device_forms import FORMS, spec_of
from drivers.registry import SERIAL_KINDS, open_sources

TYPED = {"name": "left", "rate": "100", "columns": "t_ms+ax", "acc_min": "400", "acc_max": "600", "configure": "yes"}


@pytest.mark.parametrize("scheme", SERIAL_KINDS)
def test_every_answer_that_a_form_offers_is_taken_by_the_driver(scheme):
    for question in FORMS[scheme].questions:
        for answer in question.choices or [TYPED[question.key]]:
            spec = spec_of(scheme, "COM3", {question.key: str(answer), "empty": " "})
            assert open_sources([spec])[0].spec == f"{scheme}:COM3,{question.key}={answer}"


def test_a_brainflow_board_is_the_target_and_the_port_an_option():
    assert spec_of("brainflow", "COM3", {"board": "ganglion"}) == "brainflow:ganglion,serial_port=COM3"


def test_a_decimal_comma_is_not_taken_for_the_next_option():
    with pytest.raises(TremorscopeError, match="comma"):
        spec_of("text", "COM3", {"rate": "62,5"})
