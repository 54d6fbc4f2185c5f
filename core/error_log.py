"""The file in which whatever nobody expected is written down."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from wrenchtime.core.user_folders import user_folder


def log_error(details: str) -> Path:
    log = user_folder("logs") / "errors.log"
    with suppress(OSError), log.open("a", encoding="utf-8") as file:
        file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}\n{details}\n")
    return log
