"""The JSON keys, CSV columns and LSL streams of 0.1.0. Whatever a later release adds comes after all of these."""

import csv
import json

import numpy as np
import pytest

import tremorscope
from tests.support import lines, running

RESULT = "schema file condition start_s stop_s sensors pairs streams warnings simulated eeg maps graph"
SENSOR = """kind unit side quality tremor frequency_hz frequency_ci_hz rms displacement_mm displacement_rms_mm
    rotation_deg half_width_power stability_index h2_h1 h2_h1_ci h2_h1_cut_off motor_units flat_spectrum
    flat_spectrum_p withheld"""
PAIR = """a b given frequency_hz coherency coherency_ci coherence threshold significant dof segments phase_rad
    phase_ci_rad at_tremor withheld"""
FIT = """model resonance_hz resonance_ci_hz relaxation_s relaxation_ci_s delay_s delay_ci_s chi2 chi2_dof chi2_p
    frequencies declined reflex reflex_p apparent_resonance_hz drive_density gain noise_density_a noise_density_b
    coherency_limit correlation_peak correlation_bound cross_talk cross_talk_significant"""
STREAM = "state samples lost rate_hz faults"
EEG = "reference located left_out no_map"
MAP = "emg harmonic frequency_hz coherency threshold significant maximum maximum_side"
GRAPH = "sensors ordinary partial edges"

INFO = "streams markers duration_s simulated warnings"
INFO_STREAM = "name rate_hz samples channels"
INFO_CHANNEL = "name kind unit side"
INFO_MARKER = "time_s text duration_s"

FORCE = """schema target unit trials frequency_hz force_rms force_noise_rms force_peak displacement_rms_mm emg emg_unit
    emg_rms emg_noise_rms emg_peak emg_hidden_rms coherency threshold significant"""

DECOMPOSED = "schema rate_hz units drive bad_channels action_potential"
UNIT = "discharges pnr_db in_drive"
DRIVE = """units frequency_hz h2_h1 h2_h1_ci burst_duration interval_cv predicted_h2_h1 predicted_h2_h1_with_continuous
    one_oscillator_is_enough action_potential_gain cut_off"""

COLUMNS = """schema file condition start_s stop_s row sensor kind unit side quality tremor frequency_hz frequency_low_hz
    frequency_high_hz rms displacement_mm displacement_rms_mm rotation_deg half_width_power stability_index h2_h1
    h2_h1_low h2_h1_high h2_h1_cut_off motor_units flat_spectrum flat_spectrum_p withheld a b given coherency
    coherency_low coherency_high coherence threshold significant dof segments phase_rad phase_low_rad phase_high_rad
    at_tremor"""
COLUMNS_WITH_FIT = f"""{COLUMNS} fit_model fit_resonance_hz fit_resonance_low_hz fit_resonance_high_hz fit_relaxation_s
    fit_relaxation_low_s fit_relaxation_high_s fit_delay_s fit_delay_low_s fit_delay_high_s fit_chi2 fit_chi2_dof
    fit_chi2_p fit_frequencies fit_declined fit_reflex fit_reflex_p fit_apparent_resonance_hz fit_drive_density fit_gain
    fit_noise_density_a fit_noise_density_b fit_coherency_limit fit_correlation_peak fit_correlation_bound
    fit_cross_talk fit_cross_talk_significant"""
SPECTRA = """schema row sensor unit frequency_hz density density_low density_high a b coherency phase_rad dof threshold
    coherency_low coherency_high phase_error_rad phase_dof"""
EXPORTED = (
    "time_s,left_acc_x (m/s^2),left_acc_y (m/s^2),left_acc_z (m/s^2),left_gyro_x (deg/s),left_gyro_y (deg/s),"
    "left_gyro_z (deg/s),right_acc_x (m/s^2),right_acc_y (m/s^2),right_acc_z (m/s^2),right_gyro_x (deg/s),"
    "right_gyro_y (deg/s),right_gyro_z (deg/s),left_extensor (uV),left_flexor (uV),right_extensor (uV),"
    "right_flexor (uV),C3 (uV),right_C4 (mV),marker"
)

# What `demo parkinson --publish --track right_acc` offers.
SENSOR_UNITS = {
    "left_acc": "m/s^2",
    "left_gyro": "deg/s",
    "right_acc": "m/s^2",
    "right_gyro": "deg/s",
    **dict.fromkeys(("left_extensor", "left_flexor", "right_extensor", "right_flexor", "C3", "Cz", "C4"), "uV"),
}
PAIRS = """left_extensor,left_acc left_extensor,left_gyro left_flexor,left_acc left_flexor,left_gyro
    right_extensor,right_acc right_extensor,right_gyro right_flexor,right_acc right_flexor,right_gyro
    left_extensor,left_flexor right_extensor,right_flexor
    left_acc,right_acc left_gyro,right_gyro left_extensor,right_extensor left_flexor,right_flexor
    left_extensor,C3 left_extensor,Cz left_extensor,C4 left_flexor,C3 left_flexor,Cz left_flexor,C4
    right_extensor,C3 right_extensor,Cz right_extensor,C4 right_flexor,C3 right_flexor,Cz right_flexor,C4"""
READOUTS = [
    (f"{sensor}.{key}", unit)
    for sensor, own_unit in SENSOR_UNITS.items()
    for key, unit in (("tremor", ""), ("frequency_hz", "Hz"), ("rms", own_unit), ("h2_h1", ""))
] + [
    (f"{pair}.{key}", unit)
    for pair in PAIRS.split()
    for key, unit in (("coherency", ""), ("significant", ""), ("phase_rad", "rad"))
]
TRACKER = [("amplitude", "m/s^2"), ("frequency_hz", "Hz"), ("phase_rad", "rad"), ("valid", "")]
OUTLETS = {  # type, rate, format and channels
    "tremorscope-events": ("Markers", 0, "cf_string", []),
    "tremorscope-tracker": ("derived", 100, "cf_float32", TRACKER),
    "tremorscope-readouts": ("derived", 4, "cf_float32", READOUTS),
}


def assert_begin_with(released, *found):
    assert found, "there is nothing to compare"
    for names in found:
        assert list(names)[: len(released.split())] == released.split()


def assert_has_released_keys(result, pair=PAIR):
    assert result["schema"] == 1
    assert_begin_with(RESULT, result)
    assert_begin_with(SENSOR, *result["sensors"].values())
    assert_begin_with(pair, *result["pairs"])
    assert_begin_with(STREAM, *result["streams"].values())
    assert_begin_with(EEG, result["eeg"])
    assert_begin_with(MAP, *result["maps"])
    assert_begin_with(GRAPH, result["graph"])
    assert_begin_with(f"{PAIR} fit", *result["graph"]["ordinary"], *result["graph"]["partial"])


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_analyze_gives_the_released_keys_and_columns(command, stored, tmp_path):
    outputs = ["--json", "--csv", "a.csv", "--spectra", "spectra.csv"]
    (result,) = lines(command("analyze", stored / "recording.xdf", *outputs, cwd=tmp_path).stdout)
    assert_has_released_keys(result)
    for name, columns in (("a.csv", COLUMNS), ("spectra.csv", SPECTRA)):
        rows = rows_of(tmp_path / name)
        assert_begin_with(columns, rows[0])
        assert {(row["schema"], row["row"]) for row in rows} >= {("1", "sensor"), ("1", "pair")}


def test_analyze_with_fits_gives_the_released_keys_and_columns(command, stored, tmp_path):
    done = command("analyze", stored / "recording.xdf", "--fit", "--json", "--csv", tmp_path / "a.csv")
    (result,) = lines(done.stdout)
    assert_has_released_keys(result, pair=f"{PAIR} fit")
    assert_begin_with(FIT, *(pair["fit"] for pair in result["pairs"]))
    assert_begin_with(COLUMNS_WITH_FIT, rows_of(tmp_path / "a.csv")[0])


def test_a_live_result_has_the_released_keys(command, stored):
    done = command("replay", stored / "recording.xdf", "--speed", "max", "--duration", 8, "--jsonl", "-")
    results = lines(done.stdout)
    assert_begin_with(RESULT, *results)
    assert_has_released_keys(results[-1])


def test_python_gives_the_released_keys_and_columns(stored):
    result = tremorscope.analyze(stored / "recording.xdf")
    assert_has_released_keys(result.to_dict())
    assert_has_released_keys(json.loads(result.to_json()))
    assert_begin_with(COLUMNS, tremorscope.to_dataframe(result).columns)
    fitted = tremorscope.analyze_by_marker(stored / "examination.xdf", fit=True)
    assert_begin_with(COLUMNS_WITH_FIT, tremorscope.to_dataframe(fitted).columns)


def test_info_gives_the_released_keys(command, stored):
    (described,) = lines(command("info", stored / "recording.xdf", "--json").stdout)
    assert described == tremorscope.info(stored / "recording.xdf")
    assert_begin_with(INFO, described)
    assert_begin_with(INFO_STREAM, *described["streams"])
    assert_begin_with(INFO_CHANNEL, *described["streams"][0]["channels"])
    assert_begin_with(INFO_MARKER, *described["markers"])


def test_force_gives_the_released_keys_and_columns(command, stored, tmp_path):
    (level,) = lines(command("force", stored / "examination.xdf", "--json", "--csv", tmp_path / "a.csv").stdout)
    assert_begin_with(FORCE, level, *rows_of(tmp_path / "a.csv"))
    assert (level["schema"], level["target"], level["unit"], level["trials"]) == (1, 40, "N", 1)


def test_decompose_gives_the_released_keys_and_reads_them_again(command, tmp_path):
    rng, bursts = np.random.default_rng(0), np.arange(1, 100) * 400
    trains = [(bursts + rng.integers(-40, 40, len(bursts))).tolist() for _ in range(3)]
    units = [{"discharges": train, "pnr_db": 30.0, "in_drive": True} for train in trains]
    (tmp_path / "a.json").write_text(json.dumps({"schema": 1, "rate_hz": 2000.0, "units": units}))
    (found,) = lines(command("decompose", tmp_path / "a.json").stdout)
    assert_begin_with(DECOMPOSED, found)
    assert_begin_with(UNIT, *found["units"])
    assert_begin_with(DRIVE, found["drive"])
    assert [(unit["discharges"], unit["pnr_db"]) for unit in found["units"]] == [(train, 30) for train in trains]
    assert (found["schema"], found["drive"]["frequency_hz"]) == (1, pytest.approx(5, abs=0.3))


def test_export_gives_the_released_columns(command, stored, tmp_path):
    command("export", stored / "recording.xdf", "--out", tmp_path / "a.csv")
    released = EXPORTED.split(",")
    assert list(rows_of(tmp_path / "a.csv")[0])[: len(released)] == released


def channels_of(info):
    found, channel = [], info.desc().child("channels").child("channel")
    while not channel.empty():
        found.append((channel.child_value("label"), channel.child_value("unit")))
        channel = channel.next_sibling("channel")
    return found


def test_the_published_streams_begin_with_the_released_channels(lsl):
    with running("demo", "parkinson", "--seed", 0, "--headless", "--publish", "--track", "right_acc"):
        inlets = {}
        for name, (kind, rate_hz, form, channels) in OUTLETS.items():
            (found,) = lsl.resolve_byprop("name", name, timeout=30)
            inlets[name] = lsl.StreamInlet(found)
            inlets[name].open_stream(10)
            info = inlets[name].info(10)
            assert (info.source_id(), info.type(), info.nominal_srate()) == (name, kind, rate_hz)
            assert info.channel_format() == getattr(lsl, form)
            assert channels_of(info)[: len(channels)] == channels

        (text,), _ = inlets["tremorscope-events"].pull_sample(30)
        assert text in [f"tremor_onset {sensor}" for sensor in SENSOR_UNITS]

        # The values must stand where the labels say.
        for name, verdict, frequency in (
            ("tremorscope-tracker", "valid", "frequency_hz"),
            ("tremorscope-readouts", "right_acc.tremor", "right_acc.frequency_hz"),
        ):
            labels = [label for label, _ in OUTLETS[name][3]]
            rows = (dict(zip(labels, inlets[name].pull_sample(10)[0], strict=False)) for _ in range(3000))
            assert any(row[verdict] == 1 and abs(row[frequency] - 5.2) < 0.5 for row in rows)
