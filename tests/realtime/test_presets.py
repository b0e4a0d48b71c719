import pytest

from acquire.errors import TremorscopeError
from realtime.presets import preset_values


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("timmer1998", {"emg_band_hz": (80, 0), "estimator": "periodogram"}),
        ("timmer2000", {"emg_band_hz": (80, 500), "estimator": "periodogram"}),
        ("matthews1980", {"emg_band_hz": (25, 0), "band_hz": (1.5, 23), "window_s": 40}),
        ("dideriksen2015", {"emg_band_hz": (10, 750), "band_hz": (2.5, 9)}),
    ],
)
def test_a_preset_has_its_papers_values(name, values):
    assert preset_values(name) == values


def test_an_unknown_preset_is_refused_with_the_known_ones():
    with pytest.raises(TremorscopeError, match=r'no preset "timmer".*timmer1998, timmer2000'):
        preset_values("timmer")
