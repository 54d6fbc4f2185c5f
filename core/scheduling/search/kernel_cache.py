"""Where the compiled kernels are kept."""

import hashlib
import os
import re
import shutil
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_HERE = Path(__file__).parent
SHIPPED = _HERE / "shipped"
"""Only the Windows installer has this folder. It holds the kernels for two kinds of processor."""
_UNUSED_SECONDS = 30 * 24 * 3600


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b" ".join(parts)).hexdigest()[:12]


@cache
def cache_folder() -> Path:
    """One folder for each state of the source: numba misses changes in the files a kernel calls."""
    state = [f"{sys.version} {version('numba')}".encode()]
    for source in sorted(_HERE.glob("*.py")):
        text = source.read_bytes()
        if re.search(rb"\n@inner|\n@entry|NamedTuple\):|\nNEVER = |import numba\b", text):
            state += [f"{source.stat().st_mtime}".encode(), text]
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("Wrenchtime", appauthor=False)
    install = _digest(os.fsencode(_HERE), os.fsencode(sys.prefix))
    return Path(root) / f"search-{install}-{_digest(*state)}"


def copy_shipped(kernel: str, shipped: Path, folder: Path) -> None:
    """Unless the kernel is there. Its code goes before its index, and each file whole."""
    if any(folder.glob(f"{kernel}-*.nbi")):
        return
    with suppress(OSError):  # It is then compiled.
        for file in sorted(shipped.glob(f"{kernel}-*"), key=lambda each: each.suffix == ".nbi"):
            Path(shutil.copyfile(file, folder / f"{os.getpid()}.part")).replace(folder / file.name)


def clear_old_caches(current: Path) -> None:
    """Those of this install's earlier states, and any that has not been used for a month."""
    install = current.name.rpartition("-")[0]
    with suppress(OSError):
        os.utime(current)
        for folder in current.parent.iterdir():
            is_cache = re.fullmatch(r"search(-[0-9a-f]{12}){1,2}", folder.name)
            if is_cache and folder != current:
                is_unused = time.time() - folder.stat().st_mtime > _UNUSED_SECONDS
                if is_unused or folder.name.startswith(install):
                    shutil.rmtree(folder, ignore_errors=True)
