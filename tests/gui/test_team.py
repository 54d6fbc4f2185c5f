from dataclasses import replace
from datetime import date

import pytest
from hands import LEFT, NO_KEYS
from plans import at, hour_of, job, person, plan
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox

from wrenchtime.core import Absence, Crew, Need, Setup, read_plan
from wrenchtime.core.plan.columns import BadCell
from wrenchtime.core.plan.people_records import Assignment
from wrenchtime.core.plan.plan import ABSENCES, CREWS, JOBS, PEOPLE
from wrenchtime.core.plan.setup_records import SetupBooking
from wrenchtime.gui.editors.setup_tree import SetupTree
from wrenchtime.gui.editors.team_grid import Spot
from wrenchtime.gui.editors.tick_list import TickList
from wrenchtime.gui.help_viewer import Manual
from wrenchtime.samples import sample_path

TEAM = (
    person("Wes", "Welder", "Days"),
    person("Ann", "Fitter; Rigger", "Days"),
    person("<b>Bo", "Fitter", "Lates"),
)


def team(**more):
    jobs = job("A"), job("B", needs="Rigger 1")
    return plan(*jobs, hours=7 * 24, **{"crews": (), "people": TEAM} | more)


def middle(grid, line, column):
    return grid.box(Spot(line, column)).center()


def leave(hands):
    """Each row's person, first day and the day they are back, from day 0."""
    return [(r.person, hour_of(r.start) / 24, hour_of(r.end) / 24) for r in hands.plan.absences]


def figures(grid, line):
    return [figure.text for figure in grid.footer[line][1]]


@pytest.fixture
def skills(hands, window):
    """Lines: Wes, Ann, Bo. Columns: Fitter, Rigger, Welder."""
    hands.open(team())
    page = window.show_page("People")
    hands.click_button("Skills")
    return page.skills


@pytest.fixture
def calendar(hands, window):
    """Lines: Ann, Bo, Wes."""
    hands.open(team())
    page = window.show_page("Leave")
    QApplication.processEvents()
    page.setFocus()
    return page


def test_skills_are_clicked_and_counted(hands, skills):
    grid = skills.grid
    assert (figures(grid, 0), skills.thin.text()) == (
        ["2", "1", "1"],
        "▲ Only one person has: Rigger.",
    )
    assert [figure.alarm for figure in grid.footer[0][1]] == ["", "warning", ""]
    hands.click(grid.viewport(), middle(grid, 0, 1))
    assert (hands.plan.people[0].skills, skills.thin.isVisible()) == (("Welder", "Rigger"), False)
    hands.click_button("Make own trade")
    assert hands.plan.people[0].skills == ("Rigger", "Welder")
    hands.press("Ctrl+Z", "Ctrl+Z")
    hands.click(grid.viewport(), middle(grid, 1, 1))
    assert (figures(grid, 0), grid.footer[0][1][1].alarm) == (["2", "0", "1"], "error")
    hands.click(grid.viewport(), QPoint(20, middle(grid, 2, 0).y()))
    assert (grid.here, hands.plan.people[2]) == ((2, 1), TEAM[2])


def test_skills_work_from_the_keyboard_and_the_last_one_stays(hands, skills, window):
    hands.press("End", "Space")
    assert hands.plan.people == TEAM and "only skill" in window.statusBar().currentMessage()
    hands.press("Down", "Return", "Home", "Del")
    assert hands.plan.people[1].skills == ("Welder", "Rigger")
    assert skills.hint.text() == "Ann, Fitter: no."
    hands.press("Ctrl+F")
    hands.type("bo\n")
    hands.press("Right", "Space")
    assert hands.plan.people[2].skills == ("Fitter", "Rigger")


def test_a_skill_is_added_and_renamed(hands, skills):
    hands.in_dialog(lambda _: hands.type("Lagger\n"))
    hands.click_button("Add a skill")
    assert (skills.grid.skills[1], hands.plan.people) == ("Lagger", TEAM)
    hands.press("Space")
    assert hands.plan.people[0].skills == ("Welder", "Lagger")
    hands.press("Right")
    hands.in_dialog(lambda _: (hands.press("Ctrl+A"), hands.type("Banksman\n")))
    hands.press("F2")
    assert skills.grid.skills == ["Banksman", "Fitter", "Lagger", "Welder"]
    assert hands.plan.jobs[1].needs == (Need("Banksman"),)


def test_a_drag_paints_a_block_and_a_drag_from_leave_rubs_out(hands, calendar, window):
    grid = calendar.grid
    hands.drag(grid.viewport(), middle(grid, 1, 4), middle(grid, 0, 1))
    assert leave(hands) == [("Ann", 1, 5), ("<b>Bo", 1, 5)]
    hands.drag(grid.viewport(), middle(grid, 0, 2), middle(grid, 0, 3))
    assert leave(hands) == [("Ann", 1, 2), ("Ann", 4, 5), ("<b>Bo", 1, 5)]
    assert (window.document.history.count(), grid.footer[0][0]) == (2, "In: Fitter")
    assert (figures(grid, 0)[:6], figures(grid, 1)[:6]) == (list("201100"), list("312210"))
    assert [n for n, figure in enumerate(grid.footer[0][1]) if figure.alarm] == [1, 4]


def test_a_drag_shows_as_it_goes_and_escape_drops_it(hands, calendar, monkeypatch):
    grid = calendar.grid
    hands.drag(grid.viewport(), middle(grid, 0, 0), middle(grid, 1, 2), release=False)
    assert hands.painted(grid, monkeypatch).split("|").count("L") == 6
    hands.press("Esc")
    QTest.mouseRelease(grid.viewport(), LEFT, NO_KEYS, middle(grid, 1, 2))
    assert (leave(hands), "L" in hands.painted(grid, monkeypatch).split("|")) == ([], False)


def test_keys_paint_past_the_edge_and_the_calendar_turns(hands, calendar):
    hands.press("End", "Shift+Right", "Shift+Right", "Space")
    assert (leave(hands), calendar.grid.days.first) == ([("Ann", 34, 37)], date(2027, 3, 8))
    hands.press("Left", "Del")
    assert leave(hands) == [("Ann", 34, 35), ("Ann", 36, 37)]
    hands.click_button("Later")
    assert calendar.grid.days.first == date(2027, 4, 5)
    hands.click_button("Plan's start")
    assert [n for n in range(35) if calendar.grid.is_planned(n)] == list(range(7))


def test_a_stroke_takes_only_the_people_on_show(hands, calendar):
    hands.choose(calendar.trade, "Welder")
    hands.drag(calendar.grid.viewport(), middle(calendar.grid, 0, 0), middle(calendar.grid, 5, 0))
    assert leave(hands) == [("Wes", 0, 1)]


def test_a_long_team_scrolls_under_the_cursor(hands, calendar, window):
    hands.open(team(people=[person(f"P{n}", "Fitter; Rigger") for n in range(150)]))
    window.show_page("Leave").setFocus()
    hands.press("Ctrl+Down")
    body = calendar.grid.body()
    hands.click(calendar.grid.viewport(), body.bottomLeft() + QPoint(5, -5))
    assert leave(hands) == [("P149", 0, 1)]


def test_a_crew_is_named_from_its_row(hands, window):
    hands.open(plan(crews=[Crew("Welder", "Days", 1), Crew("Fitter", "Lates", 6)]))
    page = window.show_page("People")
    assert page.beginning.isVisible()

    def answer(dialog):
        dialog.typed.setPlainText("Ann\nann")
        hands.click_button("Name them", dialog)
        assert dialog.isVisible() and "twice" in dialog.complaint.text()
        dialog.typed.setPlainText("Ann\nBo\n")
        hands.click_button("Name them", dialog)

    hands.click_cell(window.editor(CREWS).view, 1, "Size")
    hands.in_dialog(answer)
    hands.click_button("Name this crew")
    window.show_page("People")
    assert hands.plan.people == (person("Ann", timetable="Lates"), person("Bo", timetable="Lates"))
    assert page.partly_named.text() == "Fitter: 2 named, and 4 more in Crews."
    assert (page.beginning.isVisible(), window.document.history.count()) == (False, 1)


@pytest.mark.parametrize(
    ("page", "opener", "manual"),
    [("People", "Name a crew", "team.md"), ("Timetables", "Public holidays", "timetables.md")],
)
def test_f1_works_in_the_editors_dialogs(hands, window, qtbot, page, opener, manual):
    def ask_for_help(dialog):
        qtbot.waitUntil(dialog.isActiveWindow)
        QTest.keyClick(dialog, Qt.Key.Key_F1)
        opened.append(dialog.findChild(Manual).browser.source().fileName())
        dialog.reject()

    opened = []
    hands.open(read_plan(sample_path("week")))
    window.show_page(page)
    hands.in_dialog(ask_for_help)
    hands.click_button(opener)
    assert opened == [manual]


def test_the_pickers_offer_people_and_skills(hands, window):
    hands.open(team(people=[*TEAM, *(person(f"P{n}") for n in range(9))]))
    hands.click_cell(window.editor(JOBS).view, 0, "Assigned")
    hands.press("Alt+Down")
    search = QApplication.activePopupWidget().findChild(TickList).search
    for typed in ("rigger", "p7", ""):
        QTest.keyClicks(search, typed)
        QTest.keyClick(search, "\r")
    assert hands.plan.jobs[0].assigned == ("Ann", "P7")

    hands.click_cell(window.editor(PEOPLE).view, 1, "Skills")
    hands.press("Alt+Down")
    names = QApplication.activePopupWidget().findChild(TickList).names
    for line in (2, 0):  # Welder on, and Fitter off.
        QTest.mouseClick(
            names.viewport(), LEFT, NO_KEYS, names.visualItemRect(names.item(line)).center()
        )
    hands.click_button("Set", QApplication.activePopupWidget())
    assert hands.plan.people[1].skills == ("Rigger", "Welder")

    hands.click_cell(window.editor(ABSENCES).view, 0, "Person")
    hands.press("Alt+Down")
    QTest.keyClick(QApplication.activePopupWidget().focusWidget(), "\r")
    assert hands.plan.absences == (Absence(person="Wes"),)


def test_deleting_a_person_asks_first(hands, window):
    hands.open(team(absences=[Absence("", at(0), at(9), person="Wes")]))
    hands.click_cell(window.editor(PEOPLE).view, 0, "Person")
    asked = hands.in_dialog("Delete")
    hands.press("Ctrl+-")
    assert "Delete Wes?\n\nTheir leave is deleted too: 1 row of Absences." in asked[0]
    assert (hands.plan.people, hands.plan.absences) == (TEAM[1:], ())


@pytest.mark.parametrize(
    ("sheet", "row", "header"),
    [
        ("people", person("Cy", "Fitter; Rigger", "Never"), "Timetable"),
        ("assignments", Assignment("A", bad={"end": BadCell("soon", "is no date")}), "End"),
        ("setup_work", SetupBooking("Lid", bad={"start": BadCell("soon", "is no date")}), "Start"),
    ],
)
def test_a_problem_leads_to_its_cell(hands, skills, window, sheet, row, header):
    hands.open(replace(team(), **{sheet: (row,)}))
    problems = window.problems
    hands.click(problems.viewport(), problems.visualItemRect(problems.item(0)).center())
    view = QApplication.focusWidget()
    assert view.isVisible() and view.sheet_model.records == (row,)
    assert view.currentIndex() == view.sheet_model.cell_of(0, header)


def test_a_holiday_closes_the_timetables_that_people_work(hands, window):
    hands.open(team())
    window.show_page("Timetables")
    hands.in_dialog(lambda _: hands.type("2027-03-26\n"))
    hands.click_button("Add holiday")
    assert [row.name for row in hands.plan.timetables if not row.open] == ["Days", "Lates"]


def test_the_tree_shows_a_set_ups_work_and_has_the_tick(hands, window):
    hands.open(team(setups=[Setup("Scaffold", "", 0, 0, 4, 1.5, (Need("Rigger", 2),))]))
    page = window.show_page("Setups")
    QApplication.processEvents()
    item, tick = page.findChild(SetupTree).items["Scaffold"], page.findChild(QCheckBox)
    assert [item.text(place) for place in (5, 6, 7)] == ["4 h", "1.5 h", "2 Riggers"]
    hands.click(tick)
    assert hands.plan.settings.setups_take_time
    hands.press("Ctrl+Z")
    assert not (tick.isChecked() or hands.plan.settings.setups_take_time)


def test_taking_a_skill_away_moves_no_row_or_column_from_under_the_cursor(hands, skills):
    hands.choose(skills.trade, "Fitter")
    hands.click(skills.grid.viewport(), middle(skills.grid, 0, 0))
    assert [each.name for each in skills.grid.people] == ["Ann", "<b>Bo"]
    hands.choose(skills.trade, "All trades")
    for column in (0, 2):  # Wes, the only Welder, becomes a Fitter. No job needs a Welder.
        hands.click(skills.grid.viewport(), middle(skills.grid, 0, column))
    assert hands.plan.people[0].skills == ("Fitter",)
    assert skills.grid.skills == ["Fitter", "Rigger", "Welder"]


def test_another_plan_opens_at_its_own_start(hands, calendar, window):
    hands.click_button("Later")
    hands.open(team(settings={"start": at(48)}))
    assert window.show_page("Leave").grid.days.first == date(2027, 3, 3)


@pytest.mark.parametrize(("is_everyone", "left"), [(True, 0), (False, 10)])
def test_names_take_the_place_of_a_guessed_size(hands, window, is_everyone, left):
    hands.open(plan(crews=[Crew("Fitter", "Days", 12, assumed_size=12)]))
    window.show_page("People")

    def answer(dialog):
        dialog.typed.setPlainText("Ann\nBo")
        assert dialog.everyone.isChecked() and "shrinks by 10" in dialog.effect.text()
        dialog.everyone.setChecked(is_everyone)
        hands.click_button("Name them", dialog)

    hands.in_dialog(answer)
    hands.click_button("Name a crew")
    assert (hands.plan.crews[0].size, len(hands.plan.people)) == (left, 2)
