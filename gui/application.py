"""Starts the window, and catches what nobody expected."""

import ctypes
import gc
import sys
import threading
import traceback
from importlib.resources import files
from pathlib import Path
from threading import Thread

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from wrenchtime.core.error_log import log_error
from wrenchtime.core.plan.memory_limit import OUT_OF_MEMORY
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled
from wrenchtime.gui.window import MainWindow

APPLICATION_ID = "Wrenchtime"
"""The installer gives its shortcut the same one, or the window could not be pinned."""


def report_unexpected(window: MainWindow, error: BaseException) -> None:
    log = log_error("".join(traceback.format_exception(error)))
    window.filing.autosave.save()
    if isinstance(error, MemoryError):
        window.banner.say(f"{OUT_OF_MEMORY} Your plan is intact.")
        return
    window.banner.say(f"Something went wrong, but your plan is intact. The details are in {log}.")


def _collect_garbage() -> None:
    counts, limits = gc.get_count(), gc.get_threshold()
    due = [generation for generation in range(3) if counts[generation] > limits[generation]]
    # A full collection would be felt, so it waits until no search is running.
    if due and (max(due) < 2 or threading.active_count() == 1):
        gc.collect(max(due))


def switch_interval_seconds(platform: str) -> float:
    """Short, since each of Qt's hundreds of calls a frame waits for a busy worker's turn."""
    # On Windows, CPython cuts the wait down to whole milliseconds, and a wait of 0 spins.
    return 0.001 if platform == "win32" else 0.0002


def prepare(application: QApplication) -> None:
    application.setApplicationName("Wrenchtime")
    if sys.platform == "win32":  # Or the taskbar shows Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(APPLICATION_ID)
    application.setWindowIcon(QIcon(str(files("wrenchtime.resources") / "icon.svg")))
    sys.setswitchinterval(switch_interval_seconds(sys.platform))
    # A worker's allocation must not set off a collection that destroys widgets on its thread.
    gc.disable()
    collector = QTimer(application, interval=1000)
    collector.timeout.connect(_collect_garbage)
    collector.start()


def open_window(path: Path | None) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    window = MainWindow()
    sys.excepthook = lambda _, error, __: report_unexpected(window, error)
    window.show()
    if path:
        QTimer.singleShot(0, lambda: window.filing.open(path))
    # The search gets ready while the planner is still looking round.
    preparing = Progress()
    QTimer.singleShot(300, lambda: Thread(target=wait_until_compiled, args=(preparing,)).start())
    try:
        return application.exec()
    finally:
        preparing.stop.set()
