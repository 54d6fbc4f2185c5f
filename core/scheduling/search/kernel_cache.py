"""Where the compiled kernels are kept."""

import hashlib
import os
import re
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """One folder for each state of the source: numba misses changes in the files a kernel calls."""
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{here} {sys.version} {version('numba')}".encode())
    for source in sorted(here.glob("*.py")):
        text = source.read_bytes()
        if re.search(rb"\n@inner|\n@entry|NamedTuple\):|\nNEVER = |import numba\b", text):
            digest.update(f"{source.stat().st_mtime}".encode() + text)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("Wrenchtime", appauthor=False)
    return Path(root) / f"search-{digest.hexdigest()[:12]}"
