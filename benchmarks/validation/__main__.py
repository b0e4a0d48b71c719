"""Prints the tables of docs/validation.md. Name sections to run only those."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor

# Each core has a process of its own. This must be set before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks.validation.sections import SECTIONS
from benchmarks.validation.tables import markdown, run_section


def main() -> None:
    """Print each table as soon as it is complete."""
    sections = {section.name: section for section in SECTIONS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--records", type=int, default=1000)
    arguments = parser.parse_args()

    with ProcessPoolExecutor() as pool:
        for name in arguments.sections or sections:
            table = run_section(sections[name], arguments.records, pool)
            print(f"\n{markdown(name, table)}", flush=True)


if __name__ == "__main__":
    main()
