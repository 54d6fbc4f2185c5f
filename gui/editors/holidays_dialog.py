"""Choosing a country's public holidays, with the coming year's in view."""

from datetime import date, timedelta

from PySide6.QtCore import QLocale, QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QListWidget, QWidget

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.public_holidays import Place, countries, needs_a_region, regions_of
from wrenchtime.gui.widgets import button, combo, label, row, stack

_NATIONWIDE = "Nationwide holidays only"


class HolidaysDialog(QDialog):
    def __init__(self, parent: QWidget, start: date) -> None:
        super().__init__(parent)
        self._start, self.coming = start, QListWidget()
        self.country = combo(countries(), self._list_regions)
        self.region = combo((), self._list_holidays)
        self.for_all_crews = QCheckBox("Also for the crews' other timetables, except rotas")
        self.for_all_crews.setChecked(True)
        form = QFormLayout()
        form.addRow("Country", self.country)
        form.addRow("Region", self.region)
        note = "They close every year. To work on one, add a row for that day below theirs."
        buttons = row(None, button("OK", self.accept, "primary"), button("Cancel", self.reject))
        parts = form, self.coming, label(note, "faint", wrap=True), self.for_all_crews, buttons
        self.setLayout(stack(*parts, margin=12, grow=self.coming))
        self.setWindowTitle("Public holidays")
        self.resize(460, 460)
        codes, here = list(countries().values()), QLocale.territoryToCode(QLocale().territory())
        self.country.setCurrentIndex(codes.index(here) if here in codes else 0)
        self._list_regions()

    @property
    def place(self) -> Place:
        name, part = self.country.currentText(), self.region.currentText()
        region = regions_of(country := countries()[name]).get(part, "")
        return Place(country, region, f"{name}, {part}" if region else name)

    def _list_regions(self) -> None:
        country = countries()[self.country.currentText()]
        with QSignalBlocker(self.region):
            self.region.clear()
            self.region.addItems(
                [*[_NATIONWIDE] * (not needs_a_region(country)), *regions_of(country)]
            )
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
