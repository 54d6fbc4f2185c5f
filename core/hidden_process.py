"""Work that cannot be interrupted runs in another Python, with no console, which can be ended."""

import subprocess
import sys
from collections.abc import Callable
from tempfile import TemporaryFile
from threading import Lock
from typing import IO

from wrenchtime.core.error_log import log_error
from wrenchtime.core.progress import Progress

_LOOK_SECONDS = 0.02


class HiddenProcess:
    def __init__(
        self,
        function: Callable[[], None] | str,
        stdin: IO[bytes] | int = subprocess.DEVNULL,
        stdout: IO[bytes] | int = subprocess.DEVNULL,
    ) -> None:
        """A function that is slow to import can be given by its full name."""
        self._name = (
            function if isinstance(function, str) else f"{function.__module__}.{function.__name__}"
        )
        module, _, name = self._name.rpartition(".")
        self._lock = Lock()
        self._stderr = TemporaryFile()  # noqa: SIM115 (closed by `end`)
        # -P, or a file in the current folder could stand in for a library.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-X", "faulthandler", "-c", f"import {module} as m; m.{name}()"],
            stdin=stdin,
            stdout=stdout,
            stderr=self._stderr,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def wait(self, progress: Progress, meanwhile: Callable[[], None] = lambda: None) -> bool:
        """Whether it has ended well. If stopped first, it is left running."""
        while self._process.poll() is None:
            if progress.stop.wait(_LOOK_SECONDS):
                return False
            meanwhile()
        self.end()
        return self._process.returncode == 0

    def end(self) -> None:
        """If it had crashed, that is logged, once."""
        with self._lock:
            if self._stderr.closed:
                return
            exit_code = self._process.poll()
            self._process.kill()
            self._process.wait()
            with self._stderr as stderr:
                stderr.seek(0)
                said = stderr.read().decode(errors="replace")
            if exit_code:
                log_error(f"{self._name} ended with exit code {exit_code}.\n{said}")
