"""Where the program keeps its own files for this user. The install folder may be read-only."""

import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def user_folder(name: str) -> Path:
    """A folder for settings, logs or autosaves. WRENCHTIME_HOME moves them all."""
    home = os.environ.get("WRENCHTIME_HOME") or user_data_path("Wrenchtime", appauthor=False)
    folder = Path(home) / name
    with suppress(OSError):  # Whoever then writes there reports it.
        folder.mkdir(parents=True, exist_ok=True)
    return folder
