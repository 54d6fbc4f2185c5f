"""The wizard's third page for a roster: where its people go, and what they do to the crews."""

from collections import Counter
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QHeaderView, QRadioButton, QWidget

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.people.roster_import import RosterImport
from wrenchtime.core.plan.plan import CREWS
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.plan_page import PRESET_SHIFTS, question
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import label, panel, row, stack

_HOMES = {
    True: ("Into the open plan", "People are matched by number and name. Your edits stay."),
    False: ("Into a new plan", "One week, with no jobs until you import them."),
}
_SHIFTS = {"Their crew's shift, or else Days": None} | PRESET_SHIFTS


class StaffingPage(QWidget):
    chosen = Signal(object)
    """Changes to the choices, and to `is_update`."""

    def __init__(self, can_update: bool) -> None:
        super().__init__()
        self.choices = Choices()
        self.homes = {h: QRadioButton(_HOMES[h][0]) for h in _HOMES if can_update or not h}
        for is_update, button in self.homes.items():
            button.clicked.connect(lambda _, chosen=is_update: self._choose(is_update=chosen))
        self.shifts = Picker(lambda name: self._choose(shifts=name))
        form = QFormLayout()
        form.addRow("With no known shift", self.shifts)
        self.replaces = QCheckBox("The people replace the Crews rows that I typed")
        self.replaces.clicked.connect(lambda is_on: self._choose(replaces_crews=is_on))
        about = "Otherwise they add to them. Rows for overtime, contractors and equipment stay."
        why = label(about, "faint", wrap=True)
        why.setContentsMargins(24, 0, 0, 6)
        self._about_typed = panel(stack(self.replaces, why))
        homes = question("Where do the people go?", self.homes, _HOMES)
        left = stack(homes, self._about_typed, form)
        left.addStretch(1)
        self.crews = plain_table("Crew", "Own trade", "Also skilled", "Crews rows")
        self.crews.horizontalHeader().setStretchLastSection(False)
        self.crews.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for place, width in ((1, 90), (2, 100), (3, 170)):
            self.crews.setColumnWidth(place, width)
        right = stack(label("Who is in each crew?", "heading"), self.crews)
        sides = row(panel(left), panel(right))
        sides.setSpacing(24)
        for side in range(2):
            sides.setStretch(side, 1)
        self.setLayout(sides)

    def _choose(self, **changes: Any) -> None:
        self.chosen.emit(changes)

    def show_proposal(self, made: ProposedImport) -> None:
        if not (roster := made.roster):
            return
        self.homes[made.is_update].setChecked(True)
        self.shifts.offer(_SHIFTS, self.choices.shifts)
        self.replaces.setChecked(self.choices.replaces_crews)
        self._about_typed.setVisible(bool(roster.crews.typed))
        own = Counter(person.trade for person in roster.plan.people)
        others = Counter(skill for person in roster.plan.people for skill in person.skills[1:])
        crews = sorted(roster.plan.ids(CREWS), key=str.casefold)
        self.crews.setRowCount(len(crews))
        for line, crew in enumerate(crews):
            self.crews.setItem(line, 0, cell(crew))
            self.crews.setItem(line, 1, cell(f"{own[crew]:,}", is_figure=True))
            self.crews.setItem(line, 2, cell(f"{others[crew]:,}", is_figure=True))
            text, is_doubtful = _fate_of_rows(roster, crew)
            self.crews.setItem(line, 3, cell(text, is_doubtful=is_doubtful))


def _fate_of_rows(roster: RosterImport, crew: str) -> tuple[str, bool]:
    """What becomes of a crew's Crews rows, and whether that needs a look."""
    changes, rows = roster.crews, [each for each in roster.plan.crews if each.name == crew]
    heads = sum(each.size or 0 for each in rows)
    if crew in changes.typed and changes.are_typed_replaced:
        return f"Your {changes.typed[crew]} replaced", False
    if crew in changes.typed:
        return f"Your {heads} as well", True
    if crew in changes.guesses_replaced:
        return f"Guess of {changes.guesses_replaced[crew]} replaced", False
    if any(each.has_assumed_size for each in rows):
        return f"Still a guess of {heads}", True
    return f"{heads}, as before" if heads else "", False
