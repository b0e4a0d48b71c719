import gzip
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """An unpacked copy of the files that 0.1.0 wrote."""
    folder = tmp_path_factory.mktemp("stored")
    shutil.copytree(Path(__file__).parent / "version_1", folder, dirs_exist_ok=True)
    for packed in folder.glob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return folder
