from datetime import date

import pytest
from hands import LEFT, NO_KEYS
from plans import at, job, plan, starts
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtTest import QTest

from wrenchtime.core import Asset, Crew, Need, Setup, Status
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.gui import theme

CREWS = Crew("Fitter", "Days", 1), Crew("Welder", "Days", 2)
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def week(hands, window):
    jobs = (
        job("A", 2, setup="Lid", description="Renew seal", asset="P9"),
        job("B", 2, setup="Lid"),
        job("C", 10, "Welder 2"),
        job("D", 3, deferral_cost=0),
    )
    sheets = {"setups": [Setup("Lid", cost=420)], "assets": [Asset("P9", description="Feed pump")]}
    hands.open(plan(*jobs, hours=168, crews=CREWS, booked={"A": 7, "B": 36, "C": 7}, **sheets))
    return window.board.week


def test_a_week_opens_as_cards_and_a_quarter_as_a_gantt_chart(hands, week, window, monkeypatch):
    texts = hands.painted(week, monkeypatch)
    for wanted in (
        "07:00",
        "A",
        "Renew seal",
        "Feed pump",
        "|2 h|",
        "8 of 10 h ×2",
        "2 of 10 h ×2",
    ):
        assert wanted in texts
    assert ("|2/8 h|" in texts, "|16/16 h|" in texts, week.isVisible()) == (True, True, True)
    hands.open(plan(job("A"), hours=24 * 90))
    assert window.board.gantt.isVisible()


def test_a_card_dropped_on_a_day_takes_its_cheapest_start(hands, week, window):
    hands.drag_card("A", "Fitter", 1, release=False)
    assert week.drag.lines()[:2] == [
        ("A · Tue 2 Mar 10:00 · cost −420", "text"),
        ("−420: shares Lid", "good"),
    ]
    assert week.drag.with_room == {("Fitter", day) for day in range(5)}
    week.grab()
    QTest.mouseRelease(week, LEFT)
    assert (hands.plan.jobs[0].pinned_start, window.document.history.count()) == (at(34), 1)


def test_a_card_dropped_on_another_crew_is_reassigned_in_one_step(hands, week, window):
    before = hands.plan
    hands.drag_card("A", "Welder", 2)
    assert (hands.plan.jobs[0].needs, starts(hands.plan)["A"]) == ((Need("Welder", 1),), 55)
    assert window.document.history.undoText() == "Reassign"
    hands.press("Ctrl+Z")
    assert hands.plan == before


def test_a_drag_that_comes_home_or_ends_on_a_closed_day_changes_nothing(hands, week, window):
    hands.drag_card("B", "Welder", 3, release=False)
    QTest.mouseMove(week, hands.card("B"))
    QTest.mouseRelease(week, LEFT)
    hands.drag_card("A", "Fitter", 6, release=False)
    assert week.drag.lines() == [
        ("✖ A cannot work on Sun 7 Mar: it needs 1 Fitter present", "error")
    ]
    QTest.mouseRelease(week, LEFT)
    assert not window.document.is_modified


def test_cards_go_to_and_from_the_backlog(hands, week, window):
    backlog = window.board.backlog.list.viewport()
    thursday = backlog.mapFromGlobal(week.mapToGlobal(hands.heading("Fitter", 3)))
    hands.drag(backlog, QPoint(40, 10), thursday)
    assert (hands.plan.jobs[3].pinned_start, hands.plan.jobs[3].needs[0].crew) == (at(79), "Fitter")
    hands.drag(week, hands.card("A"), week.mapFromGlobal(backlog.mapToGlobal(QPoint(40, 40))))
    assert (hands.plan.jobs[0].keep_out, "A" in starts(hands.plan)) == (True, False)


def test_keys_move_cards_by_day_and_by_crew(hands, week, window):
    hands.click(week, hands.card("A"))
    hands.click(week, hands.card("B"), CONTROL)
    hands.press("Right", "Down", "Return")
    assert [each.needs[0].crew for each in hands.plan.jobs[:2]] == ["Welder"] * 2
    assert {starts(hands.plan)[name] // 24 for name in "AB"} == {2}
    window.board.backlog.reveal("D")
    window.board.backlog.list.setFocus()
    hands.press("Return", "Right", "Return")
    assert starts(hands.plan)["D"] == 31


def test_many_short_jobs_fold_to_a_count_that_opens(hands, window, monkeypatch):
    jobs = [job(f"S{n}", 0.25) for n in range(8)] + [job("Long", 2), job("Lone", 0.25)]
    booked = {f"S{n}": 7 + n / 4 for n in range(8)} | {"Long": 10, "Lone": 31}
    hands.open(plan(*jobs, hours=168, crews=CREWS, booked=booked, settings={"step_minutes": 15}))
    count, *others = hands.cards()
    assert [card.holds.task.name for card in others] == ["Long", "Lone"]
    assert "2 h|8 short jobs" in hands.painted(hands.week, monkeypatch)
    hands.click(hands.week, count.box.center().toPoint())
    assert [c.holds.task.name for c in hands.cards()] == [*(f"S{n}" for n in range(8)), "Long"]
    hands.drag_card("S7", "Fitter", 4)
    assert starts(hands.plan)["S7"] == 103


def test_with_many_crews_one_click_shows_a_day_and_the_next_prints_it(hands, window, qtbot):
    crews = [Crew(f"Crew {letter}", "Days", 1) for letter in "LKJIHGFEDCBA"]
    jobs = [job(f"{crew.name[-1]}{n}", 1, f"{crew.name} 1") for crew in crews for n in range(2)]
    booked = {each.name: 7 + 24 * int(each.name[1]) for each in jobs}
    hands.open(plan(*jobs, hours=168, crews=crews, booked=booked))
    week, board = hands.week, window.board
    assert ([band.row.crew[-1] for band in week.bands()], hands.cards()) == ([*"ABCDEFGHIJKL"], [])
    hands.click(week, hands.heading("Crew K", 1))
    assert [card.holds.task.name for card in hands.cards()] == ["K1"]
    board.print_wanted.disconnect()
    button = week.title_buttons(week.table.rows[10])["Print this day…"]
    with qtbot.waitSignal(board.print_wanted) as wanted:
        hands.click(week, button.center().toPoint())
    assert wanted.args == [HandOutChoice((HandOut.DAY,), ("Crew K",), (date(2027, 3, 2),))]
    with qtbot.waitSignal(board.print_wanted) as from_toolbar:
        hands.click_button("Print")
    assert from_toolbar.args == wanted.args
    hands.click(week, QPoint(20, hands.heading("Crew A", 0).y()))
    assert [card.holds.task.name for card in hands.cards()] == ["A0", "A1", "K1"]


def test_a_few_crews_headings_stay_in_view_and_any_job_can_be_reached(hands, window):
    crews = [Crew(name, size=30) for name in "XYZ"]
    jobs = [job(f"{crew}{n}", 1, f"{crew} 1") for crew in "XYZ" for n in range(30)]
    hands.open(plan(*jobs, hours=336, crews=crews, booked={each.name: 7 for each in jobs}))
    week = hands.week
    for name in ("Z29", "X0", "Y15", "X29", "Z0"):
        window.board.go_to(name)
        assert week.task_at(QPointF(hands.card(name))).name == name
        assert [week.cell_at(QPointF(hands.heading(crew, 0))) for crew in "XYZ"] == [
            (crew, 0) for crew in "XYZ"
        ]


def test_a_double_click_on_a_card_asks_why(hands, week, window):
    hands.click(week, hands.card("A"))
    QTest.mouseDClick(week, LEFT, NO_KEYS, hands.card("A"))
    assert window.board.side.why.toPlainText().startswith("Renew seal\nA runs from Mon 1 Mar 07:00")


def test_a_few_short_jobs_keep_their_cards_and_find_opens_many(hands, window, monkeypatch):
    jobs = [job(f"{day}{n}", 0.5 if n < 3 + day else 0.75) for day in (0, 1) for n in range(7)]
    booked = {each.name: 7 + 24 * int(each.name[0]) + int(each.name[1]) for each in jobs}
    hands.open(plan(*jobs, hours=168, crews=CREWS, booked=booked, settings={"step_minutes": 15}))
    assert [card.day for card in hands.cards()] == [0] * 7 + [1] * 4
    assert "|45 min|" in hands.painted(hands.week, monkeypatch)
    window.board.go_to("12")
    over_another_column = QPoint(hands.heading("Fitter", 0).x(), hands.card("12").y())
    assert hands.week.cell_at(QPointF(over_another_column)) == ("Fitter", 1)


def test_a_far_day_is_fetched_and_a_filter_on_days_leaves_only_those(hands, window):
    jobs = [job(f"J{day}") for day in range(14)]
    hands.open(plan(*jobs, hours=336, booked={f"J{day}": 24 * day for day in range(14)}))
    window.board.go_to("J13")
    assert hands.week.rect().contains(hands.card("J13"))
    window.board.state.change(jobs=JobFilter().only("Day", ["Tue 2 Mar", "Tue 9 Mar"]))
    assert [column.day for column in hands.week.table.columns] == [1, 8]


def test_an_overloaded_days_hours_are_red(hands, window, monkeypatch):
    hands.open(plan(job("A"), job("B"), hours=48, crews=CREWS, booked={"A": 7, "B": 7}))
    pens, draw = {}, QPainter.drawText

    def note(painter, *given):
        pens[given[-1]] = painter.pen().color().name()
        draw(painter, *given)

    monkeypatch.setattr(QPainter, "drawText", note)
    hands.week.grab()
    assert pens["2/8 h"] == theme.current().error != pens["0/16 h"]


def test_a_job_in_progress_is_not_picked_up(hands, window):
    hands.open(plan(job("A", status=Status.IN_PROGRESS), hours=48, booked={"A": 0}))
    hands.drag_card("A", "Fitter", 1)
    assert not window.document.is_modified
