"""The Crews page: heads by the shift, over the absences."""

from PySide6.QtWidgets import QWidget

from wrenchtime.core.plan.plan import ABSENCES, CREWS
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.naming_dialog import name_crew, partly_named_label
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.widgets import action, button, split


def crews_page(document: Document) -> QWidget:
    def name_this_crew() -> None:
        name_crew(crews, document, min(crews.view.selected_positions(), default=None))

    crews, absences = SheetEditor(document, CREWS), SheetEditor(document, ABSENCES)
    tip = "Type the names of the people that this row counts"
    crews.toolbar.insertWidget(3, button("Name this crew…", name_this_crew, tip=tip))
    action(crews.view, "Name this crew…", name_this_crew, local=True)
    crews.parts.insertWidget(2, partly_named_label(document))
    person = ABSENCES.columns.index(ABSENCES.column("person"))
    absences.view.setColumnWidth(person, absences.fontMetrics().horizontalAdvance("0") * 32)
    return split(CREWS.name, (crews, 400), (absences, 240), vertical=True)
