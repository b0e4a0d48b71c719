"""Numbers and verdicts in words, the same on the screen and in the terminal."""

from realtime.results import PairResult, SensorResult

_UNITS = {"m/s^2": "m/s²", "deg/s": "°/s", "uV": "µV"}


def number(value: float, digits: int = 2) -> str:
    """To so many significant digits, without an exponent for everyday sizes."""
    if not 1e-4 <= abs(value) < 1e7:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - int(f"{value:.{digits - 1}e}".split("e")[1])
    return f"{value:.{max(0, decimals)}f}"


def unit_text(unit: str | None) -> str:
    return _UNITS.get(unit, unit) if unit else "(no unit)"


def clock_text(time_s: float) -> str:
    minutes, seconds = divmod(int(max(0.0, time_s)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"


def size_text(sensor: SensorResult) -> str | None:
    """The displacement or rotation from peak to peak, where the unit allows one."""
    if sensor.displacement_mm is not None:
        return f"{number(sensor.displacement_mm)} mm"
    return None if sensor.rotation_deg is None else f"{number(sensor.rotation_deg)}°"


def verdict_text(pair: PairResult) -> str:
    if pair.significant is None:
        return "withheld"
    return "coherent" if pair.significant else "not coherent"
