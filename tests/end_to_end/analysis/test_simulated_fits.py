import numpy as np
import pytest
from scipy import signal

from benchmarks.validation import signals
from drivers.simulate.patient import SimulatedPatient
from tests.desk import desk
from tests.support import cli, lines, sine, until
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording

RNG = np.random.default_rng(0)
DRIVE, NOISE = RNG.standard_normal((2, 6000))


def fit_of(output, drive=DRIVE, rate_hz=100):
    return analyze({"a": drive, "b": output}, rate_hz=rate_hz, fit=True).pairs[0].fit


@pytest.mark.parametrize("delay_s", [0.013, -0.04, 0.18])
def test_eq20_a_delay_is_read_from_the_slope_of_the_phase(delay_s):
    fit = fit_of(signals.delayed(DRIVE, delay_s) + NOISE)
    assert (fit.model, fit.resonance_hz, fit.delay_s) == ("delay", None, pytest.approx(delay_s, abs=0.001))


def test_eq21_a_derivative_is_a_quarter_turn_ahead():
    fit = fit_of(np.gradient(DRIVE) + 0.3 * NOISE)
    assert (fit.model, fit.delay_s) == ("derivative", pytest.approx(0, abs=0.001))


@pytest.mark.parametrize(
    "output", [NOISE, sine(np.arange(6000) / 100, lag_s=0.02)], ids=["unrelated", "noise-free line"]
)
def test_the_fit_declines_when_too_few_frequencies_are_coherent(output):
    fit = fit_of(output, drive=DRIVE if output is NOISE else sine(np.arange(6000) / 100))
    assert (fit.model, fit.delay_s) == (None, None)
    assert "too few" in fit.declined


def test_eq31_to_34_the_drive_and_both_noises_are_recovered():
    drive, first, second = np.random.default_rng(1).standard_normal((3, 36000))
    position = signal.lfilter([0, 1], signals.ar2(10, 0.1, 300), drive)
    fit = fit_of(position + 4 * second, drive + 0.5 * first, 300)
    assert [150 * d for d in (fit.drive_density, fit.noise_density_a, fit.noise_density_b)] == pytest.approx(
        [1, 0.25, 16], rel=0.15
    )
    assert fit.coherency_limit == pytest.approx(0.8**0.5, abs=0.02)


def fitted(scenario, **options):
    settings = Settings(pairs=[("right_extensor", "right_acc"), ("left_extensor", "right_extensor")])
    return analyze_recording(
        SimulatedPatient(scenario, seed=0, duration_s=60, **options), settings, file=None, fit=True
    )


@pytest.mark.parametrize(("load_g", "resonance_hz"), [(0, 8.0), (600, 8 / 2**0.5), (1800, 4.0)])
def test_a_load_lowers_the_resonance_as_the_root_of_the_mass(load_g, resonance_hz):
    result = fitted("physiological", load_g=load_g)
    assert result.pairs[0].fit.resonance_hz == pytest.approx(resonance_hz, abs=0.2)
    assert (result.pairs[0].fit.reflex, result.sensors["right_extensor"].flat_spectrum) == (False, True)


def test_enhanced_has_a_reflex_and_mirror_has_coupled_sides():
    enhanced, mirror = fitted("enhanced"), fitted("mirror")
    assert (enhanced.pairs[0].fit.reflex, enhanced.sensors["right_extensor"].flat_spectrum) == (True, False)
    assert enhanced.pairs[0].fit.apparent_resonance_hz < enhanced.pairs[0].fit.resonance_hz - 0.5
    assert (mirror.pairs[0].fit.reflex, mirror.pairs[1].significant) == (False, True)


def test_fit_and_presets_on_the_command_line(tmp_path):
    cli("simulate", "physiological", "--load", 500, "--seed", 0, "--out", tmp_path / "a.edf", check=True)
    arguments = ["analyze", tmp_path / "a.edf", "--pair", "left_extensor,left_acc"]
    (plain,), (papers,) = (
        lines(cli(*arguments, "--json", *more).stdout) for more in ([], ["--fit", "--preset", "timmer2000"])
    )
    assert "fit" not in plain["pairs"][0]
    assert papers["pairs"][0]["fit"]["resonance_hz"] == pytest.approx(6.2, abs=0.2)
    assert papers["pairs"][0]["dof"] != plain["pairs"][0]["dof"]
    assert papers["sensors"]["left_acc"]["rms"] == pytest.approx(plain["sensors"]["left_acc"]["rms"], rel=0.15)
    assert "A damped oscillator" in cli(*arguments, "--fit").stdout


def test_a_key_fits_the_window_while_the_monitor_goes_on(screen, tmp_path):
    with desk(screen, tmp_path, "demo", "physiological", "--seed", 0, "--speed", 4) as window:
        before = window.newest(lambda result: result["stop_s"] > 20)
        window.press("p")
        words = lambda: np.array(window.grab())[320:560, 10:390]  # noqa: E731
        until(lambda: np.all(words() > 200, axis=-1).sum() > 1000 and window.stands_still(words))
        assert window.newest()["stop_s"] > before["stop_s"]
        window.press("Escape")
        until(lambda: not window.stands_still(words))
        window.quit()
