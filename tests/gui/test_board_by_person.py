from dataclasses import replace
from datetime import date

import pytest
from hands import LEFT
from plans import at, job, person, plan, starts, who
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from wrenchtime.core import Absence, Assignment, Need, Setup
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.views.saved_views import Layout

PEOPLE = (
    person("Ann", timetable="Days"),
    person("Bob", timetable="Days", extra_cost=20),
    person("Wyn", "Welder", "Days"),
)


@pytest.fixture
def board(hands, window):
    made = plan(
        job("A", 2, setup="Lid", description="Renew seal"),
        job("B", 2, setup="Lid"),
        job("C", 3, deferral_cost=0),
        hours=168,
        crews=(),
        people=PEOPLE,
        booked={"A": 9, "B": 11},
        absences=[Absence("", at(48), at(72), person="Bob")],
        setups=[Setup("Lid", "", 400, 0, 2, 1, (Need("Welder"),))],
        settings={"setups_take_time": True},
    )
    rows = (
        Assignment(name, "Ann", "Fitter", at(s), at(s + 2)) for name, s in (("A", 9), ("B", 11))
    )
    hands.open(replace(made, assignments=tuple(rows)))
    return window.board


def test_cards_name_their_people_and_by_person_gives_each_a_row(hands, board, monkeypatch):
    assert "|Ann|" in hands.painted(board.week, monkeypatch)
    hands.click_button("By person")
    assert [row.crew for row in board.week.table.rows] == ["Ann", "Bob", "Wyn"]
    texts = hands.painted(board.week, monkeypatch)
    assert all(
        wanted in texts for wanted in ("|4/8 h|", "|Leave|", "Put up: Lid", "Take down: Lid")
    )
    hands.open(plan(job("A"), booked={"A": 1}))
    assert (board.controls.by_person.isVisible(), board.state.view.group_by) == (False, ("Crew",))


def test_a_card_dropped_on_a_person_is_theirs_at_the_price_shown(hands, board, window):
    hands.click_button("By person")
    before = hands.plan
    hands.drag_card("A", "Bob", 0, release=False)
    assert board.week.drag.lines()[0] == ("A · to Bob · Mon 1 Mar 09:00 · cost +40", "text")
    assert {day for name, day in board.week.drag.with_room if name == "Bob"} == {0, 1, 3, 4}
    QTest.mouseRelease(board.week, LEFT)
    assert (hands.plan.jobs[0].assigned, who(hands.plan)["A"]) == (("Bob",), {"Bob"})
    assert window.document.outcome.parts["extra"] == 40
    hands.press("Ctrl+Z")
    assert hands.plan == before


@pytest.mark.parametrize(
    ("name", "day", "why"),
    [
        ("Wyn", 0, "Wyn cannot take A: their Skills do not include Fitter"),
        ("Bob", 2, "Bob is not in on Wed 3 Mar"),
    ],
)
def test_a_drop_on_someone_who_cannot_do_it_is_refused(hands, board, window, name, day, why):
    hands.click_button("By person")
    hands.drag_card("A", name, day, release=False)
    assert board.week.drag.lines() == [(f"✖ {why}", "error")]
    QTest.mouseRelease(board.week, LEFT)
    assert window.document.history.count() == 0


def test_a_bar_dragged_under_another_heading_goes_to_that_person(hands, board):
    board.state.change(layout=Layout.GANTT, group_by=("Person",))
    gantt = board.gantt
    titles = {line.title: n for n, line in enumerate(gantt.scene.lines) if hasattr(line, "title")}
    assert list(titles) == ["Ann · Fitter", "Bob · Fitter", "Wyn · Welder"]
    start = hands.bar("B").center().toPoint()
    hands.drag(gantt, start, QPointF(start.x(), gantt.y_of(titles["Bob · Fitter"] + 0.5)).toPoint())
    assert (who(hands.plan)["B"], starts(hands.plan)["B"]) == ({"Bob"}, 11)


def test_a_job_dragged_out_of_its_stretch_shows_the_extra_set_up(hands, board):
    hands.drag_card("B", "Fitter", 3, release=False)
    assert [text for text, _ in board.week.drag.lines()][1:] == [
        "+400: pays for Lid",
        "+ Put up: Lid · Wed 3 Mar 13:00 · 2 h of 1 Welder",
        "+ Take down: Lid · Thu 4 Mar 09:00 · 1 h of 1 Welder",
    ]
    board.week.grab()


def test_set_up_work_is_explained_and_cannot_be_dragged(hands, board, window):
    hands.drag_card("Set-up 1.1 up", "Welder", 2)
    board.side.show_why()
    assert "For A and B." in board.side.why.toPlainText()
    assert window.document.history.count() == 0


def test_give_to_offers_those_with_the_skill_and_then_anyone(hands, board):
    def offered():
        board.moves.crews.aboutToShow.emit()
        return {each.text(): each for each in board.moves.crews.actions() if each.text()}

    board.state.select(["A"])
    assert list(offered()) == ["Ann", "Bob", "Welder"]
    offered()["Bob"].trigger()
    assert (hands.plan.jobs[0].assigned, starts(hands.plan)["A"]) == (("Bob",), 9)
    offered()["Anyone"].trigger()
    assert hands.plan.jobs[0].assigned == ()


def test_print_this_day_on_a_persons_row_asks_for_their_sheet(hands, board):
    hands.click_button("By person")
    board.print_wanted.disconnect()
    board.print_wanted.connect((asked := []).append)
    board.week.print_wanted.emit("Ann", date(2027, 3, 1))
    assert [(each.sheets, each.people) for each in asked] == [((HandOut.PERSON,), ("Ann",))]
