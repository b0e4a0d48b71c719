"""Folds the many channels of an electrode grid into one row of a table."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median

from realtime.conditioning.derived import LEAST_FOR_GRID, numbered_emg
from realtime.results import Result, SensorResult
from realtime.text.sensor_text import troubles_text

HOW_TO_UNFOLD = "An electrode grid has one row here; --all-channels lists each channel."


def find_grids(roles: Iterable[tuple[str, str, str | None]]) -> list[list[int]]:
    """The indices of each grid's channels, among channels that are given as (name, kind, unit)."""
    return [indices for indices in numbered_emg(roles) if len(indices) >= LEAST_FOR_GRID]


def grid_name(names: Sequence[str]) -> str:
    """What stands for all these channels."""
    return f"{names[0]} … {names[-1]} ({len(names)} channels)"


def without_grids(result: Result) -> tuple[Result, list[list[str]]]:
    """The result without the grids' channels and their pairs, and a row of the sensors' table for each grid.

    A grid's mean envelope is a sensor of its own, and stays. So does a pair that the user may have named: one of few.
    """
    names = list(result.sensors)
    roles = [(name, sensor.kind, sensor.unit) for name, sensor in result.sensors.items()]
    grids = [[names[index] for index in indices] for indices in find_grids(roles)]
    folded = {name for grid in grids for name in grid}
    others = tuple(pair for pair in result.pairs if pair.a not in folded and pair.b not in folded)
    pairs = others if len(result.pairs) - len(others) >= LEAST_FOR_GRID else result.pairs
    sensors = {name: sensor for name, sensor in result.sensors.items() if name not in folded}
    rows = [_grid_row(grid, [result.sensors[name] for name in grid]) for grid in grids]
    return replace(result, sensors=sensors, pairs=pairs), rows


def _grid_row(names: list[str], sensors: list[SensorResult]) -> list[str]:
    frequencies_hz = [sensor.frequency_hz for sensor in sensors if sensor.frequency_hz is not None]
    verdict = f"in {len(frequencies_hz)}"
    if withheld_count := sum(sensor.tremor is None for sensor in sensors):
        verdict += f"; {withheld_count} withheld"
    frequency = f"median {median(frequencies_hz):.2f} Hz" if frequencies_hz else ""
    troubles = Counter(filter(None, map(troubles_text, sensors)))
    quality = "; ".join(f"{trouble} in {count}" for trouble, count in troubles.items()) or "ok"
    return [grid_name(names), sensors[0].kind, verdict, frequency, "", "", "", quality]
