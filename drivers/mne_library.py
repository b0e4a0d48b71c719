"""What reading from MNE-Python and writing to it share. It is an optional dependency."""

from types import ModuleType

from acquire.errors import TremorscopeError

SIMULATED = "simulated"
"""The description of a `Raw` that holds a simulated patient."""


def import_mne(purpose: str) -> ModuleType:
    """The module `mne`. If it is not installed, the error says that `purpose` needs it."""
    try:
        import mne
    except ImportError:
        raise TremorscopeError(f'{purpose} needs MNE-Python: pip install "tremorscope[mne]"') from None
    return mne
