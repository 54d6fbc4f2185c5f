"""Long work off the window's thread, with progress, partial results, stop and abandon."""

from collections.abc import Callable
from threading import Thread
from typing import Any

from PySide6.QtCore import QMetaMethod, QObject, Qt, Signal

from wrenchtime.core.plan.memory_limit import OUT_OF_MEMORY
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import CancelledError, Progress


class Worker(QObject):
    """Runs one piece of work at a time. Nothing is ever heard from work that was abandoned."""

    reported = Signal(float, str)
    improved = Signal(object)
    finished = Signal(object)
    refused = Signal(object)
    """Carries the PlanError."""
    busy_changed = Signal(bool)
    _posted = Signal(object, str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: Progress | None = None
        self._threads: list[Thread] = []
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._current is not None

    def start(self, work: Callable[[Progress], Any]) -> None:
        def post(event: str, *values: Any) -> None:
            self._posted.emit(progress, event, values)

        def run() -> None:
            try:
                post("finished", work(progress))
            except CancelledError:
                post("cancelled")
            except PlanError as error:
                post("refused", error)
            except MemoryError:
                # Where no refusal is listened for, the window's last resort says it.
                if self.isSignalConnected(QMetaMethod.fromSignal(self.refused)):
                    post("refused", PlanError(OUT_OF_MEMORY))
                else:
                    post("crashed", MemoryError())
            except Exception as error:
                post("crashed", error)

        self.abandon()
        progress = self._current = Progress(
            on_report=lambda share, text: post("reported", share, text),
            on_best=lambda best: post("improved", best),
        )
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(Thread(target=run, name="worker"))
        self._threads[-1].start()
        self.busy_changed.emit(True)

    def stop(self) -> None:
        """Ask the work to finish now, with whatever it has."""
        if self._current:
            self._current.stop.set()

    def abandon(self) -> None:
        if self._current:
            self._current.stop.set()
            self._current = None
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        self.abandon()
        for thread in self._threads:
            thread.join()

    def _deliver(self, sender: Progress, event: str, values: tuple[Any, ...]) -> None:
        if sender is not self._current:
            return
        if event not in ("reported", "improved"):
            self._current = None
            self.busy_changed.emit(False)
        if event == "crashed":
            raise values[0]
        if event != "cancelled":
            getattr(self, event).emit(*values)
