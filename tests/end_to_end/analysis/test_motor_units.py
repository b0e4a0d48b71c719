"""Decomposition of real and simulated grids, offline and live."""

import json

import numpy as np
import pytest

from benchmarks.validation import motor
from drivers.export import write_recording
from drivers.simulate.catalogue import open_simulation
from drivers.simulate.emg_grid import SimulatedGrid
from realtime.motor_units.detector import MotorUnitDetector, calibrate
from tests.support import cli, lines, refusal, samples_of, sine
from tremormath.emg.spike_trains import agreement
from tremorscope import Settings, analyze


def test_four_of_the_five_reference_units_are_found_from_the_emg_alone(data, tmp_path):
    outputs = ["--out", tmp_path / "a.json", "--figure", tmp_path / "a.png"]
    cli("decompose", data / "hd-emg" / "otb_testfile.mat", *outputs, check=True)
    found = json.loads((tmp_path / "a.json").read_text())
    found_trains = [np.array(motor_unit["discharges"]) for motor_unit in found["units"]]

    def best_agreement(reference):
        return max(agreement(train, np.array(reference), 1, 60) for train in found_trains)

    references = json.loads((data / "hd-emg" / "reference_discharges.json").read_text()).values()
    assert sum(best_agreement(reference) >= 0.9 for reference in references) >= 4
    assert (found["rate_hz"], found["drive"]["frequency_hz"], found["drive"]["cut_off"]) == (2048, None, None)


def test_emg_and_force_of_that_file_are_coherent_near_13_hz(data):
    settings = Settings(segment_s=1, pairs=[("emg_mean", "force")])
    (pair,) = analyze(data / "hd-emg" / "otb_testfile.mat", settings=settings, start_s=7, stop_s=26).pairs
    assert pair.significant is True
    assert pair.frequency_hz == pytest.approx(13, abs=0.5)
    assert pair.coherency == pytest.approx(0.83, abs=0.05)


def test_a_simulated_grid_gives_the_true_drive_also_after_the_calibration():
    found = motor.simulated_grid(np.random.default_rng(0), 1, "long")
    assert found["H2/H1 error ~"][0] < 0.05
    assert np.median(found["agreement afterwards ~"]) > 0.95


def test_bad_and_copied_channels_are_left_out_and_the_chunking_does_not_matter():
    simulation = SimulatedGrid("short", seed=1, duration_s=8)
    _, grid_stream, _ = simulation.streams
    _, samples = samples_of(simulation)[grid_stream]
    emg = samples[:, :32].astype(float)
    emg[:, 3] = 0
    emg[:, 5] = emg[:, 4]
    emg[:, 7] = np.nan
    emg[:, 9] = np.random.default_rng(0).normal(0, 3000, len(emg))
    calibration = calibrate(emg, 2048)
    assert set(range(32)) - set(calibration.good_channels) == {3, 5, 7, 9}

    def detect(chunk_count):
        detector = MotorUnitDetector(calibration, calibration.motor_units)
        return np.concatenate([detector.push(chunk) for chunk in np.array_split(emg, chunk_count)])

    fired = detect(1)
    np.testing.assert_array_equal(fired, detect(777))
    assert agreement(np.flatnonzero(fired[:, 0]), calibration.motor_units[0].discharges, 0, 0) > 0.95


def test_live_the_drive_is_a_sensor_like_any_other(opengl, tmp_path):
    options = ["--seed", 0, "--speed", "max", "--duration", 45, "--hop", 1, "--pair", "drive,wrist_gyro"]
    done = cli("demo", "hd-emg", *options, "--jsonl", "-", "--screenshot", tmp_path / "a.png")
    first, *_, last = lines(done.stdout)
    assert "drive" not in first["sensors"]
    drive = last["sensors"]["drive"]
    truth = last["sensors"]["true_drive"]
    assert drive["h2_h1"] == pytest.approx(truth["h2_h1"], abs=0.07)
    assert (drive["h2_h1_cut_off"], truth["h2_h1_cut_off"]) == (0.09, None)
    assert last["pairs"][0]["significant"] is True


def test_analyze_adds_the_drive_on_request(tmp_path):
    write_recording(open_simulation("hd-emg,seed=0,bursts=long", 12), tmp_path / "a.bdf")
    result = analyze(tmp_path / "a.bdf", settings=Settings(decompose=True, pairs=[("drive", "true_drive")]))
    assert (result.pairs[0].coherency, result.pairs[0].phase_rad) == pytest.approx((1, 0), abs=0.1)


@pytest.mark.parametrize(
    ("ratios_db", "cut_off"), [((None, None, None), None), ((30, 30, 25), None), ((30, 30, 26), 0.09)]
)
def test_trains_from_elsewhere_and_the_cut_off_only_for_three_good_units(tmp_path, ratios_db, cut_off):
    trains = SimulatedGrid("short", seed=0, duration_s=30).discharges(30)
    motor_units = [
        {"discharges": train.tolist(), "pnr_db": pnr_db} for train, pnr_db in zip(trains, ratios_db, strict=False)
    ]
    (tmp_path / "a.json").write_text(json.dumps({"units": motor_units}))
    drive = json.loads(cli("decompose", tmp_path / "a.json", "--rate", 2048).stdout)["drive"]
    assert drive["frequency_hz"] == pytest.approx(5.2, abs=0.05)
    assert drive["cut_off"] == cut_off
    assert "--rate" in refusal(cli("decompose", tmp_path / "a.json"))


@pytest.mark.parametrize(
    ("channels", "rate_hz", "message"),
    [(4, 2048, "16 or more"), (20, 500, "1000 Hz or more"), (20, 2048, "No motor unit")],
)
def test_too_few_channels_too_low_a_rate_or_no_unit_is_no_empty_success(tmp_path, channels, rate_hz, message):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).standard_normal((10 * rate_hz, channels)))
    done = cli("decompose", tmp_path / "a.npy", "--rate", rate_hz, "--channel", "*=emg", "--out", tmp_path / "a.json")
    assert message in refusal(done)
    assert not (tmp_path / "a.json").exists()


def test_the_wrist_is_the_difference_of_two_gyroscopes_at_any_rates():
    """Both share a movement at 7 Hz, in different units. Only the first has the tremor of 5.3 Hz."""
    fast_s = np.arange(4000) / 200
    slow_s = np.arange(2000) / 100
    arrays = {
        "gyro_a (deg/s)": 50 * sine(fast_s, 7) + 10 * sine(fast_s, 5.3),
        "gyro_b (rad/s)": np.radians(50) * sine(slow_s, 7),
    }
    rates_hz = {"gyro_a (deg/s)": 200, "gyro_b (rad/s)": 100}
    wrist = analyze(arrays, rate_hz=rates_hz, settings=Settings(wrists=[("gyro_a", "gyro_b")])).sensors["wrist_gyro"]
    assert wrist.frequency_hz == pytest.approx(5.3, abs=0.01)
    assert wrist.rms == pytest.approx(7.07, abs=0.05)
    assert wrist.quality == "ok"
