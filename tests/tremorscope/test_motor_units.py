import json

import numpy as np
import pytest

from benchmarks.validation import motor
from drivers.export import write_recording
from drivers.simulate.catalogue import open_simulation
from drivers.simulate.emg_grid import SimulatedGrid
from realtime.motor_units.detector import UnitDetector, calibrate
from tests.support import cli, lines, refusal, samples_of, sine
from tremormath.emg.spike_trains import agreement
from tremorscope import Settings, analyze


def test_four_of_the_five_reference_units_are_found_from_the_emg_alone(data, tmp_path):
    cli(
        "decompose",
        data / "hd-emg" / "otb_testfile.mat",
        "--out",
        tmp_path / "a.json",
        "--figure",
        tmp_path / "a.png",
        check=True,
    )
    found = json.loads((tmp_path / "a.json").read_text())
    reference = json.loads((data / "hd-emg" / "reference_discharges.json").read_text()).values()
    rates = [
        max(agreement(np.array(unit["discharges"]), np.array(train), 1, 60) for unit in found["units"])
        for train in reference
    ]
    assert sum(rate >= 0.9 for rate in rates) >= 4
    assert (found["rate_hz"], found["drive"]["frequency_hz"], found["drive"]["cut_off"]) == (2048, None, None)


def test_emg_and_force_of_that_file_are_coherent_near_13_hz(data):
    settings = Settings(segment_s=1, pairs=[("emg_mean", "force")])
    (pair,) = analyze(data / "hd-emg" / "otb_testfile.mat", settings=settings, start_s=7, stop_s=26).pairs
    assert (pair.significant, pair.frequency_hz, pair.coherency) == (
        True,
        pytest.approx(13, abs=0.5),
        pytest.approx(0.83, abs=0.05),
    )


def test_a_simulated_grid_gives_the_true_drive_also_after_the_calibration():
    found = motor.simulated_grid(np.random.default_rng(0), 1, "long")
    assert found["H2/H1 error ~"][0] < 0.05
    assert np.median(found["agreement afterwards ~"]) > 0.95


def test_bad_and_copied_channels_are_left_out_and_the_chunking_does_not_matter():
    emg = list(samples_of(SimulatedGrid("short", seed=1, duration_s=8)).values())[1][1][:, :32].astype(float)
    emg[:, 3], emg[:, 5], emg[:, 7], emg[:, 9] = (
        0,
        emg[:, 4],
        np.nan,
        np.random.default_rng(0).normal(0, 3000, len(emg)),
    )
    calibration = calibrate(emg, 2048)
    assert set(range(32)) - set(calibration.good) == {3, 5, 7, 9}
    marks = []
    for parts in (1, 777):
        detector = UnitDetector(calibration, calibration.units)
        marks.append(np.concatenate([detector.push(part) for part in np.array_split(emg, parts)]))
    np.testing.assert_array_equal(*marks)
    assert agreement(np.flatnonzero(marks[0][:, 0]), calibration.units[0].discharges, 0, 0) > 0.95


def test_live_the_drive_is_a_sensor_like_any_other(opengl, tmp_path):
    done = cli(
        "demo",
        "hd-emg",
        "--seed",
        0,
        "--speed",
        "max",
        "--duration",
        45,
        "--jsonl",
        "-",
        "--pair",
        "drive,wrist_gyro",
        "--screenshot",
        tmp_path / "a.png",
    )
    early, *_, result = lines(done.stdout)
    drive, truth = result["sensors"]["drive"], result["sensors"]["true_drive"]
    assert "drive" not in early["sensors"]
    assert drive["h2_h1"] == pytest.approx(truth["h2_h1"], abs=0.07)
    assert (drive["h2_h1_cut_off"], truth["h2_h1_cut_off"], result["pairs"][0]["significant"]) == (0.09, None, True)


def test_analyze_adds_the_drive_on_request(tmp_path):
    write_recording(open_simulation("hd-emg,seed=0,bursts=long", 12), tmp_path / "a.bdf")
    result = analyze(tmp_path / "a.bdf", settings=Settings(decompose=True, pairs=[("drive", "true_drive")]))
    assert (result.pairs[0].coherency, result.pairs[0].phase_rad) == pytest.approx((1, 0), abs=0.1)


@pytest.mark.parametrize(
    ("ratios", "cut_off"), [((None, None, None), None), ((30, 30, 25), None), ((30, 30, 26), 0.09)]
)
def test_trains_from_elsewhere_and_the_cut_off_only_for_three_good_units(tmp_path, ratios, cut_off):
    trains = SimulatedGrid("short", seed=0, duration_s=30).discharges(30)
    units = [{"discharges": train.tolist(), "pnr_db": ratio} for train, ratio in zip(trains, ratios, strict=False)]
    (tmp_path / "a.json").write_text(json.dumps({"units": units}))
    drive = json.loads(cli("decompose", tmp_path / "a.json", "--rate", 2048).stdout)["drive"]
    assert (drive["frequency_hz"], drive["cut_off"]) == (pytest.approx(5.2, abs=0.05), cut_off)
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
    fast, slow = np.arange(4000) / 200, np.arange(2000) / 100
    arrays = {"gyro_a (deg/s)": 50 * sine(fast, 7) + 10 * sine(fast), "gyro_b (rad/s)": np.radians(50) * sine(slow, 7)}
    rates = dict(zip(arrays, (200, 100), strict=True))
    wrist = analyze(arrays, rate_hz=rates, settings=Settings(wrists=[("gyro_a", "gyro_b")])).sensors["wrist_gyro"]
    assert (wrist.frequency_hz, wrist.rms, wrist.quality) == (
        pytest.approx(5.3, abs=0.01),
        pytest.approx(7.07, abs=0.05),
        "ok",
    )
