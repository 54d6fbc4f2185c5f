"""Writing a file so that a crash, a lock or a full disk loses nothing."""

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from wrenchtime.core.plan.problems import PlanError


def backup_of(path: Path) -> Path:
    return path.with_name(f"{path.stem}.backup{path.suffix}")


def write_safely(path: Path, content: bytes, *, keep_backup: bool = False) -> None:
    """The file is whole at every moment: either the old one or the new one."""
    path = path.resolve()
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError
        if keep_backup and path.is_file():
            _replace(backup_of(path), path.read_bytes(), like=path)
        _replace(path, content, like=path)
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


def _replace(path: Path, content: bytes, like: Path) -> None:
    draft = path.with_name(f".{uuid4().hex[:12]}.saving")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(like, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
