"""Spike trains that were decomposed elsewhere: in a JSON file, or as `spikes` channels of a recording."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from acquire.channels.rules import apply_rules
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.tables.text_file import read_lines
from realtime.settings import Settings
from tremorscope.analysis.motor_units.decompose import Decomposed, Train

_LOWEST_RATE_HZ = 100
_LONGEST_S = 4 * 3600.0
"""The cumulative train is held in memory sample by sample, so its length needs a bound."""
_FULL_LENGTH_UP_TO_HZ = 10_000
"""At a higher rate than this, the bound is the number of samples that `_LONGEST_S` has at this rate."""
_LONGEST_LINE = 2**28
"""In characters. A JSON file is often a single line."""
_LARGEST_WHOLE_NUMBER = 1e15
"""Up to here a float holds every whole number exactly."""


def read_trains(path: Path, rate_hz: float | None) -> Decomposed:
    """The trains of a JSON file: what `decompose` writes, or sample numbers for each motor unit, in a list or by name.

    A rate that the file states goes before `rate_hz`.
    """
    try:
        content = json.loads("".join(read_lines(path, longest=_LONGEST_LINE)))
        if isinstance(content, dict) and "units" in content:
            rate_hz = content.get("rate_hz") or rate_hz
            content = content["units"]
        entries = content.values() if isinstance(content, dict) else content
        return _checked(path.name, _parse_trains(entries), rate_hz)
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise TremorscopeError(
            f'{path} is not JSON of sample numbers for each unit, as in {{"mu0": [4998, 6667]}} ({error}).'
        ) from None


def trains_in(recording: Recording, settings: Settings) -> Decomposed | None:
    """One train for each `spikes` channel of the first stream that has any. A sample above zero is a discharge."""
    for stream, chunks in recording.tracks(0.0).items():
        channels = apply_rules(stream, settings.rules)
        columns = [index for index, channel in enumerate(channels) if channel.kind == "spikes"]
        if not columns:
            continue
        no_samples = np.zeros((0, len(columns)), bool)  # lets a stream without chunks be concatenated
        fired_by_chunk = [chunk.data[:, columns] > 0 for chunk in chunks]
        fired = np.concatenate([no_samples, *fired_by_chunk])  # (samples, motor units)
        trains = [Train(np.flatnonzero(column)) for column in fired.T]
        return _checked(recording.name, trains, stream.rate_hz)
    return None


def _parse_trains(entries: Iterable[object]) -> list[Train]:
    """A train for each entry: bare sample numbers, or an object with `discharges` and perhaps `pnr_db`.

    Anything else raises ValueError, TypeError or KeyError.
    """
    motor_units: list[dict] = [entry if isinstance(entry, dict) else {"discharges": entry} for entry in entries]
    discharges = [np.array(motor_unit["discharges"], float).reshape(-1) for motor_unit in motor_units]
    if not all(_are_whole(numbers) for numbers in discharges):
        raise ValueError("they are not all whole numbers")
    trains = []
    for motor_unit, numbers in zip(motor_units, discharges, strict=True):
        stated_pnr_db = motor_unit.get("pnr_db")
        pnr_db = None if stated_pnr_db is None else float(stated_pnr_db)
        trains.append(Train(np.unique(numbers.astype(int)), pnr_db))
    return trains


def _are_whole(numbers: np.ndarray) -> bool:
    return bool(np.all(np.abs(numbers) < _LARGEST_WHOLE_NUMBER) and np.all(numbers % 1 == 0))


def _checked(file_name: str, trains: list[Train], rate_hz: float | None) -> Decomposed:
    """The trains that have discharges, spanning the first to the last of those. Raises if they cannot be analysed."""
    if not rate_hz or not _LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        raise TremorscopeError(
            f"The trains in {file_name} count samples, "
            f"so pass their rate ({_LOWEST_RATE_HZ} Hz or more) with --rate HZ."
        )
    trains = [train for train in trains if len(train.discharges)]
    if not trains:
        raise TremorscopeError(f"{file_name} holds no discharges.")
    first = min(train.discharges[0] for train in trains)
    last = max(train.discharges[-1] for train in trains)
    if first < 0 or last > _LONGEST_S * min(rate_hz, _FULL_LENGTH_UP_TO_HZ):
        raise TremorscopeError(
            f"The discharges in {file_name} must be sample numbers within the first {_LONGEST_S / 3600:g} hours."
        )
    return Decomposed(rate_hz, trains, span=(int(first), int(last) + 1))
