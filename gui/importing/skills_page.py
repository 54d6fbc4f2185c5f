"""The wizard's second page for a roster: what each skill, shift, mark and status in it means."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QHeaderView, QWidget

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.people.roster_import import RosterImport
from wrenchtime.core.importing.people.roster_shifts import HOURS_EXAMPLE, period_in
from wrenchtime.core.importing.people.roster_values import EITHER_OR, NO_CREW
from wrenchtime.core.importing.value_maps import BLANK, Basis, Value
from wrenchtime.core.plan.plan import TIMETABLES
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import label, row, stack

_MOST_VALUES = 150
_NOT_KNOWN = {"(not known)": ""}
_TABLES = {"Skill": ("skill",), "Shift": ("timetable",), "Marks and statuses": tuple(EITHER_OR)}
_OPENINGS = {"mark": "Mark: ", "status": "Status: ", "employment": "Type: "}
_MEANS = {"Skill": ("Crew", 170), "Shift": ("Timetable", 185), "Marks and statuses": ("Means", 112)}


class SkillsPage(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.choices = Choices()
        self.pickers: dict[tuple[str, str], Picker] = {}
        """By kind and text."""
        self._listed: dict[str, list[tuple[str, str]]] = {}
        self.tables = {t: plain_table("In the roster", "Rows", _MEANS[t][0]) for t in _TABLES}
        self.complaint = label(role="error", wrap=True)
        sides = row()
        for title, table in self.tables.items():
            table.horizontalHeader().setStretchLastSection(False)
            table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            table.setColumnWidth(1, 52)
            table.setColumnWidth(2, _MEANS[title][1])
            sides.addLayout(stack(label(title, "heading"), table), 200 + _MEANS[title][1])
        about = (
            "Shaded values are guessed or not known. For a shift that the plan lacks, type its "
            f"days and hours, such as {HOURS_EXAMPLE}, and press Enter. Answers are remembered."
        )
        self.setLayout(stack(label(about, wrap=True), sides, self.complaint, grow=sides))

    def _answer(self, kind: str, text: str, meaning: str) -> None:
        answers = {t: m for t, m in self.choices.values.get(kind, {}).items() if t != text}
        answers |= {text: meaning} if meaning else {}
        self.complaint.clear()
        self.chosen.emit({"values": {**self.choices.values, kind: answers}})

    def _typed(self, shift: str, picker: Picker) -> None:
        edit = picker.lineEdit()
        if not (edit and edit.isModified()) or picker.findText(text := edit.text().strip()) >= 0:
            return
        if text and not period_in(text):
            self.complaint.setText(
                f'There is no timetable "{text}". Choose one, or type hours like {HOURS_EXAMPLE}.'
            )
            return
        edit.setModified(False)
        self._answer("timetable", shift, text)

    def _picker(self, kind: str, text: str) -> Picker:
        picker = self.pickers[kind, text] = Picker(partial(self._answer, kind, text))
        picker.setEditable(kind == "timetable")
        if edit := picker.lineEdit():
            picker.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            picker.setCompleter(QCompleter([], picker))  # Or Day would run on to Days.
            edit.setPlaceholderText("Choose, or type hours")
            edit.editingFinished.connect(partial(self._typed, text, picker))
        return picker

    def show_proposal(self, made: ProposedImport) -> None:
        if not (roster := made.roster):
            return
        for title, table in self.tables.items():
            lines = [(k, v) for k in _TABLES[title] for v in roster.values[k][:_MOST_VALUES]]
            listed = [(kind, value.text) for kind, value in lines]
            if listed != self._listed.get(title):
                self._listed[title] = listed
                table.setRowCount(0)
                table.setRowCount(len(lines))
                for line, (kind, text) in enumerate(listed):
                    table.setCellWidget(line, 2, self._picker(kind, text))
            for line, (kind, value) in enumerate(lines):
                is_doubtful = value.basis in (Basis.UNKNOWN, Basis.GUESSED)
                text = _OPENINGS.get(kind, "") + value.text
                table.setItem(line, 0, cell(text, is_doubtful=is_doubtful))
                count = cell(f"{value.rows:,}", is_doubtful=is_doubtful, is_figure=True)
                table.setItem(line, 1, count)
                picker = self.pickers[kind, value.text]
                edit = picker.lineEdit()
                if not (edit and edit.isModified()):  # The planner may be typing the next.
                    picker.offer(*self._offered(roster, kind, value))

    def _offered(self, roster: RosterImport, kind: str, value: Value) -> tuple[dict[str, str], str]:
        """The meanings to pick from, and the one that it has."""
        meaning = value.meaning or ""
        if kind in EITHER_OR:
            return _NOT_KNOWN | {each: each for each in EITHER_OR[kind]}, meaning
        if kind == "timetable":
            hours = self.choices.values.get(kind, {}).get(value.text, "")
            is_new = period_in(hours) and meaning in roster.merge.added.timetables
            names = ["", *roster.plan.ids(TIMETABLES), *roster.found.values.shifts.new]
            names = [hours if is_new and name == meaning else name for name in names]
            return {name: name for name in names}, hours if is_new else meaning
        skills = [each.meaning for each in roster.values[kind] if each.meaning]
        crews = {*roster.found.values.crews.in_use, *skills, value.text} - {BLANK, NO_CREW}
        offered = {crew: crew for crew in sorted(crews, key=str.casefold)}
        return {"(no skill)": NO_CREW} | offered, meaning
