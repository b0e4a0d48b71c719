"""The tables and sentences that `analyze` prints for one result."""

from realtime.results import GraphResult, PairResult, Result, SensorResult
from realtime.text.sensor_text import sensor_text, troubles_text
from realtime.text.wording import chance_text, fit_sentences, map_sentence, pair_text, reference_text, verdict_text
from tremormath.rhythm.harmonics import CUT_OFF_TEXT
from tremorscope.output.console.course import print_course
from tremorscope.output.console.grids import HOW_TO_UNFOLD, without_grids
from tremorscope.output.console.printing import print_heading, print_line, print_paragraph, print_table, print_warnings

_MOST_PAIRS = 40
"""With more pairs than this, those that a map sums up are left to the JSON."""
_FEW_PAIRS = 3
"""With no more pairs than this, even a fit that found nothing is described."""
_SENSOR_HEADERS = ("sensor", "kind", "rhythm", "frequency", "RMS", "peak to peak", "H2/H1", "quality")
_PAIR_HEADERS = ("pair", "at", "coherency", "threshold", "phase", "verdict", "test")


def print_result(result: Result, *, all_channels: bool = False) -> None:
    """Print the sensors, their episodes, the pairs, and any maps, graph and fits. Warnings go to standard error.

    An electrode grid has one row, unless `all_channels` are asked for.
    """
    shown, grid_rows = (result, []) if all_channels else without_grids(result)
    print_heading(_heading(result))
    print_table(_SENSOR_HEADERS, [*grid_rows, *(_sensor_row(name, sensor) for name, sensor in shown.sensors.items())])
    print_course(shown)
    print_table(_PAIR_HEADERS, [_pair_row(pair) for pair in _pairs_to_list(shown)])
    if grid_rows:
        print_line(HOW_TO_UNFOLD)
    if any(sensor.h2_h1_cut_off for sensor in result.sensors.values()):
        print_line(f"On the H2/H1 of the drive: {CUT_OFF_TEXT}")
    _print_eeg(result)
    if result.graph:
        _print_graph(result.graph)
    _print_flatness(shown)
    _print_fits(shown)
    print_warnings(result.warnings)


def _heading(result: Result) -> str:
    parts = [result.file, result.condition, f"{result.start_s:g} to {result.stop_s:.5g} s"]
    if result.simulated:
        parts.append("simulated")
    return ", ".join(part for part in parts if part)


def _sensor_row(name: str, sensor: SensorResult) -> list[str]:
    quality = troubles_text(sensor) or "ok"
    if sensor.frequency_hz is None:
        verdict = "no" if sensor.tremor is False else "withheld"
        return [name, sensor.kind, verdict, "", "", "", "", quality]
    text = sensor_text(sensor, rms_digits=3)
    rms = f"{text.rms} {sensor.unit or ''}"
    return [name, sensor.kind, "yes", text.frequency, rms, text.size, text.h2_h1, quality]


def _pairs_to_list(result: Result) -> list[PairResult]:
    if len(result.pairs) <= _MOST_PAIRS:
        return list(result.pairs)
    mapped = {(scalp_map.emg, electrode) for scalp_map in result.maps for electrode in scalp_map.coherency}
    return [pair for pair in result.pairs if (pair.a, pair.b) not in mapped]


def _pair_row(pair: PairResult) -> list[str]:
    if pair.coherency is None:
        return [pair_text(pair), "", "", "", "", f"withheld: {pair.withheld}", ""]
    phase = f"{pair.phase_rad:+.2f} rad" if pair.significant else ""
    return [
        pair_text(pair),
        f"{pair.frequency_hz:.2f} Hz",
        f"{pair.coherency:.2f}",
        f"{pair.threshold:.2f}",
        phase,
        verdict_text(pair),
        chance_text(pair.p_value),
    ]


def _print_eeg(result: Result) -> None:
    eeg = result.eeg
    if eeg:
        print_line(f"EEG: {reference_text(eeg)}; {eeg.located} electrodes located. {eeg.no_map or ''}")
    for scalp_map in result.maps:
        finding = map_sentence(scalp_map, result.sensors[scalp_map.emg].side)
        print_line(f"Map of {scalp_map.emg} at {scalp_map.frequency_hz:.1f} Hz: {finding}")


def _print_graph(graph: GraphResult) -> None:
    print_line()
    print_table(_PAIR_HEADERS, [_pair_row(pair) for pair in graph.partial])
    edges = "; ".join(f"{a} – {b}" for a, b in graph.edges)
    print_line(f"Direct couplings: {edges or 'none found'}.")
    undecided = "; ".join(f"{pair.a} – {pair.b}" for pair in graph.partial if pair.significant is None)
    if undecided:
        print_line(f"Cannot be told: {undecided}.")


def _print_flatness(result: Result) -> None:
    for name, sensor in result.sensors.items():
        if sensor.flat_spectrum is not None:
            verdict = "is flat" if sensor.flat_spectrum else "is not flat"
            print_line(f"The spectrum of {name} {verdict} ({chance_text(sensor.flat_spectrum_p)}).")


def _print_fits(result: Result) -> None:
    has_few_pairs = len(result.pairs) <= _FEW_PAIRS
    for pair in result.pairs:
        if pair.fit and (pair.fit.model or pair.significant or has_few_pairs):
            print_paragraph(f"{pair.a}, {pair.b}: {' '.join(fit_sentences(pair.fit))}")
