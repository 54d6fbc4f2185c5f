"""A study on screen: its question, Run, the answer with its picture, and Apply."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QProgressBar,
    QStackedWidget,
    QTableView,
    QTabWidget,
    QWidget,
)

from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.studies.catalogue import StudyEntry
from wrenchtime.core.studies.common.study import Finding, Picture, Table
from wrenchtime.core.studies.common.study_report import check_report_path, write_study_report
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import Form
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.problems_panel import describe
from wrenchtime.gui.studies.study_tables import StudyTableModel, table_view
from wrenchtime.gui.widgets import button, having, label, open_at, panel, row, split, stack
from wrenchtime.gui.worker import Worker

_MOST_LINES = 6
_WIDEST_BESIDE_PICTURES = 150


def _few(lines: Sequence[str], most: int = _MOST_LINES) -> str:
    more = f" … and {len(lines) - most:,} more" * (len(lines) > most)
    return "\n".join(lines[:most]) + more


class StudyFrame(QWidget):
    applied = Signal()

    def __init__(
        self, document: Document, entry: StudyEntry, question: Record | None = None, across: int = 4
    ) -> None:
        super().__init__()
        self._document = document
        self.title, self.study = entry.title, entry.load()
        self.finding: Finding | None = None
        self.worker = Worker(self)
        self.form = Form(
            document, question or self.study.question(), self.study.question.columns(), across
        )
        self.run_button = button("Run", self.run, "primary")
        self.apply_button = button(self.study.apply_label, self.apply, "primary")
        self.proposals = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.headline, self.notes = (
            label(role="headline", wrap=True),
            label(role="faint", wrap=True),
        )
        self.complaint, self._status = label(role="error", wrap=True), label(role="faint")
        for text in (self.headline, self.notes, self.complaint):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._bar = having(QProgressBar(), textVisible=False, maximum=1000, maximumWidth=140)
        self._picture, self.tables = QStackedWidget(), QTabWidget(tabBarAutoHide=True)
        others = [
            button(title, partial(self._run_changed, change))
            for title, change in self.study.buttons.items()
        ]
        self.report_button = button(
            "Report…", self.export_report, tip="A workbook to print and sign"
        )
        self.caption = label(wrap=True)
        name = f"study {entry.command}"
        if self.study.has_pictures_beside:
            beside = panel(stack(self.caption, self._picture, grow=self._picture))
            body = split(name, (self.tables, 830), (beside, 340))
        else:
            body = split(name, (self._picture, 300), (self.tables, 240), vertical=True)
        self.setLayout(
            stack(
                label(self.study.purpose, "faint", wrap=True),
                row(self.form, None),
                row(
                    self.run_button,
                    *others,
                    self._bar,
                    self._status,
                    None,
                    self.proposals,
                    self.report_button,
                    self.apply_button,
                ),
                self.complaint,
                self.headline,
                self.notes,
                body,
                grow=body,
            )
        )
        self._tables: Sequence[Table] = ()
        self._declined: set[str] = set()
        """What was unticked stays so in later runs, or a second Apply would take it."""
        document.opened.connect(self._forget_answers)
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self._run_unasked)
        self.form.submitted.connect(self._submit)
        self.form.edited.connect(self._outdate)
        document.changed.connect(self._outdate)
        document.opened.connect(self._clear)
        self.tables.tabBarClicked.connect(self._show_tab)
        self.worker.busy_changed.connect(self._show_busy)
        self.worker.reported.connect(self._show_progress)
        self.worker.finished.connect(self._show_finding)
        self.worker.refused.connect(self._show_refusal)
        self._show_busy(False)
        self._clear()

    def showEvent(self, event: QShowEvent) -> None:
        self._soon.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "finding", None):
            self._show_pictures(self._pictures)

    def _run_unasked(self) -> None:
        is_due = self.study.is_instant and self.isVisible() and not self.finding
        if is_due and not self.worker.is_busy and not self.form.faults():
            self.run()

    def _run_changed(self, change: Callable[[Any], Record]) -> None:
        self.worker.abandon()
        self.form.fill(change(self.form.record()))
        self.run()

    def _submit(self) -> None:
        if not self.worker.is_busy:
            self.run()

    def run(self) -> None:
        if self.worker.is_busy:
            self.worker.abandon()
            return
        plan, question = self._document.plan, self.form.record()
        self._clear()
        self.worker.start(lambda progress: self.study.run(plan, question, progress))

    def apply(self) -> None:
        if self.finding and self.finding.proposals:
            proposal = self.finding.proposals[max(0, self.proposals.currentIndex())]
            self._document.apply(self.title, proposal.plan)
            self._status.setText("Applied. Undo takes it back.")
            self._document.said.emit(f"{self.title}: applied.")
            self.applied.emit()

    def export_report(self) -> None:
        document, finding = self._document, self.finding
        for filing in self.window().findChildren(FileCommands):
            name = f"{document.name} {self.study.report_title.lower()}.xlsx"
            if finding and (path := filing.choose_to_write("Report", name, "Report (*.xlsx)")):
                with filing.attempt():
                    check_report_path(path, document.path)
                    filing.tell_saved(
                        path, write_study_report(self.study, document.plan, finding, path)
                    )

    def _outdate(self) -> None:
        """An answer to another plan or question can still be read, but not applied."""
        self.worker.abandon()
        if self.finding:
            self._status.setText("This answer is out of date. Run again.")
        self.finding = None
        self.apply_button.setEnabled(False)
        self.report_button.setEnabled(False)
        self._soon.start()

    def _clear(self) -> None:
        self.finding = None
        for widget in (self.complaint, self.headline, self.notes, self.tables, self.proposals):
            widget.hide()
        self._show_pictures(())
        self.caption.clear()
        self._remove_tables(0)
        self.apply_button.setEnabled(False)
        self.apply_button.setHidden(not self.study.apply_label)
        self.report_button.setEnabled(False)
        self.report_button.setHidden(not self.study.report_title)

    def _forget_answers(self) -> None:
        """A date or a name that was given for one plan means nothing in the next."""
        self.form.fill(self.study.question())
        self._declined.clear()

    def _remove_tables(self, first: int) -> None:
        while page := self.tables.widget(first):
            self.tables.removeTab(first)
            page.deleteLater()

    def _show_busy(self, is_busy: bool) -> None:
        self.run_button.setText("Cancel" if is_busy else "Run")
        self._bar.setVisible(is_busy)
        self._show_progress(0, "")

    def _show_progress(self, share: float, text: str) -> None:
        self._bar.setValue(int(1000 * share))
        self._status.setText(text)

    def _show_refusal(self, error: PlanError) -> None:
        self.complaint.setText(
            _few([describe(self._document.plan, problem) for problem in error.problems])
        )
        self.complaint.show()

    def _show_words(self, finding: Finding) -> None:
        self.finding = finding
        self.headline.setText(finding.headline)
        self.headline.show()
        self.notes.setText(
            _few(finding.notes, 3 if self.study.has_pictures_beside else _MOST_LINES)
        )
        self.notes.setVisible(bool(finding.notes))
        self.proposals.clear()
        self.proposals.addItems([each.title or each.name for each in finding.proposals])
        self.proposals.setVisible(len(finding.proposals) > 1)
        self.apply_button.setEnabled(bool(finding.proposals))
        self.report_button.setEnabled(True)

    def _show_finding(self, finding: Finding) -> None:
        if finding.with_ticks and self._declined:
            first = finding.tables[0]
            finding = finding.with_ticks(
                {n for n in first.ticks if first.rows[n][0] not in self._declined}
            )
        self._show_words(finding)
        self._show_pictures(finding.pictures)
        self._add_tables(finding.tables)

    def _show_ticked(self, model: StudyTableModel) -> None:
        self._declined |= {model.text(row, 0) for row, is_on in model.ticks.items() if not is_on}
        self._declined -= {model.text(row, 0) for row, is_on in model.ticks.items() if is_on}
        if self.finding and self.finding.with_ticks:
            finding = self.finding.with_ticks({row for row, is_on in model.ticks.items() if is_on})
            self._show_words(finding)
            self._remove_tables(1)
            self._add_tables(finding.tables[1:])

    def _add_tables(self, tables: Sequence[Table]) -> None:
        """Notes that are too many to show get a table too."""
        notes = self.finding.notes if self.finding else ()
        is_cut = self.notes.text() != "\n".join(notes)
        tables = [*tables, *[Table("Notes", ("Note",), [[note] for note in notes])] * is_cut]
        self._tables = [*self._tables[: self.tables.count()], *(t for t in tables if t.rows)]
        widest = {"widest": _WIDEST_BESIDE_PICTURES} if self.study.has_pictures_beside else {}
        for table in self._tables[self.tables.count() :]:
            view = table_view(table, self._document.notation, **widest)
            self.tables.addTab(view, table.title)
            if isinstance(model := view.model(), StudyTableModel):
                model.ticked.connect(partial(self._show_ticked, model))
            view.clicked.connect(partial(self._choose_proposal, table))
            if table.pictures_of:
                view.selectionModel().currentRowChanged.connect(
                    lambda now, _, t=table: self._show_row(t, now)
                )
                if not self._pictures:
                    view.selectRow(0)
        self.tables.setVisible(self.tables.count() > 0)

    def _choose_proposal(self, table: Table, cell: QModelIndex) -> None:
        """In a side-by-side table, a click on a column picks what Apply will adopt."""
        self.proposals.setCurrentText(table.headers[cell.column()])

    def _show_tab(self, place: int) -> None:
        if isinstance(view := self.tables.widget(place), QTableView):
            cell = view.currentIndex()
            self._show_row(
                self._tables[place], cell if cell.isValid() else view.model().index(0, 0)
            )

    def _show_row(self, table: Table, cell: QModelIndex) -> None:
        if table.pictures_of and cell.isValid():
            if self.study.has_pictures_beside:  # The table is then too narrow to show these whole.
                name, description, *_, why = table.rows[cell.row()]
                self.caption.setText(f"{name} {description}".strip() + f". {why}")
            self._show_pictures(table.pictures_of(cell.row()))

    def _show_pictures(self, pictures: Sequence[Picture]) -> None:
        self._pictures = pictures
        if old := self._picture.currentWidget():
            self._picture.removeWidget(old)
            old.deleteLater()
        if pictures:
            # Imported late: pyqtgraph takes a moment to load, and the window opens without it.
            from wrenchtime.gui.studies.study_pictures import picture_widget, stacked_pictures

            draw = stacked_pictures if self.study.has_pictures_beside else picture_widget
            self._picture.addWidget(draw(pictures))
        self._picture.setVisible(bool(pictures))


class StudyDialog(QDialog):
    """A study beside the board. It closes once applied."""

    def __init__(
        self, parent: QWidget, document: Document, entry: StudyEntry, question: Record | None = None
    ) -> None:
        super().__init__(parent)
        self.frame = StudyFrame(document, entry, question, across=3)
        self.setWindowTitle(entry.title)
        self.setProperty("manual", entry.manual)
        self.setLayout(stack(self.frame, margin=12))
        open_at(self, 980, 640)
        for field in list(self.frame.form.fields.values())[:1]:
            field.setFocus()
        self.frame.applied.connect(self.accept)
        self.finished.connect(self.frame.worker.shut_down)
        self.finished.connect(self.deleteLater)
        document.opened.connect(self.reject)
