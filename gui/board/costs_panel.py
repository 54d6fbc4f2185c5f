"""The cost beside the priority rule's, opening down to single jobs."""

from functools import cached_property

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from wrenchtime.core import wording
from wrenchtime.core.scheduling.explanations.cost_shares import (
    Grouping,
    Share,
    grouped,
    shares,
    total_of,
)
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import PART_TITLES
from wrenchtime.gui.widgets import combo, stack, tooltip

Path = tuple[str, ...]
_LEVELS = {
    "By part": (Grouping.PART, Grouping.ASSET, Grouping.JOB),
    "By asset": (Grouping.ASSET, Grouping.PART, Grouping.JOB),
    "By crew": (Grouping.CREW, Grouping.PART, Grouping.JOB),
    "By job": (Grouping.JOB, Grouping.PART),
}
_MOST_ROWS = 100


class _Sides:
    """The two schedules. Sharing out their costs waits until someone drills down."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcomes = [outcome, outcome.by_rule.unpinned] if outcome.by_rule else [outcome]

    @cached_property
    def shares(self) -> list[list[Share]]:
        return [shares(outcome.occupancy) for outcome in self.outcomes]

    def rows(self, levels: tuple[Grouping, ...], path: Path) -> dict[str, list[float]]:
        if not path and levels[0] == Grouping.PART:
            return {
                title: [o.parts[part] for o in self.outcomes] for part, title in PART_TITLES.items()
            }
        sides = []
        for found in self.shares:
            for level, name in zip(levels, path, strict=False):
                found = grouped(found, level).get(name, [])
            sides.append(
                {name: total_of(each) for name, each in grouped(found, levels[len(path)]).items()}
            )
        names = sorted(set().union(*sides), key=lambda name: (-sides[0].get(name, 0), name))
        rows = {name: [side.get(name, 0) for side in sides] for name in names[:_MOST_ROWS]}
        if rest := names[_MOST_ROWS:]:
            rows[f"{len(rest):,} others"] = [
                sum(side.get(name, 0) for name in rest) for side in sides
            ]
        return rows


class CostPanel(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._sides: _Sides | None = None
        self.grouping, self.tree = combo(_LEVELS, self._refill), QTreeWidget()
        self.tree.setHeaderLabels(["", "Schedule", "By priority"])
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(14)
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.itemExpanded.connect(self._open)
        self.tree.itemClicked.connect(self._choose)
        self.setLayout(stack(self.tree, self.grouping))

    @property
    def _levels(self) -> tuple[Grouping, ...]:
        return _LEVELS[self.grouping.currentText()]

    def show_outcome(self, outcome: Outcome | None) -> None:
        self._sides = _Sides(outcome) if outcome else None
        self._refill()

    def _refill(self) -> None:
        self.tree.clear()
        if not self._sides:
            return
        outcomes, root = self._sides.outcomes, self.tree.invisibleRootItem()
        model = outcomes[0].model
        currency, is_scored = model.plan.settings.currency, bool(model.jobs_with_assumed_costs)
        title = "Score, not money" if is_scored else f"Total {currency}"
        total = self._add(root, title.strip(), [outcome.total for outcome in outcomes])
        font = self.font()
        font.setBold(True)
        for place in range(3):
            total.setFont(place, font)
        self._fill(root, ())
        if is_scored and any(money := [outcome.money for outcome in outcomes]):
            self._add(root, f"Entered costs {currency}".strip(), money).setFont(0, font)
        wages = self._add(root, "Wages, not in the total", [outcome.wages for outcome in outcomes])
        wages.setDisabled(True)

    def _add(self, parent: QTreeWidgetItem, name: str, amounts: list[float]) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [name, *map(wording.money, amounts)])
        item.setToolTip(0, tooltip(name))
        for place in (1, 2):
            item.setTextAlignment(
                place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )
        return item

    def _fill(self, parent: QTreeWidgetItem, path: Path) -> None:
        if not self._sides:
            return
        is_asset = self._levels[len(path)] == Grouping.ASSET
        title = self._sides.outcomes[0].model.plan.asset_title if is_asset else str
        for place, (name, amounts) in enumerate(self._sides.rows(self._levels, path).items()):
            item = self._add(parent, title(name), amounts)
            if place < _MOST_ROWS:
                item.setData(0, Qt.ItemDataRole.UserRole, [*path, name])
                if len(path) + 1 < len(self._levels) and any(amounts):
                    item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)

    def _open(self, item: QTreeWidgetItem) -> None:
        if not item.childCount():
            self._fill(item, tuple(item.data(0, Qt.ItemDataRole.UserRole)))

    def _choose(self, item: QTreeWidgetItem) -> None:
        path = dict(zip(self._levels, item.data(0, Qt.ItemDataRole.UserRole) or (), strict=False))
        if Grouping.JOB in path:
            self.chosen.emit(path[Grouping.JOB])
