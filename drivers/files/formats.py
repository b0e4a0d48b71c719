"""Recordings on disk. The format is told from the content first and from the extension second."""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.recordings.joined import Joined
from drivers.files.read_options import ReadOptions

_BY_MNE = (
    ".fif",
    ".gz",
    ".set",
    ".gdf",
    ".cnt",
    ".mff",
    ".egi",
    ".nxe",
    ".eeg",
    ".cdt",
    ".cef",
    ".lay",
    ".snirf",
    ".ds",
    ".sqd",
    ".con",
    ".ns3",
    ".ns5",
    ".nedf",
)


def open_files(paths: Sequence[Path], options: ReadOptions) -> Recording:
    return join([open_file(path, options) for path in paths])


def join(parts: Sequence[Recording]) -> Recording:
    """Parts of one recording, aligned by their own clocks if those overlap, and else by their first samples."""
    if len(parts) == 1:
        return parts[0]
    clocks_s = [part.clock_start_s for part in parts if part.clock_start_s is not None]
    overlap = len(clocks_s) == len(parts) and max(clocks_s) < min(
        c + p.duration_s for c, p in zip(clocks_s, parts, strict=True)
    )
    joined = Joined(parts, [clock_s - min(clocks_s) for clock_s in clocks_s] if overlap else [0.0] * len(parts))
    if not overlap:
        joined.warnings.append(
            "The files share no clock, so they were aligned by their first samples: phases between them may be off."
        )
    return joined


def open_file(path: Path, options: ReadOptions) -> Recording:
    suffix = path.suffix.casefold()
    if suffix in (".eeg", ".vmrk", ".dat") and path.with_suffix(".vhdr").is_file():
        path = path.with_suffix(".vhdr")
    elif suffix in _BY_MNE and path.exists() and (suffix != ".gz" or path.stem.endswith(".fif")):
        from drivers.mne_raw import open_with_mne

        return open_with_mne(path)
    try:
        with path.open("rb") as file:
            head = file.read(512)
        if not head.strip():
            raise TremorscopeError(f"{path} is empty.")
        return _open(path, head, options)
    except FileNotFoundError:
        raise TremorscopeError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        reason = "it is a folder; name a file in it" if path.is_dir() else error.strerror
        raise TremorscopeError(f"Cannot read {path}: {reason}.") from None


def _open(path: Path, head: bytes, options: ReadOptions) -> Recording:
    suffix = path.suffix.casefold()
    if head.startswith(b"XDF:") or suffix == ".xdf":
        from drivers.files.xdf.own_recording import OwnRecording
        from drivers.files.xdf.recording import XdfRecording, read_contents

        contents = read_contents(path)
        return (OwnRecording if contents.in_arrival_order else XdfRecording)(path, contents)
    if (
        head.startswith(b"\xffBIOSEMI")
        or suffix in (".edf", ".bdf")
        or (head.startswith(b"0       ") and b"\n" not in head)
    ):
        from drivers.files.edf.reader import EdfRecording

        return EdfRecording(path)
    if head.startswith(b"MATLAB") or suffix == ".mat":
        from drivers.files.matlab import open_mat

        return open_mat(path, options)
    if head.startswith(b"\x93NUMPY") or suffix == ".npy":
        from drivers.files.matlab import open_npy

        return open_npy(path, options)
    if suffix == ".vhdr":
        from drivers.files.vendors.brainvision import open_brainvision

        return open_brainvision(path)
    if head.startswith(b"PK\x03\x04") or suffix == ".xlsx":
        from drivers.files.tables.workbook import open_workbook

        return open_workbook(path, options)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise TremorscopeError(f"{path} is in Excel's old format. Save it as .xlsx or .csv.")
    return _open_text(path, options)


def _open_text(path: Path, options: ReadOptions) -> Recording:
    from drivers.files.tables.column_labels import labels_of
    from drivers.files.tables.parser import read_sheet
    from drivers.files.tables.reader import table_recording
    from drivers.files.tables.text_file import read_lines
    from drivers.files.vendors.delsys import open_discover
    from drivers.files.vendors.openbci import open_openbci
    from drivers.files.vendors.opensignals import open_opensignals

    with closing(read_lines(path)) as rest:
        first = next(rest, "")
        if "Trigno Discover" in first:
            return open_discover(path.name, chain([first], rest))
        sheet = read_sheet(path.name, chain([first], rest))
    if "%OpenBCI" in first:
        return open_openbci(sheet, options)
    if "# OpenSignals" in first:
        return open_opensignals(sheet, options)
    return table_recording(sheet, labels_of(sheet), options)
