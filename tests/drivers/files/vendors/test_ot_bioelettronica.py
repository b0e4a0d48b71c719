import numpy as np
import pytest
from scipy.io import savemat

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import names, only_track, opened

DESCRIPTIONS = [
    "Left biceps - GR08 (1)[uV]",
    "Triceps - GR08 (7)[mV]",
    "Left biceps - GR08 (2)[uV]",
    "Decomposition of Left biceps (1)[a.u]",
    "Source for decomposition of Left biceps (1)[a.u]",
    "Decomposition of Left biceps (2)[a.u]",
    "acquired data[ N ]",
    "Angle (1)[deg]",
    "[V]",
]


def opened_export(tmp_path, stated_hz, **options):
    variables = {
        "Data": np.tile(np.arange(9.0), (20, 1)),
        "Description": np.array(DESCRIPTIONS, object),
        "SamplingFrequency": stated_hz,
    }
    savemat(tmp_path / "a.mat", variables)
    return opened(tmp_path / "a.mat", **options)


def test_descriptions_become_electrodes_motor_units_and_force(tmp_path):
    stream, _, values = only_track(opened_export(tmp_path, 2048))
    assert names(stream) == ["emg1", "grid2_emg7", "emg2", "mu1", "mu2", "force", "Angle", "ch9"]
    assert values[0].tolist() == [0, 1, 2, 3, 5, 6, 7, 8]
    first, second, _, motor_unit = stream.channels[:4]
    assert (stream.rate_hz, first.side, second.unit, motor_unit.kind) == (2048, "left", "mV", "spikes")


def test_the_users_rate_wins_and_some_rate_is_needed(tmp_path):
    assert opened_export(tmp_path, 2048, rate_hz=100).streams[0].rate_hz == 100
    with pytest.raises(TremorscopeError, match="must be above 0"):
        opened_export(tmp_path, 0)
