import numpy as np
import pytest

from acquire.events import Chunk, Opened
from tests.support import raw_emg, run_engine, sine, stream

NUMBERS = np.arange(12_000)


@pytest.mark.parametrize("wrap", [16, 2**16])
@pytest.mark.parametrize("pieces", [1, 333])
def test_a_counter_shows_losses_that_batched_stamps_hide_and_is_no_sensor(wrap, pieces):
    kept = NUMBERS[~np.isin(NUMBERS % 500, [250, 251, 252])]
    emg = raw_emg(np.random.default_rng(0), sine(NUMBERS / 1000), 1000)
    source = stream("plux", 1000, "nSeq", "emg")
    stamps = (kept // 50 * 50 + 49) / 1000
    rows = np.column_stack([kept % wrap, emg[kept]])
    parts = np.array_split(np.arange(len(kept)), pieces)
    result = run_engine([Opened(source), *(Chunk(source, stamps[part], rows[part]) for part in parts)], every=False)
    assert list(result.sensors) == ["emg"]
    assert result.streams["plux"].lost == 72
    assert result.sensors["emg"].frequency_hz == pytest.approx(5.3, abs=0.05)


def test_a_counter_that_steps_by_two_shows_no_loss():
    source = stream("s", 100, "counter", "acc")
    times = NUMBERS[:800] / 100
    rows = np.column_stack([2 * NUMBERS[:800], sine(times)])
    assert run_engine([Opened(source), Chunk(source, times, rows)], every=False).streams["s"].lost == 0
