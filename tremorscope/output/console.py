"""Results as text for people."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS
from realtime.readout.sensor_text import sensor_text
from realtime.readout.wording import (
    chance_text,
    clock_text,
    fit_sentences,
    map_sentence,
    number,
    pair_text,
    reference_text,
    verdict_text,
)
from realtime.results import PairResult, Result, SensorResult
from tremormath.rhythm.harmonics import CUT_OFF_TEXT

if TYPE_CHECKING:
    from tremorscope.analysis.force import ForceLevel

_MOST_MARKERS = 40
_MOST_PAIRS = 40
"""With more pairs than this, those that a map sums up are left to the JSON."""
_PAIR_HEADERS = ("pair", "at", "coherency", "chance", "phase", "verdict")


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = 400
    return console


def _print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(*headers, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*map(Text, row))
    if table.row_count:
        _console().print(table, soft_wrap=False)
        _console().print()


def _print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _console(stderr=True).print(f"Warning: {warning}")


def _sensor_row(name: str, sensor: SensorResult) -> list[str]:
    if sensor.frequency_hz is None:
        return [name, sensor.kind, "no" if sensor.tremor is False else "withheld", "", "", "", "", sensor.quality]
    text = sensor_text(sensor, rms_digits=3)
    rms = f"{text.rms} {sensor.unit or ''}"
    return [name, sensor.kind, "yes", text.frequency, rms, text.size, text.h2_h1, sensor.quality]


def _pair_row(pair: PairResult) -> list[str]:
    if pair.withheld:
        return [pair_text(pair), "", "", "", "", f"withheld: {pair.withheld}"]
    phase = f"{pair.phase_rad:+.2f} rad" if pair.significant else ""
    return [
        pair_text(pair),
        f"{pair.frequency_hz:.2f} Hz",
        f"{pair.coherency:.2f}",
        f"{pair.threshold:.2f}",
        phase,
        verdict_text(pair),
    ]


def print_result(result: Result) -> None:
    about = [
        result.file,
        result.condition,
        f"{result.start_s:g} to {result.stop_s:.5g} s",
        "simulated" * result.simulated,
    ]
    _console().print(", ".join(filter(None, about)) + "\n", style="bold")
    headers = ("sensor", "kind", "tremor", "frequency", "RMS", "peak to peak", "H2/H1", "quality")
    _print_table(headers, (_sensor_row(*entry) for entry in result.sensors.items()))
    mapped = {(found.emg, name) for found in result.maps for name in found.coherency if len(result.pairs) > _MOST_PAIRS}
    _print_table(_PAIR_HEADERS, (_pair_row(pair) for pair in result.pairs if (pair.a, pair.b) not in mapped))
    if any(sensor.h2_h1_cut_off for sensor in result.sensors.values()):
        _console().print(f"On the H2/H1 of the drive: {CUT_OFF_TEXT}")
    if result.eeg:
        _console().print(
            f"EEG: {reference_text(result.eeg)}; {result.eeg.located} electrodes located. {result.eeg.no_map or ''}"
        )
    for found in result.maps:
        _console().print(
            f"Map of {found.emg} at {found.frequency_hz:.1f} Hz: {map_sentence(found, result.sensors[found.emg].side)}"
        )
    if result.graph:
        _console().print()
        _print_table(_PAIR_HEADERS, map(_pair_row, result.graph.partial))
        _console().print(
            f"Direct couplings: {'; '.join(' – '.join(edge) for edge in result.graph.edges) or 'none found'}."
        )
    for name, sensor in result.sensors.items():
        if sensor.flat_spectrum is not None:
            verdict = "is flat" if sensor.flat_spectrum else "is not flat"
            _console().print(f"The spectrum of {name} {verdict} ({chance_text(sensor.flat_spectrum_p)}).")
    for pair in result.pairs:
        if pair.fit and (pair.fit.model or pair.significant or len(result.pairs) <= 3):
            _console().print(f"\n{pair.a}, {pair.b}: {' '.join(fit_sentences(pair.fit))}", soft_wrap=False)
    _print_warnings(result.warnings)


def print_force(levels: Sequence["ForceLevel"]) -> None:
    def row(level: "ForceLevel") -> list[str]:
        force = [
            f"{level.target:g} {level.unit or ''}",
            str(level.trials),
            f"{level.frequency_hz:.1f}" + " (no peak)" * (not level.force_peak),
        ]
        force += [
            f"{number(level.force_rms)} ({number(level.force_noise_rms)})",
            number(level.displacement_rms_mm) if level.displacement_rms_mm else "",
        ]
        if level.emg_rms is None or level.emg_noise_rms is None:
            return force
        hidden = f"no; could hide {number(level.emg_hidden_rms or 0.0)}"
        emg = [f"{number(level.emg_rms)} ({number(level.emg_noise_rms)})", "yes" if level.emg_peak else hidden]
        return [*force, *emg, f"{level.coherency:.2f} ({level.threshold:.2f})"]

    headers = [
        "target",
        "trials",
        "Hz",
        "force RMS (noise)",
        "mm RMS",
        f"EMG RMS (noise), {levels[0].emg_unit or 'no unit'}",
        "EMG peak",
        "coherency (chance)",
    ]
    _print_table(headers[: max(len(row(level)) for level in levels)], map(row, levels))


def print_info(file: str, info: dict[str, Any]) -> None:
    _console().print(f"{file}, {info['duration_s']:.5g} s{', simulated' * info['simulated']}\n", style="bold")
    for stream in info["streams"]:
        rate = f"{stream['rate_hz']:.7g} Hz" if stream["rate_hz"] and stream["channels"] else "markers"
        _console().print(f"Stream {stream['name']}: {rate}, {stream['samples']} samples")
        rows = ([c["name"], c["kind"], c["unit"] or "unknown", c["side"] or ""] for c in stream["channels"])
        _print_table(("channel", "kind", "unit", "side"), rows)
    _print_table(("time", "marker"), ([f"{m['time_s']:.3f} s", m["text"]] for m in info["markers"][:_MOST_MARKERS]))
    if len(info["markers"]) > _MOST_MARKERS:
        _console().print(f"… and {len(info['markers']) - _MOST_MARKERS} more markers; --json lists them all.")
    _print_warnings(info["warnings"])


def readout_line(result: Result) -> str:
    """One line for the terminal: the leading sensor and pair of each side, and left against right."""
    sensors = result.sensors
    leads: dict[str | None, str] = {}
    for name in sorted(sensors, key=lambda name: (sensors[name].kind not in MOTION_KINDS, sensors[name].kind == "eeg")):
        if sensors[name].kind != "eeg" or not leads:
            leads.setdefault(sensors[name].side, name)
    parts = [f"{clock_text(result.stop_s):>5}"]
    for name in leads.values():
        sensor = sensors[name]
        found = (
            f"{sensor.frequency_hz:.1f} Hz {sensor_text(sensor).size}".strip()
            if sensor.tremor
            else "no reading"
            if sensor.withheld
            else "no tremor"
        )
        flag = f" [{sensor.quality}]" if sensor.quality != "ok" else ""
        pair = next(
            (p for p in result.pairs if name in (p.a, p.b) and not across_sides(sensors[p.a], sensors[p.b])),
            None,
        )
        other = f", {pair.a if pair.b == name else pair.b} {_verdict(pair)}" if pair else ""
        parts.append(f"{name} {found}{flag}{other}")
    across = [p for p in result.pairs if across_sides(sensors[p.a], sensors[p.b])]
    parts += [f"sides {_verdict(p)}" for p in sorted(across, key=lambda p: sensors[p.a].kind in MOTION_KINDS)[:1]]
    return " | ".join(parts)


def _verdict(pair: PairResult) -> str:
    return verdict_text(pair) + ("" if pair.withheld else f" ({pair.coherency:.2f})")
