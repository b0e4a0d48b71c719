"""The libraries of the extra `formats`, and what becomes of their exceptions."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acquire.errors import TremorscopeError


@contextmanager
def through_library(path: Path, format_name: str) -> Iterator[None]:
    """Within the block a library is imported and reads the file. Its absence, and any failure, gets our message."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ImportError:
        raise TremorscopeError(
            f'{path.name} is a {format_name} file, which needs the extra "formats". '
            'In the project\'s folder, run: pip install ".[formats]"'
        ) from None
    except TremorscopeError:
        raise
    except Exception as error:  # they check little, and so fail wherever the damage takes them
        raise TremorscopeError(f"{path.name} is damaged, or no {format_name} file ({error!r}).") from None
