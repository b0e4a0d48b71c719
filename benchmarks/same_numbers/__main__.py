"""Runs named cases on this checkout and on a git revision, and reports every difference."""

import argparse
import os
import shutil
import sys
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import mkdtemp

from .case import Case
from .catalogue import all_cases
from .compare import TOLERANCE, Comparison, compare
from .sides import CHECKOUT, commit_of, folder_of, read_record, run_checkout, run_revision

SHOWN_DIFFERENCES = 6


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.same_numbers", description=__doc__)
    several = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("revision", metavar="REVISION")
    parser.add_argument("--only", metavar="GLOB", help="such as 'sim/*'; 'quick/*' is a broad sample", **several)
    parser.add_argument("--list", action="store_true", help="print the names of the cases, and run none")
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keeps the revision's outputs; may be shared")
    parser.add_argument("--files", type=Path, metavar="FOLDER", help="more input files to make cases of", **several)
    return parser.parse_args()


def input_folders(further: Sequence[Path]) -> list[Path]:
    """The public recordings, if they are there, and the folders that the user named."""
    for folder in further:
        if not folder.is_dir():
            raise SystemExit(f"There is no folder {folder}.")
    data = Path(os.environ.get("TREMORSCOPE_TEST_DATA", CHECKOUT.parent / "shared" / "data"))
    if data.is_dir():
        return [data, *further]
    print(f"There is no {data}, so its cases are left out. Set TREMORSCOPE_TEST_DATA.", file=sys.stderr)
    return list(further)


def select(cases: Sequence[Case], globs: Sequence[str]) -> list[Case]:
    """A glob that matches nothing is refused, or a typing error would pass for a success."""
    for glob in globs:
        if not any(fnmatchcase(case.name, glob) for case in cases):
            raise SystemExit(f'No case matches "{glob}". --list names them.')
    return [case for case in cases if any(fnmatchcase(case.name, glob) for glob in globs or ["*"])]


def print_differences(case: Case, comparison: Comparison, listing: Path) -> None:
    """Prints the first few, and writes all to `listing`."""
    listing.write_text("\n".join(comparison.differences), "utf-8")
    print(f"\nDIFFERENT {case.name}")
    for number, step in enumerate(case.steps):
        print(f"  step {number} is {step}")
    for difference in comparison.differences[:SHOWN_DIFFERENCES]:
        print(f"  {difference}")
    if len(comparison.differences) > SHOWN_DIFFERENCES:
        print(f"  All {len(comparison.differences)} differences are in {listing}")


def print_changed_pictures(old_folder: Path, new_folder: Path) -> None:
    for new in sorted(new_folder.glob("*.png")):
        old = old_folder / new.name
        if old.exists() and old.read_bytes() != new.read_bytes():
            print(f"  old picture: {old}\n  new picture: {new}")


def print_summary(comparisons: Sequence[Comparison]) -> None:
    identical = sum(comparison.identical for comparison in comparisons)
    different = sum(bool(comparison.differences) for comparison in comparisons)
    tolerated = len(comparisons) - identical - different
    print(
        f"{len(comparisons)} cases: {identical} identical to the last bit, {tolerated} within {TOLERANCE:g}, "
        f"{different} different."
    )
    if largest := max(comparison.largest_relative for comparison in comparisons):
        print(f"The largest relative difference of a float is {largest:.1e}.")


def report(cases: Sequence[Case], old_store: Path, new_store: Path) -> bool:
    """Prints the differences, the time that each group took and a summary. Returns whether all is the same."""
    comparisons = []
    seconds: Counter[str] = Counter()
    for case in cases:
        old = read_record(case, old_store)
        new = read_record(case, new_store)
        new_folder = folder_of(case, new_store)
        seconds[case.name.partition("/")[0]] += new["seconds"]
        comparison = compare(old["outputs"], new["outputs"])
        comparisons.append(comparison)
        if comparison.differences:
            print_differences(case, comparison, new_folder / "differences.txt")
            print_changed_pictures(folder_of(case, old_store), new_folder)
        else:
            shutil.rmtree(new_folder)
    print("\nSeconds:", ", ".join(f"{group} {spent:.0f}" for group, spent in seconds.items()))
    print_summary(comparisons)
    return not any(comparison.differences for comparison in comparisons)


def main() -> int:
    arguments = parse_arguments()
    cases = select(all_cases(input_folders(arguments.files)), arguments.only)
    if arguments.list:
        print("\n".join(case.name for case in cases))
        return 0
    commit = commit_of(arguments.revision)
    scratch = Path(mkdtemp(prefix="same-numbers-"))
    old_store = (arguments.cache or scratch).resolve() / commit
    new_store = scratch / "checkout"
    run_revision(commit, cases, old_store)
    run_checkout(cases, new_store)
    if not report(cases, old_store, new_store):
        return 1
    shutil.rmtree(scratch)
    return 0


if __name__ == "__main__":
    sys.exit(main())
