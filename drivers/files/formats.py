"""The file formats that can be opened: how each is recognised, and which reader opens it.

To add a format:

1. Write its reader, a function `(path, options) -> Recording`, in `vendors/`. If the samples are the rows of a matrix,
   describe its streams with `matrix.ColumnGroup` and return a `MatrixRecording`, as `vendors/brainvision.py` does.
2. Add a row to `FORMATS`.
3. Add a small specimen to `tests/specimens.py`, so that the reader is also tried on damaged files.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.joining import join
from drivers.files.read_options import ReadOptions
from drivers.files.tables.text_file import read_lines

Reader = Callable[[Path, ReadOptions], Recording]

_HEAD_BYTES = 512


class FileStart:
    """What a file is recognised by: its suffix in lower case, its first bytes and its first line."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.suffix = path.suffix.casefold()
        with path.open("rb") as file:
            self.head = file.read(_HEAD_BYTES)

    @cached_property
    def first_line(self) -> str:
        """The first line of text. Raises TremorscopeError for a file that is not text."""
        with closing(read_lines(self._path)) as lines:
            return next(lines, "")


@dataclass(frozen=True)
class Format:
    """A file format. A file has it if any one of the signs after `reader` holds."""

    name: str
    reader: str
    """As `module:function` within this package. It is imported when needed, to keep start-up quick."""
    begins_with: bytes | None = None
    suffixes: tuple[str, ...] = ()
    first_line_has: str | None = None
    passes: Callable[[FileStart], bool] | None = None

    def matches(self, start: FileStart) -> bool:
        """Whether the file shows a sign of this format."""
        if self.begins_with and start.head.startswith(self.begins_with):
            return True
        if start.suffix in self.suffixes:
            return True
        if self.first_line_has and self.first_line_has in start.first_line:
            return True
        return self.passes is not None and self.passes(start)

    def load_reader(self) -> Reader:
        """Import the function that opens this format."""
        module, function = self.reader.split(":")
        return getattr(import_module(f"drivers.files.{module}"), function)


def _has_edf_version(start: FileStart) -> bool:
    """EDF begins with a padded 0. So may a table of numbers, but that has line ends."""
    return start.head.startswith(b"0       ") and b"\n" not in start.head


def _begins_vicon_section(start: FileStart) -> bool:
    return start.first_line.strip(",;\t \n") in (
        "Devices",
        "Trajectories",
        "Events",
        "Model Outputs",
        "Joints",
        "Segments",
    )


FORMATS = (
    Format("XDF", "xdf.reader:open_xdf", begins_with=b"XDF:", suffixes=(".xdf",)),
    Format("BDF", "edf.reader:open_edf", begins_with=b"\xffBIOSEMI", suffixes=(".bdf",)),
    Format("EDF", "edf.reader:open_edf", passes=_has_edf_version, suffixes=(".edf",)),
    Format("MATLAB", "matlab:open_mat", begins_with=b"MATLAB", suffixes=(".mat",)),
    Format("NumPy", "npy:open_npy", begins_with=b"\x93NUMPY", suffixes=(".npy",)),
    Format("BrainVision", "vendors.brainvision:open_brainvision", suffixes=(".vhdr",)),
    Format("Spike2", "vendors.spike2:open_spike2", suffixes=(".smr",)),
    Format("Spike2, 64-bit", "vendors.spike2:refuse_smrx", suffixes=(".smrx",)),
    Format("BIOPAC", "vendors.biopac:open_biopac", suffixes=(".acq",)),
    Format("C3D", "vendors.c3d_file:open_c3d", suffixes=(".c3d",)),
    Format("Excel", "workbook:open_workbook", begins_with=b"PK\x03\x04", suffixes=(".xlsx",)),
    Format("Excel 97", "workbook:refuse_old_workbook", begins_with=b"\xd0\xcf\x11\xe0"),
    # Text formats come last: a binary file that gets this far is refused when its first line is read.
    Format("Trigno Discover", "vendors.delsys:open_discover", first_line_has="Trigno Discover"),
    Format("OpenBCI", "vendors.openbci:open_openbci", first_line_has="%OpenBCI"),
    Format("OpenSignals", "vendors.opensignals:open_opensignals", first_line_has="# OpenSignals"),
    Format("LabChart", "vendors.labchart:open_labchart", first_line_has="Interval=\t"),
    Format("Vicon", "vendors.vicon:open_vicon", passes=_begins_vicon_section),
)
"""The first format that matches is taken."""

TEXT_TABLE = Format("Text table", "tables.reader:open_table")
"""What a file is taken for if no format matches."""

_MNE_SUFFIXES = (
    ".cdt", ".cef", ".cnt", ".con", ".ds", ".eeg", ".egi", ".fif", ".gdf",
    ".lay", ".mff", ".nedf", ".ns3", ".ns5", ".nxe", ".set", ".snirf", ".sqd",
)  # fmt: skip
"""Left to MNE-Python by name alone, ahead of `FORMATS`: some are folders, and a .set file begins like MATLAB's."""

_BRAINVISION_COMPANIONS = (".eeg", ".vmrk", ".dat")
"""Such a file stands for the BrainVision header of the same name, if there is one."""


def open_files(paths: Sequence[Path], options: ReadOptions) -> Recording:
    """Several files as one recording; `joining.join` says how they are aligned."""
    return join([open_file(path, options) for path in paths])


def open_file(path: Path, options: ReadOptions) -> Recording:
    """The recording in a file of any known format. Raises TremorscopeError with the cause if it cannot be read."""
    if path.suffix.casefold() in _BRAINVISION_COMPANIONS and path.with_suffix(".vhdr").is_file():
        path = path.with_suffix(".vhdr")
    elif _is_for_mne(path):
        from drivers.files.mne_raw import open_with_mne

        return open_with_mne(path)

    try:
        reader = recognise(path).load_reader()
        return reader(path, options)
    except FileNotFoundError:
        raise TremorscopeError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        reason = "it is a folder; name a file in it" if path.is_dir() else error.strerror
        raise TremorscopeError(f"Cannot read {path}: {reason}.") from None


def recognise(path: Path) -> Format:
    """The first of `FORMATS` that the file matches, or else `TEXT_TABLE`."""
    start = FileStart(path)
    if not start.head.strip():
        raise TremorscopeError(f"{path} is empty.")
    for candidate in FORMATS:
        if candidate.matches(start):
            return candidate
    return TEXT_TABLE


def _is_for_mne(path: Path) -> bool:
    suffix = path.suffix.casefold()
    if suffix == ".gz":
        return path.exists() and path.stem.endswith(".fif")
    return suffix in _MNE_SUFFIXES and path.exists()
