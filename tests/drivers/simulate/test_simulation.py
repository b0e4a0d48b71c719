from itertools import count

import numpy as np
import pytest

from drivers.simulate.simulation import Simulation, simulated_stream
from tests.support import samples_of


class Staircase(Simulation):
    """Each block holds its own number, at 10 Hz and at 100 Hz."""

    def __init__(self, duration_s, seed=None):
        streams = tuple(simulated_stream(f"at{rate_hz}", "IMU", rate_hz, {"acc": "g"}) for rate_hz in (10, 100))
        super().__init__("stairs", streams, seed, duration_s)

    def blocks(self):
        for number in count():
            yield np.full((5, 1), number), np.full((50, 1), number)


@pytest.mark.parametrize(("duration_s", "counts"), [(1.0, [10, 100]), (1.1, [11, 110]), (0.555, [6, 56])])
def test_a_simulation_has_the_samples_before_its_end_and_says_how_many(duration_s, counts):
    simulation = Staircase(duration_s)
    assert list(simulation.sample_counts.values()) == counts
    assert [len(times) for times, _ in samples_of(simulation).values()] == counts


def test_the_blocks_follow_each_other_in_time():
    (times, data), _ = samples_of(Staircase(0.7)).values()
    assert times == pytest.approx([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    assert (data.dtype, list(data[:, 0])) == (np.float32, [0, 0, 0, 0, 0, 1, 1])


def test_a_seed_is_drawn_only_if_there_is_none():
    assert Staircase(np.inf, seed=0).seed == 0
    assert len({Staircase(np.inf).seed for _ in range(3)}) > 1
