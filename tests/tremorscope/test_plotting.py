import numpy as np
import pytest
from matplotlib import pyplot
from scipy import signal

import tremorscope
from tests.support import sine, write_table
from tremorscope import TremorscopeError

TIMES = np.arange(1920) / 120
NOISE = np.random.default_rng(0).standard_normal((2, len(TIMES)))
ARRAYS = {"acc (m/s^2)": sine(TIMES) * (TIMES > 8) + 0.1 * NOISE[0], "envelope $x^$": 3 + NOISE[0] + NOISE[1]}


@pytest.fixture(autouse=True)
def without_a_screen():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def result():
    return tremorscope.analyze(ARRAYS, rate_hz=120, curves=True)


def test_the_spectrum_is_scipys(result):
    spectrum = result.curves.spectra["acc"]
    frequencies_hz, density = signal.welch(ARRAYS["acc (m/s^2)"][30:-30], 120, "hann", 240, 210)
    np.testing.assert_array_equal(spectrum.frequency_hz, frequencies_hz[:91])
    np.testing.assert_allclose(spectrum.density[4:41], density[4:41], rtol=0.02)


def test_a_pairs_curves_pass_through_its_verdict(result):
    (pair,) = result.pairs
    curves = result.curves.pairs[pair.a, pair.b]
    (index,) = np.flatnonzero(curves.frequency_hz == pair.frequency_hz)
    found = (curves.coherency[index], curves.threshold[index], curves.phase_rad[index])
    assert found == pytest.approx((pair.coherency, pair.threshold, pair.phase_rad), abs=1e-5)


def test_the_time_course_has_the_tremor_where_it_is(result):
    course = result.curves.time_courses["acc"]
    before, after = (course.time_s > 2) & (course.time_s < 7), (course.time_s > 9) & (course.time_s < 14)
    assert set(course.tremor[before]) == {0}
    assert np.isnan(course.frequency_hz[before]).all()
    np.testing.assert_allclose(course.frequency_hz[after], 5.3, atol=0.05)
    np.testing.assert_allclose(course.displacement_mm[after], 1.8, atol=0.1)


def test_curves_come_only_when_asked_for_and_stay_out_of_the_json(result):
    plain = tremorscope.analyze(ARRAYS, rate_hz=120)
    assert plain.curves is None
    assert plain.to_json() == result.to_json()
    with pytest.raises(TremorscopeError, match="curves=True"):
        tremorscope.plot(plain)


def test_each_hop_of_a_replay_has_curves_of_its_own(tmp_path):
    path = write_table(tmp_path / "a.csv", {"time": TIMES, "acc": ARRAYS["acc (m/s^2)"]})
    *_, earlier, last = tremorscope.replay(path, settings=tremorscope.Settings(hop_s=2), curves=True)
    assert (earlier.curves.time_courses["acc"].time_s[-1], last.curves.time_courses["acc"].time_s[-1]) == (13, 15)
    assert len(tremorscope.plot(path).axes) == 3


def test_a_plot_has_a_row_for_each_kind_and_for_the_pairs_and_labels_stay_text(result):
    figure = tremorscope.plot(result)
    figure.canvas.draw()
    assert len(figure.axes) == 8
    assert figure.axes[1].get_ylabel() == "mm, peak to peak"
    assert len(tremorscope.plot(result, sensors=["acc"]).axes) == 3
    with pytest.raises(TremorscopeError, match="nose"):
        tremorscope.plot(result, sensors=["nose"])
