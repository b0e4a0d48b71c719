"""The papers' conditioning chains, as values of the settings.

Each paper's low-pass after rectifying only guards against aliasing, which our resampler does for all of them.
"""

from typing import Any

from acquire.errors import TremorscopeError, listing

SettingValues = dict[str, Any]
"""Values for some of the fields of `Settings`, by name. They are checked when the settings are made from them."""

PRESETS: dict[str, SettingValues] = {
    "timmer1998": {"emg_band_hz": (80.0, 0.0), "estimator": "periodogram"},
    "timmer2000": {"emg_band_hz": (80.0, 500.0), "estimator": "periodogram"},
    "matthews1980": {"emg_band_hz": (25.0, 0.0), "band_hz": (1.5, 23.0), "window_s": 40.0},
    "dideriksen2015": {"emg_band_hz": (10.0, 750.0), "band_hz": (2.5, 9.0)},
}


def preset_values(name: str) -> SettingValues:
    """The settings in which a paper differs from the defaults. An unknown name is refused."""
    if name not in PRESETS:
        raise TremorscopeError(f'There is no preset "{name}". The presets are: {listing(PRESETS)}.')
    return PRESETS[name]
