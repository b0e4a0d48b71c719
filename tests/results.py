"""Results built by hand, for testing what is done with them."""

from tremorscope import PairResult, Result, SensorResult


def trembling(kind="acc", side="right", **changes):
    """A sensor with a tremor of 5.2 Hz."""
    measures = {"frequency_hz": 5.2, "frequency_ci_hz": (5.1, 5.3), "rms": 0.7071, "h2_h1": 0.125}
    if kind == "acc":
        measures["displacement_mm"] = 1.87
    unit = {"acc": "m/s^2", "gyro": "deg/s"}.get(kind, "uV")
    return SensorResult(**{"kind": kind, "unit": unit, "side": side, "tremor": True, **measures, **changes})


def still(kind="acc", side="right", **changes):
    return SensorResult(**{"kind": kind, "unit": None, "side": side, "tremor": False, **changes})


def unjudged(kind="acc", side="right"):
    return still(kind, side, tremor=None, withheld="the signal is flat", quality="flat")


def pair(a, b, coherency=0.9, **changes):
    """A pair whose threshold is 0.4."""
    measures = {"frequency_hz": 5.2, "coherency": coherency, "threshold": 0.4, "phase_rad": 1.5, "p_value": 0.02}
    return PairResult(**{"a": a, "b": b, "significant": coherency > 0.4, **measures, **changes})


def result(sensors, pairs=(), **changes):
    return Result(
        **{"start_s": 35.0, "stop_s": 65.0, "sensors": sensors, "pairs": tuple(pairs), "streams": {}, **changes}
    )
