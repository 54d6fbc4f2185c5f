"""Compiles the search in a process of its own, once, into the user's cache folder.

Compiling takes a while and cannot be interrupted. Done apart, it leaves the window
free, and Stop and Close work at once.
"""

import atexit
import hashlib
import os
import re
import subprocess
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Lock

from platformdirs import user_cache_path

from wrenchtime.core.progress import Progress

_lock = Lock()


@cache
def cache_folder() -> Path:
    """One folder for each state of the source: numba misses changes in the files a kernel calls."""
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{here} {sys.version} {version('numba')}".encode())
    for source in sorted(here.glob("*.py")):
        text = source.read_bytes()
        if re.search(rb"\n@inner|\n@entry|NamedTuple\):|import numba\b", text):
            digest.update(f"{source.stat().st_mtime}".encode() + text)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("Wrenchtime", appauthor=False)
    return Path(root) / f"search-{digest.hexdigest()[:12]}"


def _is_compiled() -> bool:
    return (cache_folder() / "ready").exists()


@cache
def _compiler() -> "subprocess.Popen[bytes]":
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as warmup; warmup.compile_now()"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    atexit.register(process.wait)
    atexit.register(process.kill)  # The last registered runs first.
    return process


def start_compiling() -> "subprocess.Popen[bytes] | None":
    with _lock:
        return None if _is_compiled() else _compiler()


def wait_until_compiled(progress: Progress) -> bool:
    """False if stopped first. Should the other process fail, this one compiles for itself."""
    process = start_compiling()
    while process and process.poll() is None and not progress.stop.wait(0.1):
        progress.on_report(0, "Preparing the search; this happens once")
    if not progress.stopped:
        _load()
    return not progress.stopped


@cache
def _load() -> None:
    from wrenchtime.core.scheduling.search.driver import load_kernels

    load_kernels()


def compile_now() -> None:
    _load()
    (cache_folder() / "ready").touch()
