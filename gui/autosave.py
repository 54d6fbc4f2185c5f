"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject, QTimer

from wrenchtime.core.excel.plan_writer import workbook_of
from wrenchtime.core.excel.safe_writes import write_safely
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.user_folders import user_folder
from wrenchtime.gui.document import Document
from wrenchtime.gui.worker import Worker

_EVERY_MS = 20_000


@dataclass(frozen=True)
class Draft:
    """The files of one window's autosave."""

    stem: Path

    @property
    def workbook(self) -> Path:
        return self.stem.with_suffix(".xlsm")  # The kind that can hold any plan, macros too.

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp(self.workbook.stat().st_mtime)

    def origin(self) -> tuple[str, Path | None]:
        try:
            name, path = json.loads(self.stem.with_suffix(".json").read_bytes())
        except (OSError, ValueError):
            return "Recovered plan", None
        return name, Path(path) if path else None

    def write(self, plan: Plan, name: str, path: Path | None) -> None:
        write_safely(self.stem.with_suffix(".json"), json.dumps([name, str(path or "")]).encode())
        write_safely(self.workbook, workbook_of(plan, ".xlsm").content)

    def discard(self) -> None:
        for suffix in (".xlsm", ".json"):
            with suppress(OSError):
                self.stem.with_suffix(suffix).unlink()

    def lock(self) -> QLockFile:
        lock = QLockFile(str(self.stem.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # Stale only once its process is gone.
        return lock


def abandoned_drafts() -> list[Draft]:
    """The newest first. A draft whose window is still open is not abandoned."""
    drafts = [Draft(path.with_suffix("")) for path in user_folder("autosave").glob("*.xlsm")]
    free = [draft for draft in drafts if draft.lock().tryLock(0)]
    return sorted(free, key=lambda draft: draft.saved_at, reverse=True)


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._draft = Draft(user_folder("autosave") / uuid4().hex)
        self._lock = self._draft.lock()
        self._lock.tryLock(0)
        self._worker = Worker(self)
        self._worker.refused.connect(lambda error: document.said.emit(f"Autosave failed. {error}"))
        self.timer = QTimer(self, singleShot=True, interval=_EVERY_MS)
        self.timer.timeout.connect(self.save)
        document.changed.connect(self._wind_up)
        document.history.cleanChanged.connect(self._on_clean_changed)

    def _wind_up(self) -> None:
        if not self.timer.isActive():
            self.timer.start()

    def _on_clean_changed(self, is_clean: bool) -> None:
        if is_clean:
            self._discard()

    def save(self) -> None:
        document = self._document
        if self._worker.is_busy:
            self._wind_up()
        elif document.is_modified:
            plan, name, path = document.plan, document.name, document.path
            self._worker.start(lambda _: self._draft.write(plan, name, path))

    def save_and_wait(self) -> None:
        self._worker.shut_down()
        self.save()
        self._worker.shut_down()

    def _discard(self) -> None:
        self._worker.shut_down()
        self._draft.discard()

    def close(self) -> None:
        self.timer.stop()
        self._document.history.cleanChanged.disconnect(self._on_clean_changed)
        self._discard()
        self._lock.unlock()
