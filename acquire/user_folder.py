"""Where the program keeps what it remembers for a user."""

import os
from pathlib import Path


def user_folder() -> Path:
    """That of `TREMORSCOPE_HOME`, or else the system's usual one, which does not roam. It may not exist yet."""
    if named := os.environ.get("TREMORSCOPE_HOME"):
        return Path(named)
    import platformdirs

    return platformdirs.user_config_path("tremorscope", appauthor=False)
