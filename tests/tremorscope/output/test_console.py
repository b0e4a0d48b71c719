from dataclasses import fields

import pytest

from tests.results import pair, result, still, trembling, unjudged
from tremorscope import EegResult, EpisodeResult, FitResult, GraphResult, MapResult, NowResult, PairResult, PeakResult
from tremorscope.analysis.force import ForceLevel
from tremorscope.output.console.force import print_force
from tremorscope.output.console.info import print_info
from tremorscope.output.console.live import readout_line
from tremorscope.output.console.results import print_result


@pytest.fixture
def printed(capsys):
    """Runs a function, and gives the lines that it printed, with single spaces."""

    def run(function, *arguments):
        function(*arguments)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return run


def test_a_sensor_is_yes_no_or_withheld(printed):
    sensors = {"hand": trembling(), "foot": still(), "head": unjudged()}
    lines = printed(print_result, result(sensors, file="a.xdf", condition="rest", simulated=True))
    assert lines[0] == "a.xdf, rest, 35 to 65 s, simulated"
    assert "hand acc yes 5.20 ± 0.10 Hz 0.707 m/s^2 1.9 mm 0.12 ok" in lines
    assert "foot acc no ok" in lines
    assert "head acc withheld flat" in lines


def test_a_phase_is_printed_only_for_a_coherent_pair(printed):
    pairs = [pair("a", "b"), pair("a", "c", 0.2), PairResult(a="a", b="d", withheld="too few segments")]
    lines = printed(print_result, result({}, pairs))
    assert "a – b 5.20 Hz 0.90 0.40 +1.50 rad coherent p = 0.02" in lines
    assert "a – c 5.20 Hz 0.20 0.40 not coherent p = 0.02" in lines
    assert "a – d withheld: too few segments" in lines


def test_warnings_go_to_standard_error_and_markup_stays_text(capsys):
    print_result(result({"[bold]hand": still()}, warnings=("[red]Look.",)))
    out, err = capsys.readouterr()
    assert "[bold]hand" in out
    assert err == "Warning: [red]Look.\n"


@pytest.mark.parametrize(("electrodes", "listed"), [(39, 40), (40, 1)])
def test_pairs_that_a_map_sums_up_are_left_out_beyond_forty(printed, electrodes, listed):
    coherency = {f"E{number}": 0.2 for number in range(electrodes)}
    scalp_map = MapResult(
        emg="emg",
        harmonic=1,
        frequency_hz=5.2,
        coherency=coherency,
        threshold=coherency,
        significant=(),
        maximum="E0",
        maximum_side="left",
    )
    pairs = [pair("emg", name) for name in (*coherency, "hand")]
    eeg = EegResult(reference="average", located=electrodes)
    lines = printed(print_result, result({"emg": trembling("emg")}, pairs, maps=(scalp_map,), eeg=eeg))
    assert sum(line.startswith("emg – ") for line in lines) == listed
    assert any(line.startswith("Map of emg at 5.2 Hz") for line in lines)
    assert any(f"{electrodes} electrodes located" in line for line in lines)


@pytest.mark.parametrize(("edges", "text"), [((), "none found"), ((("a", "b"), ("b", "c")), "a – b; b – c")])
def test_a_graph_names_its_direct_couplings(printed, edges, text):
    graph = GraphResult(sensors=("a", "b", "c"), ordinary=(), partial=(), edges=edges)
    assert f"Direct couplings: {text}." in printed(print_result, result({}, graph=graph))


def test_flatness_is_stated_only_where_it_was_tested(printed):
    sensors = {
        "a": still("emg", flat_spectrum=True, flat_spectrum_p=0.5),
        "b": still("emg", flat_spectrum=False, flat_spectrum_p=0.01),
        "c": still("emg"),
    }
    sentences = [line.partition(" (")[0] for line in printed(print_result, result(sensors)) if "spectrum" in line]
    assert sentences == ["The spectrum of a is flat", "The spectrum of b is not flat"]


@pytest.mark.parametrize(("pairs", "described"), [(3, 3), (4, 0)])
def test_fits_that_found_nothing_are_described_only_for_a_few_pairs(printed, pairs, described):
    declined = [pair("a", f"b{number}", 0.1, fit=FitResult(declined="no coherence")) for number in range(pairs)]
    assert sum(line.startswith("a, b") for line in printed(print_result, result({}, declined))) == described


def force_level(**changes):
    force = {"target": 80, "unit": "N", "trials": 4, "frequency_hz": 9.5, "force_rms": 1.9, "force_noise_rms": 0.25}
    unknown = {field.name: None for field in fields(ForceLevel)}
    return ForceLevel(**unknown | force | changes)


def test_the_force_table_has_emg_columns_only_with_emg(printed):
    without = printed(print_force, [force_level(force_peak=False)])
    assert "EMG" not in without[0]
    assert without[2] == "80 N 4 9.5 (no peak) 1.9 (0.25)"

    emg = {"emg_rms": 12, "emg_noise_rms": 11, "emg_hidden_rms": 7.5, "coherency": 0.3, "threshold": 0.45}
    lines = printed(print_force, [force_level(force_peak=True, displacement_rms_mm=0.68, emg_unit="uV", **emg)])
    assert "EMG RMS (noise), uV" in lines[0]
    assert lines[2] == "80 N 4 9.5 1.9 (0.25) 0.68 12 (11) no; could hide 7.5 0.30 (0.45)"


def test_info_lists_streams_and_says_how_many_markers_it_left_out(printed):
    channel = {"name": "acc", "kind": "acc", "unit": None, "side": "left"}
    info = {
        "duration_s": 12.5,
        "simulated": True,
        "streams": [
            {"name": "imu", "rate_hz": 104.0, "samples": 1300, "channels": [channel]},
            {"name": "notes", "rate_hz": None, "samples": 43, "channels": []},
        ],
        "markers": [{"time_s": number / 4, "text": "tap"} for number in range(43)],
        "warnings": [],
    }
    lines = printed(print_info, "a.xdf", info)
    assert lines[0] == "a.xdf, 12.5 s, simulated"
    assert {"Stream imu: 104 Hz, 1300 samples", "acc acc unknown left", "Stream notes: markers, 43 samples"} < set(
        lines
    )
    assert lines[-3:] == ["9.750 s tap", "", "… and 3 more markers; --json lists them all."]


def test_the_live_line_leads_with_movement_and_compares_the_sides_by_their_muscles():
    sensors = {
        "C3": trembling("eeg", None),
        "right_emg": trembling("emg"),
        "right_acc": trembling(now=NowResult(tremor=True, frequency_hz=6.04, rms=0.1, displacement_mm=0.2)),
        "left_emg": still("emg", "left"),
        "left_acc": still(side="left", quality="clipping"),
    }
    pairs = [pair("left_acc", "right_acc", 0.8), pair("left_emg", "right_emg", 0.1), pair("right_emg", "right_acc")]
    assert readout_line(result(sensors, pairs)).split(" | ") == [
        " 1:05",
        "right_acc 6.0 Hz 0.20 mm rhythm of normal size, right_emg coherent (0.90)",
        "left_acc no tremor [clipping]",
        "sides not coherent (0.10)",
    ]


def test_the_live_line_never_says_no_tremor_for_a_sensor_that_it_cannot_judge():
    withheld = PairResult(a="hand", b="emg", withheld="the signal is flat")
    line = readout_line(result({"hand": unjudged(), "emg": still("emg")}, [withheld]))
    assert line == " 1:05 | hand no reading [flat], emg withheld"


def test_an_electrode_leads_the_live_line_only_when_there_is_nothing_else():
    assert readout_line(result({"C3": still("eeg", "left"), "C4": still("eeg")})) == " 1:05 | C3 no rhythm"


def test_the_course_is_tabled_and_episodes_are_listed_only_for_a_tremor_that_pauses(printed):
    def with_episodes(time_share, *stretches_s, **measures):
        episodes = [EpisodeResult(start_s=start, stop_s=stop, frequency_hz=5.2, rms=1.4) for start, stop in stretches_s]
        return trembling(time_share=time_share, episodes=tuple(episodes), band_rms=0.8, active_rms=1.4, **measures)

    peaks = tuple(PeakResult(frequency_hz=hz, frequency_ci_hz=(hz, hz), rms=1) for hz in (5.2, 9.5))
    sizes = {"active_displacement_mm": 3.7, "largest_displacement_mm": 4.1, "above_normal": True, "peaks": peaks}
    sensors = {
        "hand": with_episodes(0.25, (40, 42.5), (50, 55), **sizes),
        "emg": with_episodes(1.0, (35, 65), kind="emg"),
        "foot": still(unit="m/s^2", time_share=0.0, episodes=(), band_rms=2.0),
    }
    lines = printed(print_result, result(sensors))
    assert "hand tremor above normal size 25% 3.7 mm 4.1 mm 0.800 m/s^2 9.5 Hz" in lines
    assert "emg tremor 100% 1.40 uV 0.800 uV" in lines
    assert "foot movement, no rhythm 0% 2.00 m/s^2" in lines
    assert [line for line in lines if " s 5.20 Hz" in line] == [
        "hand 40.0 s 42.5 s 5.20 Hz 1.40 m/s^2",
        "hand 50.0 s 55.0 s 5.20 Hz 1.40 m/s^2",
    ]


def test_an_eeg_rhythm_is_never_worded_as_tremor(printed):
    alpha = result({"O1": trembling("eeg", None)})
    assert "tremor" not in " ".join(printed(print_result, alpha)) + readout_line(alpha)
