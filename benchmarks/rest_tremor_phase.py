"""The tracker beside meegkit's ecHT on public rest tremor: `python -m benchmarks.rest_tremor_phase`.

Both are judged against a Hilbert transform that sees the future, at the moments at which the tracker is valid.
"""

import numpy as np

from benchmarks.validation.sections import DATA
from benchmarks.validation.tracker import TREMOR_HZ_BY_FILE, echt_errors_deg, errors_on_rest_tremor, rest_tremor


def _print_row(name: str, valid_share: float, errors_deg: np.ndarray) -> None:
    cells = " | ".join(f"{mean:.1f}°" for mean in errors_deg.mean(axis=1))
    print(f"| {name} | {valid_share:.1%} | {cells} |", flush=True)


def main() -> None:
    """Print a row for each recording, and one for all their samples together."""
    print("| | valid | our error | ecHT | ecHT less its offset |\n|---|---|---|---|---|")
    all_errors_deg = []
    valid_shares = []
    lengths = []
    for name, peak_hz in TREMOR_HZ_BY_FILE.items():
        samples, reference_rad = rest_tremor(DATA, name)
        indices, ours_deg, valid_share = errors_on_rest_tremor(samples, reference_rad)
        all_errors_deg.append(np.array([ours_deg, *echt_errors_deg(samples, reference_rad, indices, peak_hz)]))
        valid_shares.append(valid_share)
        lengths.append(len(samples))
        _print_row(name, valid_share, all_errors_deg[-1])
    _print_row("all", np.average(valid_shares, weights=lengths), np.hstack(all_errors_deg))


if __name__ == "__main__":
    main()
