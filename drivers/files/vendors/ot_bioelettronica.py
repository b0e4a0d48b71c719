"""OT Bioelettronica's export to MATLAB: EMG from electrode grids, decomposed motor units, and force."""

import re
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe
from acquire.events import Channel
from acquire.recordings.base import Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import check_rate

OTB_VARIABLES = {"Data", "Description", "SamplingFrequency"}
"""The variables by which such a file is told from other MATLAB files."""

_DESCRIPTION = re.compile(r"(.*?)\s*(?:\((\d+)\))?\s*(?:\[\s*(.*?)\s*\])?", re.DOTALL)
"""`name (number) [unit]`, of which the last two are optional."""
_FORCE_NAME = re.compile("acquired data|force|torque|load", re.IGNORECASE)
_NO_RATE_HZ = -1.0
"""Stands for a missing rate, and fails the check of the rate."""


def otb_recording(path: Path, data: np.ndarray, descriptions: list[str], rate_hz: float | None) -> Recording:
    """The recording of `data`, (samples, columns), with a description for each column. A missing rate is refused."""
    rate_hz = rate_hz or _NO_RATE_HZ
    check_rate(rate_hz)
    channels = _channels_by_column(descriptions)
    return MatrixRecording(path.name, [ColumnGroup(path.stem, data, list(channels), tuple(channels.values()), rate_hz)])


def _channels_by_column(descriptions: list[str]) -> dict[int, Channel]:
    """Electrodes as `emg1`…, motor units as `mu1`…, and `force`. The decomposition's source signals are left out."""
    channels = {}
    grid_numbers: dict[str, int] = {}
    motor_unit_count = 0
    for column, description in enumerate(descriptions):
        match = _DESCRIPTION.fullmatch(description)
        name, electrode, unit = match.groups("") if match else (description, "", "")
        if "source for decomposition" in name.casefold():
            continue
        if "decomposition of" in name.casefold():
            channel = describe(f"mu{motor_unit_count + 1}", kind="spikes")
        elif electrode and unit.endswith("V"):
            grid_number = grid_numbers.setdefault(name, len(grid_numbers) + 1)
            prefix = "" if grid_number == 1 else f"grid{grid_number}_"
            channel = describe(f"{prefix}emg{electrode}", unit=unit, side=name)
        elif _FORCE_NAME.search(name):
            channel = describe("force", unit=unit)
        else:
            channel = describe(name or f"ch{column + 1}", unit=unit)
        channels[column] = channel
        if channel.kind == "spikes":
            motor_unit_count += 1
    return channels
