"""New, Open, Save, Import and Recover, with the questions that keep work from being lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from wrenchtime.core.excel.plan_reader import NotAPlanError, read_plan
from wrenchtime.core.excel.plan_writer import workbook_of
from wrenchtime.core.excel.safe_writes import clear_drafts
from wrenchtime.core.excel.versions import replace_keeping, what_was_replaced
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.template import new_plan
from wrenchtime.core.scheduling.outcome import with_ends_worked_out
from wrenchtime.gui.autosave import Autosave, Draft, abandoned_drafts
from wrenchtime.gui.document import Document
from wrenchtime.gui.preferences import add_recent_file, recent_files
from wrenchtime.gui.versions_dialog import choose_version
from wrenchtime.gui.widgets import Banner, ask
from wrenchtime.samples import SAMPLES, sample_path

if TYPE_CHECKING:
    from wrenchtime.gui.importing.project_wizard import ProjectWizard
    from wrenchtime.gui.importing.wizard import ImportWizard

PLANS = "Excel workbooks (*.xlsx *.xlsm)"
_ANY_LIST = (
    "Plans, lists and projects (*.xls* *.ods *.csv *.txt *.tsv *.htm* *.mht* *.xml *.xer *.mpp);;"
    "P6 and MS Project (*.xer *.xml *.mpp);;All files (*)"
)


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        return (path.stat().st_mtime_ns, path.stat().st_size) if path else None
    except OSError:
        return None


class FileCommands(QObject):
    def __init__(self, window: QWidget, document: Document, banner: Banner) -> None:
        super().__init__(window)
        self._window, self._document, self._banner = window, document, banner
        self.autosave = Autosave(document)
        self._on_disk = self._noticed = _stamp(None)
        self._accepted_losses: list[str] = []
        watch = QTimer(self, interval=1500)
        watch.timeout.connect(self.notice_change_on_disk)
        watch.start()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """File work, under the busy cursor. A refusal is shown in the banner."""
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            yield
        except PlanError as error:
            self._banner.say(str(error))
        finally:
            QApplication.restoreOverrideCursor()

    def may_close(self) -> bool:
        if not self._document.is_modified:
            return True
        answer = ask(
            self._window, f"Save the changes to {self._document.name}?", "", "Save", "Don't save"
        )
        return self.save() if answer == "Save" else answer is not None

    def new(self) -> None:
        if self.may_close():
            self._document.open(new_plan(), "New plan")

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        return next((path.parent for path in recent_files()), Path(documents))

    def choose_to_read(self, title: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._folder()), _ANY_LIST)
        return Path(name) if name else None

    def choose_to_write(self, title: str, name: str, kinds: str) -> Path | None:
        suggested = self._folder() / name
        chosen, _ = QFileDialog.getSaveFileName(self._window, title, str(suggested), kinds)
        if (
            not chosen
            or f"*{Path(chosen).suffix.lower()}"
            in kinds.replace("(", " ").replace(")", " ").split()
        ):
            return Path(chosen) if chosen else None
        return Path(chosen + suggested.suffix)

    def open(self, path: Path | None = None) -> None:
        """Open a plan. Anything else is taken for a list to import."""
        path = path or self.choose_to_read("Open")
        if not path:
            return
        plan = is_list = None
        with self.attempt():
            try:
                plan, stamp = read_plan(path), _stamp(path)
            except PlanError as error:
                from wrenchtime.core.importing.projects.project_formats import is_project_file

                # An .mpp begins as an old workbook does, and has better advice of its own.
                if not (is_list := is_project_file(path) or isinstance(error, NotAPlanError)):
                    raise
        if is_list:
            self._open_other(path)
        elif plan and self.may_close():
            self._banner.hide()
            is_sample = path in map(sample_path, SAMPLES)
            name = f"Sample {path.stem}" if is_sample else path.stem
            is_savable = not is_sample and path.suffix.lower() in (".xlsx", ".xlsm")
            if _stamp(path) != stamp:  # The planner has just saved over it.
                plan, stamp = read_plan(path), _stamp(path)
            self._on_disk, self._accepted_losses = stamp, []
            self._document.open(plan, name, path if is_savable else None)
            if not is_sample:
                add_recent_file(path)
                clear_drafts(path.parent)

    def _open_other(self, path: Path) -> None:
        answer: str | None = "Import it"
        if replaced := what_was_replaced(path):
            question = f"{path.name} is not a plan."
            answer = ask(self._window, question, replaced, "Earlier versions…", "Import it")
        if answer:
            (self.import_list if answer == "Import it" else self.open_earlier)(path)

    def import_list(
        self, path: Path | None = None, *, routines: bool | None = None, people: bool | None = None
    ) -> None:
        what = "people" if people else "routines" if routines else "a list"
        path = path or self.choose_to_read(f"Import {what}")
        if not path:
            return
        document, wizard = self._document, None
        with self.attempt():
            wizard = self._wizard_for(path, routines=routines, people=people)
        if not wizard:
            return
        if wizard.exec() and (plan := wizard.imported_plan):
            if wizard.is_update:
                document.apply("Import", plan)
            elif self.may_close():
                document.open(plan, f"{path.stem} plan", is_unsaved=True)
            document.said.emit(wizard.headline)
        wizard.deleteLater()

    def _wizard_for(
        self, path: Path, *, routines: bool | None, people: bool | None
    ) -> "ImportWizard | ProjectWizard":
        from wrenchtime.core.importing.projects.project_formats import is_project_file
        from wrenchtime.gui.importing.project_wizard import ProjectWizard
        from wrenchtime.gui.importing.wizard import ImportWizard

        open_plan = self._document.plan if self._document.name else None
        if is_project_file(path):
            return ProjectWizard(self._window, path, open_plan)
        return ImportWizard(self._window, path, open_plan, routines=routines, people=people)

    def import_people(self) -> None:
        self.import_list(people=True)

    def save(self) -> bool:
        path = self._document.path
        if path and _stamp(path) not in (None, self._on_disk):
            question = f"{path.name} has changed on disk since it was opened."
            answer = ask(
                self._window,
                question,
                "Saving would replace those changes.",
                "Save a copy",
                "Replace",
            )
            if answer != "Replace":
                return answer is not None and self.save_as(" copy")
        return self._write(path) if path else self.save_as()

    def save_as(self, ending: str = "") -> bool:
        document = self._document
        name = f"{document.name}{ending}{document.path.suffix if document.path else '.xlsx'}"
        path = self.choose_to_write("Save as", name, PLANS)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        document, workbook = self._document, None
        with self.attempt():
            workbook = workbook_of(with_ends_worked_out(document.plan), path.suffix)
        if not workbook:
            return False
        if workbook.losses and workbook.losses != self._accepted_losses:
            answers = ("Save a copy", "Save anyway") if path == document.path else ("Save anyway",)
            lines = "\n".join(f"• {loss}" for loss in workbook.losses)
            answer = ask(self._window, "Saving cannot keep:", lines, *answers)
            if answer is None:
                return False
            self._accepted_losses = workbook.losses
            if answer == "Save a copy":
                return self.save_as(" copy")
        with self.attempt():
            is_known = path == document.path and _stamp(path) == self._on_disk
            warning = replace_keeping(path, workbook.content, document.plan, is_known=is_known)
            document.path, document.name, self._on_disk = path, path.stem, _stamp(path)
            document.history.setClean()
            add_recent_file(path)
            self._banner.hide()
            self.tell_saved(path, warning)
            return True
        return False

    def tell_saved(self, path: Path, warning: str) -> None:
        self._document.said.emit(f"Saved {path}")
        if warning:
            self._banner.say(warning, {"Earlier versions…": partial(self.open_earlier, path)})

    def open_earlier(self, path: Path | None = None) -> None:
        """Open an earlier version as a copy, so that saving it overwrites nothing unasked."""
        path = path or self._document.path or self.choose_to_read("Earlier versions of")
        if not path:
            return
        version = choose_version(self._window, path)
        if version and self.may_close():
            with self.attempt():
                name = f"{path.stem} until {version.replaced_at:%Y-%m-%d %H.%M}"
                self._document.open(read_plan(version.path), name, is_unsaved=True)
                self._on_disk, self._accepted_losses = None, []
                said = f"This is a copy of an earlier {path.name}. The file itself is unchanged."
                self._banner.say(said, {"Put this back": partial(self._write, path)})
                # Left up over the next plan, it would put that one in the file's place.
                once = Qt.ConnectionType.SingleShotConnection
                self._document.opened.connect(self._banner.hide, once)

    def save_template(self) -> None:
        if path := self.choose_to_write("Save a blank workbook", "Plan.xlsx", PLANS):
            with self.attempt():
                content = workbook_of(plan := new_plan(), path.suffix).content
                self.tell_saved(path, replace_keeping(path, content, plan))

    def notice_change_on_disk(self) -> None:
        path = self._document.path
        stamp = _stamp(path)
        if path and stamp not in (None, self._on_disk, self._noticed):
            self._noticed = stamp
            self._banner.say(
                f"{path.name} has changed on disk.", {"Reload": lambda: self._reload(path)}
            )

    def _reload(self, path: Path) -> None:
        question = "Reloading loses the changes made here."
        if not self._document.is_modified or ask(self._window, question, "", "Reload"):
            with self.attempt():
                self._document.open(read_plan(path), path.stem, path)
                self._on_disk = _stamp(path)

    def offer_recovery(self) -> None:
        for draft in abandoned_drafts()[:1]:
            name, moment = draft.origin()[0], short_moment(draft.saved_at)
            self._banner.say(
                f"Unsaved work on {name} was found, from {moment}.",
                {"Recover": partial(self._recover, draft), "Discard": draft.discard},
            )

    def _recover(self, draft: Draft) -> None:
        if self.may_close():
            with self.attempt():
                name, path = draft.origin()
                is_newer = (_stamp(path) or (0, 0))[0] > (_stamp(draft.workbook) or (0, 0))[0]
                self._document.open(read_plan(draft.workbook), name, path, is_unsaved=True)
                self._on_disk = None if is_newer else _stamp(path)
                self.autosave.save_and_wait()
                draft.discard()
