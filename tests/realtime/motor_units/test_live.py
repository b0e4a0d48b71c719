import numpy as np
import pytest

from acquire.events import Chunk, Jump, Notice, Opened, Status
from realtime.motor_units import live
from realtime.settings import Settings
from tests.realtime.motor_units.spikes import calibration, emg_with
from tests.support import stream

GRID = stream("grid", 1000, *(f"emg{number}" for number in range(17)))
IMU = stream("imu", 100, "acc")
IMU_CHUNK = Chunk(IMU, np.zeros(1), np.zeros((1, 1)))


@pytest.fixture(autouse=True)
def calibrated_on(monkeypatch):
    """Puts a known calibration in place of the search, which takes seconds, and lists the EMG that it is run on."""
    calls = []

    def calibrate(emg, rate_hz, progress):
        calls.append(emg)
        progress(0.5)
        return calibration()

    monkeypatch.setattr(live, "calibrate", calibrate)
    return calls


def chunk(start_s, emg):
    return Chunk(GRID, start_s + np.arange(len(emg)) / 1000, emg, offset_s=100.0)


def follow(drive, *events):
    return [derived for event in events for derived in drive.follow(event)]


def calibrated_drive(least_pnr_db=20):
    drive = live.LiveDrive(Settings(least_pnr_db=least_pnr_db), waits=True)
    assert follow(drive, Opened(IMU), Opened(GRID), chunk(0, np.zeros((30_000, 17)))) == []
    return drive


def test_it_calibrates_on_the_first_30_seconds(calibrated_on):
    drive = live.LiveDrive(Settings(), waits=True)
    follow(drive, Opened(GRID), chunk(0, np.zeros((20_000, 17))), Status(GRID, "stalled"), Jump(0))
    assert (drive.status, calibrated_on) == ("Gathering EMG to calibrate on: 20 of 30 s.", [])
    follow(drive, chunk(20, np.ones((20_000, 17))))
    assert drive.status == "Calibrating: 50%."
    assert [(emg.shape, emg[:, 0].sum()) for emg in calibrated_on] == [((30_000, 17), 10_000)]


def test_the_drive_counts_discharges_per_second_at_their_own_times():
    drive = calibrated_drive()
    emg = emg_with([100, 195], [100], 400)
    opened, *chunks = follow(drive, chunk(30, emg[:5]), IMU_CHUNK, chunk(30.005, emg[5:200]), chunk(30.2, emg[200:]))
    assert opened.stream.channels[0].motor_units == 1
    assert (drive.status, drive.pnr_db) == ("2 motor units of 20 dB or more", [30, 22])

    times = np.concatenate([each.stamps + each.offset_s for each in chunks])
    rates = np.concatenate([each.data[:, 0] for each in chunks])
    np.testing.assert_allclose(times, 130 + np.arange(389) / 1000, atol=1e-9, rtol=0)
    assert {int(index): rates[index] for index in np.flatnonzero(rates)} == {100: 2000, 195: 1000}
    np.testing.assert_allclose(drive.raster, [(130.1, 0), (130.1, 1), (130.195, 0)])
    assert drive.newest_s == pytest.approx(130.388)


def test_motor_units_under_the_least_ratio_are_left_out():
    drive = calibrated_drive(least_pnr_db=26)
    _, decoded = follow(drive, chunk(30, emg_with([100], [200], 400)))
    assert np.flatnonzero(decoded.data).tolist() == [100]


def test_the_drive_shares_the_state_of_its_grid_and_opens_again_after_a_jump():
    drive = calibrated_drive()
    opened, _ = follow(drive, chunk(30, emg_with([100], [], 400)))
    assert follow(drive, Status(IMU, "ended"), Status(GRID, "stalled")) == [Status(opened.stream, "stalled")]
    reopened, decoded = follow(drive, Jump(5), chunk(5, emg_with([], [], 400)))
    assert (type(reopened), decoded.start_s, list(drive.raster)) == (Opened, 105, [])


def test_a_failed_calibration_is_told_once():
    drive = calibrated_drive(least_pnr_db=40)
    text = (
        "There is no neural drive. No motor unit reaches 40 dB; the best has 30. Improve the contact, or lower --pnr."
    )
    assert follow(drive, chunk(30, np.zeros((9, 17))), chunk(31, np.zeros((9, 17)))) == [Notice(text)]
    assert drive.status == text


def test_the_lack_of_a_grid_is_told_once():
    (notice,) = follow(live.LiveDrive(Settings()), Opened(IMU), IMU_CHUNK, IMU_CHUNK)
    assert notice.text.startswith("There is no neural drive unless a grid appears. Decomposition needs 16 or more")
