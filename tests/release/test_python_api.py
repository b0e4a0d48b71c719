"""What `tremorscope` exported in 0.1.0. A later release may append to these tables, and change nothing in them."""

import dataclasses
import inspect
from math import inf

import numpy as np
import pytest

import tremorscope
from tests.support import sine, write_table

# Each is written as the function that takes the same arguments. `dict` stands for a new empty one.
# fmt: off
FUNCTIONS = {
    "analyze": lambda data, *, settings=None, rate_hz=None, time_unit=None, start_s=None, stop_s=None, fit=False: ...,
    "analyze_by_marker": lambda file, *, settings=None, rate_hz=None, time_unit=None, fit=False: ...,
    "info": lambda file, *, settings=None, rate_hz=None, time_unit=None: ...,
    "monitor": lambda *sources, settings=None, duration_s=None, record=None, feedback=None, network=False,
        wait_s=10.0: ...,
    "replay": lambda file, *, settings=None, speed=inf, feedback=None, rate_hz=None, time_unit=None: ...,
    "to_dataframe": lambda results: ...,
    "to_raw": lambda file, *, settings=None, rate_hz=None, time_unit=None: ...,
    "predicted_h2_h1": lambda tremor_hz, interval_cv=0.0, shape="single", width_s=0.0, *, continuous=True,
        jitter_per_cv=0.7071067811865476: ...,
    "second_oscillator_gain": lambda rng, amplitude, phase_rad, interval_cv, repeats=50: ...,
}
DATACLASSES = {
    "Settings": lambda *, window_s=30.0, segment_s=2.0, hop_s=0.25, band_hz=(2.0, 20.0), alpha=0.05, channels=(),
        pairs=(), given=(), graph=(), reference="auto", positions=dict, wrists=(), decompose=False, least_pnr_db=26.0,
        stiffness_n_mm=None, target_force=None, estimator="welch", significance="calibrated", emg_band_hz=None: ...,
    "Feedback": lambda *, publish=False, track=None, thresholds=dict, on_result=None, on_event=None, on_track=None: ...,
    "TremorEvent": lambda name, sensor, time_s: ...,
    "Result": lambda *, schema=1, file=None, condition=None, start_s, stop_s, sensors, pairs, streams, warnings=(),
        simulated=False, eeg=None, maps=(), graph=None: ...,
    "SensorResult": lambda *, kind, unit, side=None, quality="ok", tremor=None, frequency_hz=None, frequency_ci_hz=None,
        rms=None, displacement_mm=None, displacement_rms_mm=None, rotation_deg=None, half_width_power=None,
        stability_index=None, h2_h1=None, h2_h1_ci=None, h2_h1_cut_off=None, motor_units=None, flat_spectrum=None,
        flat_spectrum_p=None, withheld=None: ...,
    "PairResult": lambda *, a, b, given=(), frequency_hz=None, coherency=None, coherency_ci=None, coherence=None,
        threshold=None, significant=None, dof=None, segments=0, phase_rad=None, phase_ci_rad=None, at_tremor=None,
        withheld=None, fit=None: ...,
    "FitResult": lambda *, model=None, resonance_hz=None, resonance_ci_hz=None, relaxation_s=None, relaxation_ci_s=None,
        delay_s=None, delay_ci_s=None, chi2=None, chi2_dof=None, chi2_p=None, frequencies=None, declined=None,
        reflex=None, reflex_p=None, apparent_resonance_hz=None, drive_density=None, gain=None, noise_density_a=None,
        noise_density_b=None, coherency_limit=None, correlation_peak=None, correlation_bound=None, cross_talk=None,
        cross_talk_significant=None: ...,
    "EegResult": lambda *, reference, located, left_out=(), no_map=None: ...,
    "MapResult": lambda *, emg, harmonic, frequency_hz, coherency, threshold, significant, maximum, maximum_side: ...,
    "GraphResult": lambda *, sensors, ordinary, partial, edges: ...,
    "StreamResult": lambda *, state, samples, lost, rate_hz=None, faults=dict: ...,
}
METHODS = {
    "Result.pair": lambda self, a, b: ...,
    "Result.to_dict": lambda self: ...,
    "Result.to_json": lambda self: ...,
    "Settings.preset": lambda name, **changes: ...,
    "Settings.segments_in": lambda self, span_s: ...,
}
# fmt: on
TRACK = ("time_s", "amplitude", "frequency_hz", "phase_rad", "valid")
PRESETS = {
    "timmer1998": {"emg_band_hz": (80, 0), "estimator": "periodogram"},
    "timmer2000": {"emg_band_hz": (80, 500), "estimator": "periodogram"},
    "matthews1980": {"emg_band_hz": (25, 0), "band_hz": (1.5, 23), "window_s": 40},
    "dideriksen2015": {"emg_band_hz": (10, 750), "band_hz": (2.5, 9)},
}


def parameters(function):
    factories = {}
    if dataclasses.is_dataclass(function):
        fields = dataclasses.fields(function)
        factories = {f.name: f.default_factory() for f in fields if f.default_factory is not dataclasses.MISSING}
    return [
        (p.name, p.kind, {} if p.default is dict else factories.get(p.name, p.default))
        for p in inspect.signature(function).parameters.values()
    ]


def assert_takes_the_same_calls(function, released):
    """A `**changes` must stay last, so it is left out of the order."""
    now, then = parameters(function), parameters(released)
    assert all(parameter in now for parameter in then if parameter[1] is inspect.Parameter.VAR_KEYWORD)
    now, then = ([p for p in each if p[1] is not inspect.Parameter.VAR_KEYWORD] for each in (now, then))
    assert now[: len(then)] == then
    assert [name for name, _, default in now[len(then) :] if default is inspect.Parameter.empty] == []


def test_every_released_name_is_exported():
    released = {*FUNCTIONS, *DATACLASSES, "Track", "TremorscopeError"}
    assert released <= set(tremorscope.__all__)
    assert released <= set(dir(tremorscope))
    assert isinstance(tremorscope.__version__, str)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_its_released_arguments(name):
    assert_takes_the_same_calls(getattr(tremorscope, name), FUNCTIONS[name])


@pytest.mark.parametrize("name", DATACLASSES)
def test_a_dataclass_begins_with_its_released_fields(name):
    released = list(inspect.signature(DATACLASSES[name]).parameters)
    assert [field.name for field in dataclasses.fields(getattr(tremorscope, name))][: len(released)] == released
    assert_takes_the_same_calls(getattr(tremorscope, name), DATACLASSES[name])


@pytest.mark.parametrize("name", METHODS)
def test_a_method_takes_its_released_arguments(name):
    owner, method = name.split(".")
    assert_takes_the_same_calls(getattr(getattr(tremorscope, owner), method), METHODS[name])


def test_the_released_properties_are_still_read_without_a_call():
    settings = tremorscope.Settings(channels=["a=emg"])
    assert (len(settings.rules), settings.band_bins, callable(settings.welch)) == (1, slice(4, 41), False)
    assert tremorscope.PairResult(a="a", b="b").chance_ratio == inf


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_gives_its_released_values(name):
    assert tremorscope.Settings.preset(name, alpha=0.01) == tremorscope.Settings(**PRESETS[name], alpha=0.01)


@pytest.mark.parametrize("shape", ["single", "doublet", "triplet", "square", "sinusoidal"])
def test_the_model_knows_a_released_shape_of_burst(shape):
    assert tremorscope.predicted_h2_h1(5.0, 0.1, shape, 0.02) > 0


def test_bad_input_raises_the_exported_error_and_an_unknown_pair_a_key_error(tmp_path):
    with pytest.raises(tremorscope.TremorscopeError):
        tremorscope.analyze(tmp_path / "absent.xdf")
    assert issubclass(tremorscope.TremorscopeError, Exception)
    with pytest.raises(KeyError):
        tremorscope.Result(start_s=0, stop_s=1, sensors={}, pairs=(), streams={}).pair("a", "b")


@pytest.fixture(scope="module")
def heard(tmp_path_factory):
    """What the callbacks get from a tremor that comes, shrinks and goes."""
    times, heard = np.arange(3000) / 100, {"on_result": [], "on_event": [], "on_track": []}
    size = np.select([times < 5, times < 13, times < 15], [0, 1, 0.2])
    samples = size * sine(times) + np.random.default_rng(0).normal(0, 0.05, len(times))
    path = write_table(tmp_path_factory.mktemp("heard") / "a.csv", {"time": times, "acc": samples})
    callbacks = {name: values.append for name, values in heard.items()}
    feedback = tremorscope.Feedback(track="acc", thresholds={"acc": 0.3}, **callbacks)
    heard["yielded"] = list(tremorscope.replay(path, settings=tremorscope.Settings(window_s=6), feedback=feedback))
    return heard


def test_results_are_yielded_and_handed_to_the_callback(heard):
    assert {type(result) for result in heard["yielded"]} == {tremorscope.Result}
    assert {type(result) for result in heard["on_result"]} == {tremorscope.Result}


def test_events_have_their_released_names(heard):
    assert {type(event) for event in heard["on_event"]} == {tremorscope.TremorEvent}
    assert {(event.name, event.sensor) for event in heard["on_event"]} >= {
        (name, "acc") for name in ("tremor_onset", "tremor_offset", "above_threshold", "below_threshold")
    }


def test_a_track_unpacks_as_exactly_five_arrays(heard):
    """This one cannot grow: a sixth value would break `a, b, c, d, e = track`."""
    assert_takes_the_same_calls(tremorscope.Track, lambda time_s, amplitude, frequency_hz, phase_rad, valid: ...)
    track = heard["on_track"][0]
    assert isinstance(track, tremorscope.Track)
    assert (len(track), track._fields) == (5, TRACK)
    for name, values in zip(TRACK, track, strict=True):
        assert values is getattr(track, name)
        assert values.shape == track.time_s.shape
    assert track.valid.dtype == bool


def test_the_monitor_is_a_generator_that_can_be_closed():
    results = tremorscope.monitor("sim:parkinson")
    assert next(results).simulated
    results.close()
