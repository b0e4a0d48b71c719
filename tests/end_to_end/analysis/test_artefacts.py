"""Each artefact of a bedside, from a file or a simulation to the verdicts and the warnings."""

import numpy as np
import pytest

import tremorscope
from benchmarks.validation import artefacts
from benchmarks.validation.artefacts import muscle, rhythm
from drivers.simulate.artefacts import ARTEFACTS
from drivers.simulate.catalogue import open_simulation
from tests.drivers.files.xdf import building
from tests.support import cli, write_table
from tremorscope import Settings, TremorscopeError, analyze
from tremorscope.analysis.recording import analyze_recording

TIMES = np.arange(2000) / 100
FAST = np.arange(20_000) / 1000


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def hand(rng):
    """A tremor of 5 Hz with an RMS of 0.707 m/s², which is 2.0 mm."""
    axes = np.outer(rhythm(rng, TIMES, 5), [1, 0, 0]) + [0, 0, 9.81] + 0.02 * rng.standard_normal((2000, 3))
    return {f"acc_{axis} (m/s^2)": values for axis, values in zip("xyz", axes.T, strict=True)}


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("name", artefacts.KINDS)
def test_no_kind_gives_a_silent_false_verdict_or_misreads_a_tremor_silently(name, rng):
    found = artefacts.under_artefact(rng, 3, name)
    assert not any(found["silently"] + found["misread silently"])


@pytest.mark.parametrize("name", artefacts.CLEAN)
def test_clean_signals_are_not_flagged(name, rng):
    assert not any(artefacts.crying_wolf(rng, 6, name)["flagged"])


def test_under_pulses_ten_times_the_emg_its_coherency_with_the_hand_stays_above_0_85(rng):
    assert all(artefacts.coherency_under_pulses(rng, 3, of_rms=True)["above 0.85"])


@pytest.mark.parametrize("name", ARTEFACTS)
def test_each_artefact_of_the_simulator_is_named_with_a_warning(name):
    patient = open_simulation(f"parkinson,seed=1,artefact={name}", 8)
    result = analyze_recording(patient, Settings(channels=["C?=ignore"]), file=None)
    found = {artefact for sensor in result.sensors.values() for artefact in sensor.artefacts}
    assert {"mains": "mains alias"}.get(name, name) in found
    assert result.warnings


def test_filled_samples_count_as_lost(hand):
    is_kept = np.arange(2000) % 100 != 50
    result = analyze({name: values * is_kept for name, values in hand.items()}, rate_hz=100)
    (stream,) = result.streams.values()
    assert (stream.lost, result.sensors["acc"].quality) == (20, "dropouts")
    assert result.sensors["acc"].rms == pytest.approx(0.707, rel=0.02)


def test_a_muscle_that_is_relaxed_at_first_under_a_heartbeat_is_read_as_raw_emg(rng):
    drive = rhythm(rng, FAST, 5)
    emg = np.where(FAST < 3, 0.1, 1) * muscle(rng, 0.9 * drive, 1000) + artefacts.heartbeats(rng, FAST, 60)
    result = analyze({"emg (uV)": emg, "acc": drive + 0.02 * rng.standard_normal(20_000)}, rate_hz=1000)
    assert (result.sensors["emg"].kind, result.pairs[0].significant) == ("emg", True)


def test_folded_mains_is_named_with_its_frequency_and_a_tremor_beside_it_is_read(rng):
    times_s = np.arange(2500) / 125
    hum = 40 + 3 * rng.standard_normal(2500) + 10 * np.abs(np.sin(2 * np.pi * 60.02 * times_s))
    result = analyze({"hum_envelope": hum, "both_envelope": hum + 15 * rhythm(rng, times_s, 8)}, rate_hz=125)
    assert (result.sensors["hum_envelope"].tremor, result.pairs[0].significant) == (None, None)
    assert [round(peak.frequency_hz) for peak in result.sensors["both_envelope"].peaks] == [8]
    assert "folds the mains (120 Hz) to 4.96 Hz" in said(result)


def test_a_slow_sensor_that_is_read_too_often_has_its_true_rate_and_limit_stated(hand):
    result = analyze({name: np.repeat(values[::8], 8) for name, values in hand.items()}, rate_hz=100)
    assert "the true rate is 12.5 Hz; it cannot show anything above 6.25 Hz" in said(result)
    assert result.sensors["acc"].tremor is None
    assert "the most that its rate can show" in result.sensors["acc"].withheld


@pytest.mark.parametrize(("factor", "unit"), [(1, "g"), (1 / 9.81, "m/s^2")])
def test_a_unit_that_gravity_contradicts_gives_no_millimetres(hand, factor, unit):
    result = analyze({name.replace("m/s^2", unit): factor * values for name, values in hand.items()}, rate_hz=100)
    sensor = result.sensors["acc"]
    assert (sensor.tremor, sensor.displacement_mm, sensor.active_displacement_mm) == (True, None, None)
    assert sensor.above_normal is None
    assert "gravity contradicts the unit" in said(result)


def test_an_unnamed_channel_that_looks_like_raw_emg_is_not_said_to_have_no_tremor(rng):
    result = analyze({"ch1": muscle(rng, 0.9 * rhythm(rng, FAST, 5), 1000)}, rate_hz=1000)
    assert (result.sensors["ch1"].tremor, result.sensors["ch1"].artefacts) == (None, ("role",))
    assert "--channel 'ch1=emg'" in said(result)


def test_a_counter_shows_the_losses_of_a_table_that_has_only_a_rate(hand, tmp_path):
    is_kept = np.arange(2000) % 10 != 5
    columns = {name: values[is_kept] for name, values in {"counter": np.arange(2000) % 256, **hand}.items()}
    result = analyze(write_table(tmp_path / "a.csv", columns), rate_hz=100)
    assert result.streams["a"].lost == 200
    assert result.sensors["acc"].frequency_hz == pytest.approx(5, abs=0.1)


def test_times_that_a_spreadsheet_has_rounded_ask_for_the_rate(hand, tmp_path):
    path = write_table(tmp_path / "a.csv", {"timestamp": np.round((1.7e9 + 43 + TIMES) * 1000, -4), **hand})
    with pytest.raises(TremorscopeError, match=r"rounded too coarsely.*--rate"):
        analyze(path)
    assert analyze(path, rate_hz=100).sensors["acc"].frequency_hz == pytest.approx(5, abs=0.1)


def test_stamps_of_zero_make_no_gaps(hand, tmp_path):
    times_ms = (200_000 + 1000 * TIMES) * ~np.isin(np.arange(2000), (0, 700, 701, 1999))
    result = analyze(write_table(tmp_path / "a.csv", {"time_ms": times_ms, **hand}))
    assert (result.stop_s, result.streams["a"].lost) == (pytest.approx(20), 0)
    assert "far from their neighbours" in said(result)


def test_an_xdf_with_one_stream_in_unix_time_opens_and_names_it(hand, tmp_path):
    counts = np.round(1000 * hand["acc_x (m/s^2)"]).astype(int)
    chunks = [building.file_header()]
    for number, (name, start_s) in enumerate([("left", 500), ("right", 1.7e9)], start=1):
        stamped = list(zip(start_s + TIMES, counts, strict=True))
        chunks.append(building.stream_header(number, name, 100))
        chunks += [building.samples(number, *stamped[first : first + 200]) for first in range(0, 2000, 200)]
    path = tmp_path / "a.xdf"
    path.write_bytes(b"".join(chunks))
    result = analyze(path, settings=Settings(pairs=[("left", "right")]))
    assert (result.stop_s, result.pairs[0].coherency) == pytest.approx((20, 1), abs=0.01)
    assert 'The clock of "right"' in said(result)


def test_samples_lost_in_pairs_are_said_to_be_interpolated_and_a_fast_tremor_keeps_most_of_its_size(rng, tmp_path):
    is_kept = np.arange(2000) % 10 < 8
    path = write_table(tmp_path / "a.csv", {"time": TIMES[is_kept], "acc": rhythm(rng, TIMES, 16)[is_kept]})
    result = analyze(path)
    assert "are interpolated, which makes a fast tremor read smaller" in said(result)
    assert result.sensors["acc"].rms == pytest.approx(0.707, rel=0.1)


def test_the_real_spike2_files_are_clean_and_an_unresolved_resonance_is_declined(data):
    folder = data.parent / "cases" / "real"
    contracting = analyze(folder / "tremor_mvc_ext.smr")
    trembling = analyze(folder / "tremor_postural.smr", settings=Settings(pairs=[("Flex", "Accel")]), fit=True)
    for sensor in [*contracting.sensors.values(), *trembling.sensors.values()]:
        assert (sensor.quality, sensor.artefacts) == ("ok", ())
    fit = trembling.pairs[0].fit
    assert fit.relaxation_s is None
    assert fit.declined


def test_a_band_too_narrow_for_the_fits_gets_a_message_and_the_batch_goes_on(rng, hand, tmp_path):
    columns = {"time": TIMES, "envelope": 40 + rng.standard_normal(2000), **hand}
    paths = [write_table(tmp_path / name, columns) for name in ("a.csv", "b.csv")]
    done = cli("analyze", *paths, "--fit", "--band", 0, 1)
    assert "Traceback" not in done.stderr
    assert "flat EMG spectrum was not made" in done.stderr
    assert "b.csv" in done.stdout


def test_live_and_whole_analyses_name_the_same_artefacts(hand, tmp_path):
    zeroed = {name: values * (np.arange(2000) % 300 != 150) for name, values in hand.items()}
    path = write_table(tmp_path / "a.csv", zeroed)
    *_, live = tremorscope.replay(path, rate_hz=100)
    whole = analyze(path, rate_hz=100)
    assert live.sensors["acc"].artefacts == whole.sensors["acc"].artefacts == ("filled",)
    assert live.streams == whole.streams


@pytest.mark.parametrize("gravity", [1, 9.81])
def test_values_in_g_or_in_metres_that_are_labelled_mg_give_no_millimetres(hand, gravity):
    mislabelled = {label.replace("m/s^2", "mg"): gravity / 9.81 * values for label, values in hand.items()}
    sensor = analyze(mislabelled, rate_hz=100).sensors["acc"]
    assert (sensor.artefacts, sensor.displacement_mm) == (("unit",), None)


@pytest.mark.parametrize(("smoothing", "stride"), [(100, 10), (200, 10), (50, 20)])
def test_a_heartbeat_in_a_smoothed_envelope_is_no_tremor(rng, smoothing, stride):
    raw = muscle(rng, 0 * FAST, 1000) / 5 + artefacts.heartbeats(rng, FAST, 150)
    envelope = np.sqrt(np.convolve(raw**2, np.ones(smoothing) / smoothing, "same"))[::stride]
    sensor = analyze({"envelope (uV)": envelope}, rate_hz=1000 / stride).sensors["envelope"]
    assert (sensor.artefacts, sensor.tremor) == (("heartbeat",), None)


@pytest.mark.parametrize("tremor_hz", [2.3, 3, 5])
def test_the_bursts_of_a_slow_tremor_in_an_envelope_are_no_heartbeat(rng, tremor_hz):
    envelope = 5 + 50 * np.maximum(0, rhythm(rng, TIMES, tremor_hz)) ** 2 + rng.standard_normal(2000)
    sensor = analyze({"envelope (uV)": envelope}, rate_hz=100).sensors["envelope"]
    assert (sensor.artefacts, sensor.tremor) == ((), True)


def test_large_beats_of_two_alternating_shapes_leave_emg_raw_and_make_no_coherence(rng):
    within_pair_s = FAST % 1.6
    narrow = np.exp(-(((within_pair_s - 0.3) / 0.011) ** 2)) + 0.25 * np.exp(-(((within_pair_s - 0.55) / 0.06) ** 2))
    wide = np.interp(within_pair_s, [1.06, 1.1, 1.12, 1.15, 1.2], [0, -1.2, 0, 0.5, 0])
    muscles = {f"emg_{name} (uV)": muscle(rng, 0 * FAST, 1000) / 6 + 600 * (narrow + wide) for name in "ab"}
    result = analyze(muscles, rate_hz=1000)
    assert {(sensor.kind, sensor.artefacts) for sensor in result.sensors.values()} == {("emg", ("heartbeat",))}
    assert not result.pairs[0].significant


@pytest.mark.parametrize("length", [10, 40])
def test_recurring_zeros_in_coarse_emg_are_no_tremor(rng, length):
    counts = np.round(muscle(rng, 0 * FAST, 1000) / 6)
    counts[np.arange(20_000) % 200 < length] = 0
    sensor = analyze({"emg": counts}, rate_hz=1000).sensors["emg"]
    assert (sensor.artefacts, sensor.tremor) == (("filled",), None)


@pytest.mark.parametrize("unit", ["counts", "a.u.", "ADC"])
def test_unnamed_raw_emg_in_counts_is_withheld(rng, unit):
    emg = muscle(rng, 0.8 * rhythm(rng, FAST, 5), 1000)
    assert analyze({f"ch1 ({unit})": emg}, rate_hz=1000).sensors["ch1"].tremor is None
