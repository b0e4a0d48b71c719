"""The command line: runs the sections that are named, or all of them."""

import argparse
import inspect

import numpy as np

from benchmarks import constants
from benchmarks.constants import coupling, course, emg, frequency, models, rhythm

SECTIONS = {
    "peaks": (rhythm.peaks, 1000),
    "fundamental": (rhythm.fundamental, 200),
    "moments": (course.moments, 100),
    "presence": (course.presence, 100),
    "tracking": (rhythm.tracking, 300),
    "peak_frequency": (frequency.peak_frequency, 500),
    "periodogram": (frequency.periodogram, 120),
    "coherence": (coupling.coherence, 1000),
    "correlation": (coupling.correlation, 400),
    "cross_talk": (coupling.cross_talk, 120),
    "flatness": (emg.flatness, 200),
    "rectified": (emg.rectified, 100),
    "bursts": (emg.bursts, 10),
    "decomposition": (emg.decomposition, 1),
    "drive": (emg.drive, 15),
    "phase_fit": (models.phase_fit, 30),
    "reflex": (models.reflex, 8),
}
"""Each section's function, and the number of records that it takes for each kind of signal."""


def main(arguments: list[str] | None = None) -> None:
    """Print each section under its description."""
    parser = argparse.ArgumentParser(description=constants.__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--effort", type=float, default=1.0, help="multiplies the number of records (default: 1)")
    options = parser.parse_args(arguments)
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section {name}; choose from {', '.join(SECTIONS)}")

    for name in options.sections or SECTIONS:
        section, usual_records = SECTIONS[name]
        records = max(1, round(options.effort * usual_records))
        print(f"\n## {name} ({records} records)\n\n{inspect.getdoc(section)}", flush=True)
        section(np.random.default_rng(0), records)


if __name__ == "__main__":
    main()
