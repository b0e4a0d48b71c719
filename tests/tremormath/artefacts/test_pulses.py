import numpy as np
import pytest

from tremormath.artefacts import pulses

POSITION = np.arange(2000.0)
TIMES = POSITION / 1000
EMG = np.random.default_rng(0).standard_normal(2000)


def train(pulse_hz, width_s=0.0005):
    from_pulse_s = ((TIMES * pulse_hz + 0.3) % 1 - 0.5) / pulse_hz
    bells = np.exp(-((from_pulse_s / width_s) ** 2) / 2)
    return 20 * (bells - bells.mean())


def tones(**sizes_by_hz):
    return sum(size * np.sin(2 * np.pi * float(name[1:]) * TIMES) for name, size in sizes_by_hz.items())


def lines_of(samples):
    (lines,) = pulses.spectral_lines(samples[:, None], 1000)
    return lines


def test_a_line_has_its_frequency_and_its_share_and_noise_has_none():
    lines = lines_of(EMG + np.sqrt(2) * np.sin(2 * np.pi * 133.3 * TIMES))
    assert (lines.frequency_hz, lines.share) == (pytest.approx([133.3], abs=0.03), pytest.approx([0.5], abs=0.05))
    assert not len(lines_of(EMG).share)


def test_the_baseline_is_the_drift_without_the_pulses():
    drift = 100 + 30 * np.sin(2 * np.pi * TIMES)
    found = pulses.baseline((drift + train(130))[:, None], 1000)
    assert found[100:-100, 0] == pytest.approx(drift[100:-100], abs=0.2)


def found_hz(samples):
    rough_hz = pulses.pulse_rate_hz(lines_of(samples), 1000, 0.05)
    return pulses.refined_hz(POSITION, samples, rough_hz, 1000)


@pytest.mark.parametrize("pulse_hz", [77.7, 130, 180, 247.3])
def test_the_rate_is_found(pulse_hz):
    assert found_hz(EMG + train(pulse_hz)) == pytest.approx(pulse_hz, abs=0.01)


@pytest.mark.parametrize("pulse_hz", [60, 77.7, 100, 130, 180, 247.3])
def test_the_pulses_are_taken_out_also_where_few_phases_are_sampled_and_several_rates_fit(pulse_hz):
    samples = EMG + train(pulse_hz)
    cleaned = pulses.without_pulses(POSITION, samples[:, None], [found_hz(samples) / 1000], slice(-250, None))
    assert np.std(cleaned[:, 0] - EMG[-250:]) < 0.35


def test_the_rate_is_found_under_a_far_stronger_hum():
    assert pulses.pulse_rate_hz(lines_of(EMG + train(130) + tones(f50=60)), 1000, 0.05) == pytest.approx(130, abs=0.1)


@pytest.mark.parametrize("hum", [{"f50": 9}, {"f60": 3, "f180": 3, "f300": 3}, {"f50": 2, "f100": 2, "f150": 2}])
def test_the_hum_of_the_mains_is_no_stimulator(hum):
    assert pulses.pulse_rate_hz(lines_of(EMG + tones(**hum)), 1000, 0.05) is None


def test_nothing_is_added_where_the_stimulator_has_just_been_switched_off():
    samples = EMG + train(130) * (TIMES < 1.75)
    cleaned = pulses.without_pulses(POSITION, samples[:, None], [0.13], slice(-250, None))
    assert np.std(cleaned[:, 0]) < 1.1


def test_only_lines_on_both_sides_are_sidebands():
    assert pulses.has_sidebands(200, 0.7, lines_of(EMG + tones(f195=3, f205=3)))
    assert not pulses.has_sidebands(200, 0.7, lines_of(EMG + tones(f205=3, f210=3)))
