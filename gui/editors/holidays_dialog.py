"""Choosing a country's public holidays, with the coming year's in view."""

from datetime import date, timedelta

from PySide6.QtCore import QLocale, QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QListWidget, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.public_holidays import (
    Place,
    countries,
    needs_a_region,
    place_named,
    place_names,
    regions_of,
)
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.widgets import button, combo, label, menu_text, row, stack

_NATIONWIDE = "Nationwide holidays only"


class HolidaysDialog(QDialog):
    def __init__(self, parent: QWidget, start: date, others: list[str]) -> None:
        """`others` are the timetables that may close as well as the chosen one."""
        super().__init__(parent)
        self._start, self.coming = start, QListWidget()
        self.country = combo(place_names(), self._list_regions)
        self.region = combo((), self._list_holidays)
        self.for_all_crews = QCheckBox(menu_text(f"Also for {wording.listed(others, 4)}"))
        self.for_all_crews.setChecked(True)
        form = QFormLayout()
        form.addRow("Country", self.country)
        form.addRow("Region", self.region)
        note = "They close every year. To work on one, add a row with it as First day and Last day."
        buttons = row(None, button("OK", self.accept, "primary"), button("Cancel", self.reject))
        parts = form, self.coming, label(note, "faint", wrap=True), self.for_all_crews, buttons
        self.setLayout(stack(*parts, margin=12, grow=self.coming))
        self.setWindowTitle("Public holidays")
        give_help(self, "timetables")
        self.resize(460, 460)
        self.for_all_crews.setVisible(bool(others))
        named = {code: name for name, code in countries().items()}
        self.country.setCurrentText(named.get(QLocale.territoryToCode(QLocale().territory()), ""))
        self._list_regions()

    @property
    def place(self) -> Place:
        name, part = self.country.currentText(), self.region.currentText()
        return place_named(name if part == _NATIONWIDE else f"{name}, {part}")

    def _list_regions(self) -> None:
        country = countries().get(self.country.currentText(), "")
        with QSignalBlocker(self.region):
            self.region.clear()
            self.region.addItems([_NATIONWIDE] * (not needs_a_region(country)))
            self.region.addItems(list(regions_of(country)) if country else [])
        self.region.setEnabled(self.region.count() > 1)
        self._list_holidays()

    def _list_holidays(self) -> None:
        place, days = self.place, (self._start + timedelta(days=n) for n in range(366))
        self.coming.clear()
        self.coming.addItems(
            [
                f"{short_day(day)} {day.year}: {name}"
                for day in days
                if (name := place.holiday_on(day))
            ]
        )
