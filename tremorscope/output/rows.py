"""Results and spectra as tidy tables."""

from typing import Any

import numpy as np

from realtime.readout.pairs import Coupling, pair_curves, read_pairs
from realtime.results import SCHEMA, Result, to_plain
from realtime.settings import TOP_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.coupling.coherence import spectrum_interval


def _flat(values: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        if "_ci" in key:
            stem, _, unit = key.partition("_ci")
            flat |= {
                f"{prefix}{stem}_{end}{unit}": bound
                for end, bound in zip(("low", "high"), value or (None, None), strict=True)
            }
        elif isinstance(value, dict):
            flat |= _flat(value, f"{key}_")
        else:
            flat[prefix + key] = " ".join(value) if isinstance(value, list) else value
    return flat


def to_rows(result: Result) -> list[dict[str, Any]]:
    """`row` says which of the two a row is. An interval becomes two columns, such as `frequency_low_hz`."""
    plain = result.to_dict()
    shared = {key: plain[key] for key in ("schema", "file", "condition", "start_s", "stop_s")}
    rows = [{**shared, "row": "sensor", "sensor": name, **_flat(sensor)} for name, sensor in plain["sensors"].items()]
    return rows + [{**shared, "row": "pair", **_flat(pair)} for pair in plain["pairs"]]


def spectra_rows(window: AnalysisWindow) -> list[dict[str, Any]]:
    """A row for each frequency of each sensor and pair. A density is in the square of its unit, per Hz."""
    rows = []
    for name, view in window.views.items():
        low, high = map(float, spectrum_interval(view.dof or 1.0))
        for hz, density in zip(
            window.welch.frequencies_hz.tolist(), [] if view.withheld else view.spectrum.tolist(), strict=False
        ):
            limits = {"density_low": density * low, "density_high": density * high}
            rows.append(
                {
                    "row": "sensor",
                    "sensor": name,
                    "unit": view.sensor.unit,
                    "frequency_hz": hz,
                    "density": density,
                    **limits,
                }
            )
    for pair in read_pairs(window, window.layout.pairs, window.layout.given):
        curves = pair_curves(window, pair, TOP_HZ)
        for values in np.array(curves).T.tolist() if curves else []:
            rows.append({"row": "pair", "a": pair.a, "b": pair.b, **dict(zip(Coupling._fields, values, strict=True))})
    return [{"schema": SCHEMA, **to_plain(row)} for row in rows]
