import numpy as np
import pytest

from acquire.events import Notice, Status
from realtime.readout.warnings import read_warnings
from realtime.results import PairResult
from realtime.settings import Settings
from tests.realtime.inputs import conditioned_window_of, noise, track, window_of
from tests.support import interleave, run_engine


def warnings_of(columns, rate_hz=120, **options):
    return read_warnings(conditioned_window_of(columns, rate_hz, **options), [])


def test_notices_come_first_then_settings_then_streams():
    source, stamps, data = track("s", 120, {"C3": noise(0, 480), "flexor": np.abs(noise(1, 480))})
    events = [*interleave([(source, stamps, data)], []), Status(source, "stalled"), Notice("The battery is low.")]
    settings = Settings(given=["nobody"], reference="average", significance="classical")
    assert run_engine(events, settings, every=False).warnings == (
        "The battery is low.",
        'No sensor is named "nobody". The sensors are: C3, flexor.',
        "The average reference needs 3 electrodes, and there are 1; the original one is used.",
        "The classical line is in use: it calls far more than its share of unrelated tremors coherent.",
        'EMG "flexor" is already rectified, so it is used as an envelope.',
        'Stream "s" has stalled; its numbers are stale.',
    )


def test_a_stream_that_does_not_cover_the_band_gets_a_warning():
    assert warnings_of({"acc": noise(0, 400)}, 40, band_hz=(2, 18)) == ()
    assert warnings_of({"acc": noise(0, 400)}, 40) == (
        'Stream "s" is sampled at 40 Hz: it cannot show anything above 20 Hz, '
        "and a faster tremor would appear at a false, lower frequency.",
    )


def test_unusable_emg_gets_its_remedy():
    assert "flexor=envelope" in warnings_of({"flexor": noise(0)})[0]


def test_sensors_with_one_fault_share_a_warning():
    holed = noise(0)
    holed[100] = np.nan
    assert warnings_of({"a": np.zeros(2400), "b": holed, "c": np.ones(2400), "d": noise(1)}) == (
        "a, c: the signal is flat; check the electrode or the cable.",
        "b: some samples are NaN, and those stretches are left out.",
    )


@pytest.mark.parametrize(("slides", "expected"), [(False, ("acc: too little clean signal to judge.",)), (True, ())])
def test_too_little_signal_is_a_warning_only_if_no_more_will_come(slides, expected):
    assert warnings_of({"acc": noise(0, 300)}, slides=slides) == expected


def test_only_the_first_lasting_refusal_of_partial_coherence_is_a_warning():
    pairs = [
        PairResult(a="a", b="b", withheld="an ordinary pair's reason"),
        PairResult(a="a", b="b", given=("c",)),
        PairResult(a="a", b="b", given=("c",), withheld="not enough clean segments yet"),
        PairResult(a="a", b="b", given=("c",), withheld="first"),
        PairResult(a="a", b="b", given=("c",), withheld="second"),
    ]
    assert read_warnings(window_of({"acc": noise(0)}), pairs) == ("Partial coherence is withheld: first.",)
