"""Spike trains that were decomposed elsewhere: in a JSON file, or as `spikes` channels of a recording."""

import json
from pathlib import Path

import numpy as np

from acquire.channels.rules import apply_rules
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.tables.text_file import read_lines
from realtime.settings import Settings
from tremorscope.analysis.motor_units.decompose import Decomposed, Train

_LONGEST_S = 4 * 3600.0


def _checked(name: str, trains: list[Train], rate_hz: float | None) -> Decomposed:
    if not rate_hz or not 100 <= rate_hz <= HIGHEST_RATE_HZ:
        raise TremorscopeError(
            f"The trains in {name} count samples, so pass their rate (100 Hz or more) with --rate HZ."
        )
    trains = [train for train in trains if len(train.discharges)]
    if not trains:
        raise TremorscopeError(f"{name} holds no discharges.")
    first, last = min(train.discharges[0] for train in trains), max(train.discharges[-1] for train in trains)
    if first < 0 or last > _LONGEST_S * min(rate_hz, 10_000):
        raise TremorscopeError(
            f"The discharges in {name} must be sample numbers within the first {_LONGEST_S / 3600:g} hours."
        )
    return Decomposed(rate_hz, trains, (int(first), int(last) + 1))


def read_trains(path: Path, rate_hz: float | None) -> Decomposed:
    """What `decompose` writes; or sample numbers for each unit, in a list or by name."""
    try:
        content = json.loads("".join(read_lines(path, longest=2**28)))
        if isinstance(content, dict) and "units" in content:
            rate_hz, content = content.get("rate_hz") or rate_hz, content["units"]
        units = [
            u if isinstance(u, dict) else {"discharges": u}
            for u in (content.values() if isinstance(content, dict) else content)
        ]
        numbers = [np.array(unit["discharges"], float).reshape(-1) for unit in units]
        if not all(np.all(np.abs(each) < 1e15) and np.all(each % 1 == 0) for each in numbers):
            raise ValueError("they are not all whole numbers")
        ratios = [None if unit.get("pnr_db") is None else float(unit["pnr_db"]) for unit in units]
        return _checked(
            path.name, [Train(np.unique(n.astype(int)), r) for n, r in zip(numbers, ratios, strict=True)], rate_hz
        )
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise TremorscopeError(
            f'{path} is not JSON of sample numbers for each unit, as in {{"mu0": [4998, 6667]}} ({error}).'
        ) from None


def trains_in(recording: Recording, settings: Settings) -> Decomposed | None:
    """One train for each `spikes` channel of the first stream that has any."""
    for stream, chunks in recording.tracks(0.0).items():
        columns = [
            index for index, channel in enumerate(apply_rules(stream, settings.rules)) if channel.kind == "spikes"
        ]
        if columns:
            fired = np.concatenate(
                [np.zeros((0, len(columns)), bool), *(chunk.data[:, columns] > 0 for chunk in chunks)]
            )
            return _checked(recording.name, [Train(np.flatnonzero(column)) for column in fired.T], stream.rate_hz)
    return None
