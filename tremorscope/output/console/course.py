"""The tables that `analyze` prints about the tremor's course in time."""

from realtime.results import Result, SensorResult
from realtime.text.findings import finding_over_window
from realtime.text.sensor_text import burst_text, course_text
from realtime.text.wording import number_text
from tremorscope.output.console.printing import print_line, print_table

_MOST_EPISODES = 20
_COURSE_HEADERS = ("sensor", "finding", "of the time", "while there", "largest 3 s", "band RMS", "other rhythms")
_EPISODE_HEADERS = ("episodes of", "from", "to", "frequency", "RMS")


def print_course(result: Result) -> None:
    """Print a row for each sensor but EEG, the bursts of each muscle, and the episodes of a tremor that pauses."""
    followed = {name: sensor for name, sensor in result.sensors.items() if sensor.time_share is not None}
    print_table(_COURSE_HEADERS, [_course_row(name, sensor) for name, sensor in followed.items()])

    bursting = [[name, burst_text(sensor)] for name, sensor in result.sensors.items() if sensor.burst_ms]
    print_table(("bursts of", "median duration"), bursting)

    rows = [row for name, sensor in followed.items() for row in _episode_rows(name, sensor)]
    print_table(_EPISODE_HEADERS, rows[:_MOST_EPISODES])
    if len(rows) > _MOST_EPISODES:
        print_line(f"… and {len(rows) - _MOST_EPISODES} more episodes; --json lists them all.\n")


def _course_row(name: str, sensor: SensorResult) -> list[str]:
    text = course_text(sensor)
    unit = sensor.unit or ""
    return [
        name,
        finding_over_window(sensor).value,
        text.time_share,
        text.active_size or (f"{text.active_rms} {unit}" if text.active_rms else ""),
        text.largest_size,
        f"{text.band_rms} {unit}",
        text.other_rhythms,
    ]


def _episode_rows(name: str, sensor: SensorResult) -> list[list[str]]:
    episodes = sensor.episodes or ()
    if len(episodes) == 1 and course_text(sensor).time_share == "100%":
        return []
    return [
        [
            name,
            f"{episode.start_s:.1f} s",
            f"{episode.stop_s:.1f} s",
            f"{episode.frequency_hz:.2f} Hz",
            f"{number_text(episode.rms, 3)} {sensor.unit or ''}",
        ]
        for episode in episodes
    ]
