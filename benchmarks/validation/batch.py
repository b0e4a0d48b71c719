"""Runs many records through the public `analyze`, as channels of a few recordings."""

from benchmarks.validation.signals import RATE_HZ
from tremorscope import Settings, analyze

_TOGETHER = 25


def sensors_of(records, kind="acc", rate_hz=RATE_HZ, fit=False, **settings):
    found = []
    for start in range(0, len(records), _TOGETHER):
        arrays = {f"{kind}{index}": row for index, row in enumerate(records[start : start + _TOGETHER])}
        result = analyze(arrays, rate_hz=rate_hz, settings=Settings(**settings), fit=fit)
        found += result.sensors.values()
    return found


def pairs_of(first, second, kinds=("envelope", "acc"), rate_hz=RATE_HZ, fit=False, **settings):
    found = []
    for start in range(0, len(first), _TOGETHER):
        own = range(start, min(start + _TOGETHER, len(first)))
        names = [(f"{kinds[0]}_a{index}", f"{kinds[1]}_b{index}") for index in own]
        arrays = {
            name: rows[i]
            for i, pair in zip(own, names, strict=True)
            for name, rows in zip(pair, (first, second), strict=True)
        }
        found += analyze(arrays, rate_hz=rate_hz, settings=Settings(pairs=names, **settings), fit=fit).pairs
    return found


def covers(interval, truth):
    return interval[0] <= truth <= interval[1]
