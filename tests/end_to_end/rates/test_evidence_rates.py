"""The level of the test of coupling for every kind of independent pair, without the rest of the analysis."""

import numpy as np
import pytest

from benchmarks.validation.signals import RATE_HZ
from benchmarks.validation.verdicts import INDEPENDENT
from tests.end_to_end.rates.rates import percent
from tremormath.coupling.baseband import baseband
from tremormath.coupling.coherence import coherency
from tremormath.coupling.evidence import gather_evidence
from tremormath.coupling.rayleigh import chance_of_coupling

RECORDS = 1000


@pytest.mark.parametrize("seconds", [10, 30])
@pytest.mark.parametrize("name", INDEPENDENT)
def test_independent_pairs_pass_in_at_most_6_5_percent(name, seconds):
    signals = INDEPENDENT[name](np.random.default_rng(0), RECORDS, seconds)
    series = np.stack([baseband(each, np.full(RECORDS, 5.0), RATE_HZ) for each in signals], axis=1)
    in_band = coherency(*np.nan_to_num(series).swapaxes(0, 1))
    chances = chance_of_coupling(gather_evidence(series), in_band, np.zeros(RECORDS))
    assert percent(chances < 0.05) <= 6.5
