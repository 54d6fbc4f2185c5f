"""Makes the search ready: from the cache if it loads, or else compiled in processes of its own.

Compiling takes a while and cannot be interrupted. Done apart, it leaves the window
free, and Stop and Close work at once.
"""

import atexit
import time
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from threading import Lock

from wrenchtime.core.hidden_process import HiddenProcess
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.search import kernel_cache

_PARTS = ("annealing", "others")
_SAYING = "Preparing the search; this happens once"
# Of the whole time, what goes on reading the functions. LLVM then says nothing until it is done.
_SHARE_FOR_READING = 0.7


def share_compiled(read: float, seconds_reading: float, seconds: float) -> float:
    """From the share of the functions read so far, and when the last of them was."""
    if read < 1:
        return read * _SHARE_FOR_READING
    return min(0.99, _SHARE_FOR_READING * seconds / max(seconds_reading, 1e-3))


class _Compiler:
    def __init__(self, part: str) -> None:
        self._began = time.time()
        with NamedTemporaryFile(prefix="wrenchtime-", delete=False) as shares:
            self._shares = Path(shares.name)
            function = f"{__package__}.kernel_loading.compile_{part}"
            self.process = HiddenProcess(function, stdout=shares)
        atexit.register(self._end)

    def _end(self) -> None:
        self.process.end()
        with suppress(OSError):
            self._shares.unlink()

    @property
    def share(self) -> float:
        try:
            read, last = float(self._shares.read_bytes().split()[-1]), self._shares.stat().st_mtime
        except (OSError, IndexError, ValueError):
            return 0
        return share_compiled(read, last - self._began, time.time() - self._began)


_starting, _loading = Lock(), Lock()
_compilers: list[_Compiler] = []
_loaded: set[str] = set()


def _start_compilers() -> None:
    with _starting:
        if not _compilers:
            _compilers.extend(map(_Compiler, _PARTS))


def _seems_compiled() -> bool:
    folder = kernel_cache.cache_folder()
    is_cached = all((folder / f"{part}.ready").exists() for part in _PARTS)
    return is_cached or kernel_cache.SHIPPED.is_dir()


def _wait_for_compilers(progress: Progress) -> bool:
    for compiler in _compilers:
        compiler.process.wait(progress, lambda: progress.on_report(_compilers[0].share, _SAYING))
    return not progress.stopped


def _load(*, may_compile: bool) -> bool:
    # Imported late: numba takes a moment to load, and the first schedule does not need it.
    from wrenchtime.core.scheduling.search.kernel_loading import PARTS, load_or_compile, loads

    with _loading:
        for name in sorted(PARTS.keys() - _loaded):
            if may_compile:
                load_or_compile(PARTS[name])
            elif not loads(PARTS[name]):
                return False
            _loaded.add(name)
    kernel_cache.clear_old_caches(kernel_cache.cache_folder())
    return True


def wait_until_compiled(progress: Progress) -> bool:
    """False if stopped first. Should the other processes fail, this one compiles for itself."""
    if len(_loaded) < len(_PARTS):
        if not _seems_compiled():
            _start_compilers()
        if _wait_for_compilers(progress) and not _load(may_compile=False):
            _start_compilers()
            if _wait_for_compilers(progress):
                _load(may_compile=True)
    return not progress.stopped
