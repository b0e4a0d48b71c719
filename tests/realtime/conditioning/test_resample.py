import numpy as np
import pytest

from realtime.conditioning.resample import Resampler, UniformInterpolator, top_frequency_hz
from realtime.conditioning.samples import TimedSamples
from tests.realtime.inputs import noise
from tests.support import sine


def interpolate(position, values, cuts=()):
    interpolator = UniformInterpolator()
    pieces = np.split(np.arange(len(position)), cuts)
    outputs = [interpolator.push(TimedSamples(position[i], position[i] / 100, values[i, None])) for i in pieces]
    return TimedSamples.joined(outputs)


def resampled_sine(rate_hz, frequency_hz, **options):
    times = 0.0123 + np.arange(4 * rate_hz) / rate_hz
    return Resampler(rate_hz, **options).push(times, sine(times, frequency_hz)[:, None])


@pytest.mark.parametrize(("rate_hz", "top_hz"), [(20, 9), (100, 45), (2048, 45)])
def test_a_spectrum_is_kept_to_just_under_half_the_rate_and_45_hz_at_most(rate_hz, top_hz):
    assert top_frequency_hz(rate_hz) == top_hz


@pytest.mark.parametrize("cuts", [(), (1, 2, 3, 4, 11)])
def test_even_samples_pass_unchanged_and_once(cuts):
    values = noise(0, 20)
    output = interpolate(np.arange(20.0), values, cuts)
    assert output.position.tolist() == list(range(1, 18))
    np.testing.assert_array_equal(output.data[:, 0], values[1:18])


@pytest.mark.parametrize(
    "position", [np.delete(np.arange(40.0), 20), np.arange(40) + 0.2 * np.sin(np.arange(40))], ids=["hole", "uneven"]
)
def test_missing_positions_are_interpolated_on_a_curve(position):
    output = interpolate(position, sine(position / 100, 3), cuts=(20,))
    assert set(np.diff(output.position)) == {1}
    np.testing.assert_allclose(output.times, output.position / 100)
    np.testing.assert_allclose(output.data[:, 0], sine(output.times, 3), atol=0.006)


@pytest.mark.parametrize(("rate_hz", "frequency_hz"), [(50, 20), (100, 5.3), (120, 44), (2048, 44)])
def test_a_sine_keeps_its_size_and_time_on_the_time_base(rate_hz, frequency_hz):
    output = resampled_sine(rate_hz, frequency_hz)
    times = np.arange(output.start, output.stop) / 120
    assert len(times) > 350
    np.testing.assert_allclose(output.rows[:, 0], sine(times, frequency_hz), atol=0.004)


@pytest.mark.parametrize("frequency_hz", [76, 114, 245])
def test_what_would_fold_into_the_kept_spectrum_is_removed(frequency_hz):
    assert np.abs(resampled_sine(1000, frequency_hz).rows).max() < 0.001


def test_no_output_comes_before_the_first_index():
    assert resampled_sine(100, 5, first_index=200).start == 200


def test_resampling_does_not_depend_on_the_chunking():
    times = np.arange(600) / 200
    data = noise(0, (600, 2))
    whole = Resampler(200).push(times, data)
    resampler = Resampler(200)
    outputs = [resampler.push(times[index : index + 1], data[index : index + 1]) for index in range(600)]
    rows = np.concatenate([output.rows for output in outputs if output is not None])
    np.testing.assert_allclose(rows, whole.rows, atol=1e-12)
