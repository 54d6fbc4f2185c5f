"""The skills grid with its commands, and a word on the skills that too few people have."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from wrenchtime.core import wording
from wrenchtime.core.plan import skills
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.edits import renamed
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.editors.sheet_editor import Naming, ask_for_name
from wrenchtime.gui.editors.skills_grid import SkillsGrid
from wrenchtime.gui.editors.team_grid import Spot
from wrenchtime.gui.editors.team_pane import TeamPane
from wrenchtime.gui.widgets import action, button, label

_KEY = "● own trade    ○ also can    Click or Space gives a skill or takes it away."


class SkillsPane(TeamPane):
    def __init__(self, document: Document) -> None:
        self.grid = SkillsGrid()
        super().__init__(document, self.grid, "Skills")
        self._unheld: set[str] = set()
        """Columns that stay though nobody has the skill: new ones, and those just emptied."""
        self.thin = label(wrap=True)
        self.parts.insertWidget(2, self.thin)
        self.parts.addWidget(label(f"{_KEY} Enter makes it their own trade.", "faint", wrap=True))
        tip = "Of the person and the skill at the cursor (Enter)"
        for place, control in enumerate(
            (
                button("Make own trade", self.make_own_trade, tip=tip),
                button("Add a skill…", self.add_skill),
                button("Rename skill…", self.rename_skill, tip="The one at the cursor, everywhere"),
            )
        ):
            self.toolbar.insertWidget(3 + place, control)
        grid = self.grid
        grid.toggled.connect(self.toggle)
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        action(grid, "Make own trade", self.make_own_trade, "Return", "Enter", local=True)
        action(grid, "Take the skill away", self.take_away, "Del", local=True)
        action(grid, "Add a skill…", self.add_skill, "Ins", local=True)
        action(grid, "Rename skill everywhere…", self.rename_skill, "F2", local=True)
        document.opened.connect(self._unheld.clear)

    def show_people(self, people: list[Person]) -> None:
        cover = dict.fromkeys(self._unheld, skills.Cover()) | skills.cover_by_skill(
            self.document.plan
        )
        self.grid.show_skills(people, cover)
        sentences = [
            f"{words} {wording.listed(thin)}."
            for heads, words in enumerate(
                ("✖ Jobs need, and nobody has:", "▲ Only one person has:")
            )
            if (thin := [s for s, each in cover.items() if each.is_thin and each.heads == heads])
        ]
        self.thin.setText("   ".join(sentences))
        self.thin.setVisible(bool(sentences))

    def _at_cursor(self) -> tuple[Person, str]:
        return self.grid.people[self.grid.here.line], self.grid.skills[self.grid.here.column]

    def _edit(self, title: str, edit: Callable[[Plan, str, str], Plan]) -> None:
        self.grid.setFocus()
        if not self.grid.has_cells:
            return
        document, (person, skill) = self.document, self._at_cursor()
        plan = edit(document.plan, person.name, skill)
        trade = plan.person_named[person.name].trade
        if person.trade and not trade:
            document.said.emit(f"{skill} is {person.name}'s only skill. Give them another first.")
            return
        if skill not in skills.cover_by_skill(plan):
            self._unheld.add(skill)
        document.apply(title, plan)
        if trade != person.trade:
            document.said.emit(f"{person.name}'s own trade is now {trade}.")

    def toggle(self) -> None:
        if self.grid.has_cells and self._at_cursor()[1] in self._at_cursor()[0].skills:
            self.take_away()
        else:
            self._edit("Give skill", skills.with_skill)

    def take_away(self) -> None:
        self._edit("Take skill away", skills.without_skill)

    def make_own_trade(self) -> None:
        self._edit("Make own trade", skills.with_own_trade)

    def add_skill(self) -> None:
        answer = ask_for(self, self.document, "Add a skill", Naming())
        if not isinstance(answer, Naming):
            return
        known = {loose(name): name for name in (*self.document.plan.ids(CREWS), *self.grid.skills)}
        self._show_column(skill := known.get(loose(answer.name), answer.name))
        self.document.said.emit(f"Click who has {skill}. A skill is saved once somebody has it.")

    def rename_skill(self) -> None:
        if not self.grid.has_cells:
            return
        document, old = self.document, self._at_cursor()[1]
        if new := ask_for_name(self, document, CREWS, f"Rename {old}", old):
            self._unheld.discard(old)
            document.apply("Rename", renamed(document.plan, CREWS, old, new))
            self._show_column(new)

    def _show_column(self, skill: str) -> None:
        if skill not in skills.cover_by_skill(self.document.plan):
            self._unheld.add(skill)
        self.refresh()
        self.grid.move_to(Spot(self.grid.here.line, self.grid.skills.index(skill)))
        self.grid.setFocus()
