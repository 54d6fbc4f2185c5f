"""Writing a file so that a crash, a lock or a full disk loses nothing."""

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

from wrenchtime.core.plan.problems import PlanError

_DRAFT = re.compile(r"\.[0-9a-f]{12}\.saving")
_LONGEST_SAVE_SECONDS = 600


@contextmanager
def saving(path: Path) -> Iterator[None]:
    """Turns whatever goes wrong in saving a file into a PlanError that says what to do."""
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError
        yield
    except PermissionError:
        why = "it is read-only, or open in Excel. Close it there, or save under another name"
        raise PlanError(f"Cannot save {path.name}: {why}.") from None
    except OSError as error:
        known = {
            errno.ENOSPC: "the disk is full",
            errno.ENOENT: f"there is no folder {path.parent}",
        }
        why = known.get(error.errno or 0, error.strerror or str(error))
        raise PlanError(f"Cannot save {path.name}: {why}. Nothing was changed.") from None


def write_safely(path: Path, content: bytes) -> None:
    """For the program's own files, of which no earlier version is wanted."""
    with saving(path):
        write_whole(path.resolve(), content)


def write_whole(path: Path, content: bytes, like: Path | None = None) -> None:
    """The file is whole at every moment: either the old one or the new one. Raises OSError."""
    clear_drafts(path.parent)
    draft = path.with_name(f".{uuid4().hex[:12]}.saving")
    try:
        with draft.open("xb") as file:
            _lock(file)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(like or path, draft)
            if sys.platform == "win32":  # It cannot rename a file that is open.
                file.close()
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _lock(file: IO[bytes]) -> bool:
    """Whether this process now holds the file. A crash lets go of it."""
    if sys.platform == "win32":
        return False
    import fcntl

    with suppress(OSError):
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False


def clear_drafts(folder: Path) -> None:
    """Remove what saves that crashed have left, and nothing that a save is still writing."""
    with suppress(OSError):
        for draft in (path for path in folder.glob(".*.saving") if _DRAFT.fullmatch(path.name)):
            with suppress(OSError):
                with draft.open("rb") as file:
                    is_free = _lock(file)
                if is_free or time.time() - draft.stat().st_mtime > _LONGEST_SAVE_SECONDS:
                    draft.unlink()
