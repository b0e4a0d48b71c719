"""To and from MNE-Python's `Raw`."""

from drivers.export.mne_raw import to_raw
from drivers.files.mne_raw import from_raw, open_with_mne

__all__ = ["from_raw", "open_with_mne", "to_raw"]
