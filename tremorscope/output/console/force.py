"""The table that `force` prints."""

from collections.abc import Sequence

from realtime.text.wording import number_text
from tremorscope.analysis.force import ForceLevel
from tremorscope.output.console.printing import print_table


def print_force(levels: Sequence[ForceLevel]) -> None:
    """Print a row for each force level. The EMG's columns appear only if a level has EMG."""
    headers = ["target", "trials", "Hz", "force RMS (noise)", "mm RMS"]
    if any(_emg_cells(level) for level in levels):
        emg_unit = levels[0].emg_unit or "no unit"
        headers += [f"EMG RMS (noise), {emg_unit}", "EMG peak", "coherency (chance)"]
    print_table(headers, [_force_cells(level) + _emg_cells(level) for level in levels])


def _force_cells(level: ForceLevel) -> list[str]:
    frequency = f"{level.frequency_hz:.1f}"
    return [
        f"{level.target:g} {level.unit or ''}",
        str(level.trials),
        frequency if level.force_peak else f"{frequency} (no peak)",
        f"{number_text(level.force_rms)} ({number_text(level.force_noise_rms)})",
        number_text(level.displacement_rms_mm) if level.displacement_rms_mm else "",
    ]


def _emg_cells(level: ForceLevel) -> list[str]:
    if level.emg_rms is None or level.emg_noise_rms is None:
        return []
    return [
        f"{number_text(level.emg_rms)} ({number_text(level.emg_noise_rms)})",
        "yes" if level.emg_peak else f"no; could hide {number_text(level.emg_hidden_rms or 0.0)}",
        f"{level.coherency:.2f} ({level.threshold:.2f})",
    ]
