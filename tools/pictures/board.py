"""The pictures of a week: the board, its people, its editors and its hand-outs."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from pictures.camera import answer, open_sample, save, settle

from wrenchtime.core import Need, schedule
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Asset, Booking, Crew, Job, Period, Settings
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.studies import catalogue
from wrenchtime.gui.editors.setup_tree import SetupTree
from wrenchtime.gui.hand_outs.hand_out_dialog import HandOutDialog
from wrenchtime.gui.window import MainWindow


def take(window: MainWindow) -> None:
    window.resize(1280, 660)
    open_sample(window, "week")
    _board(window)
    _break_in(window)
    _hand_outs(window)
    window.resize(1040, 660)
    _editors(window)
    _opportunity(window)


def _board(window: MainWindow) -> None:
    save(window, "board")
    board = window.board
    board.controls.by_person.click()
    save(window, "people")
    board.controls.by_person.click()
    assert board.outcome
    sharing = (task for task in board.outcome.occupancy.placed() if task.setups and task.stops)
    board.go_to(max(sharing, key=lambda task: task.length).name)
    board.side.show_why()
    save(window, "why")


def _break_in(window: MainWindow) -> None:
    dialog = window.board.commands.open_study(catalogue.break_in)
    form, needs = dialog.frame.form, (Need("Mechanic", 2),)
    form.fill(replace(form.record(), description="Filler jammed", hours=3, needs=needs))
    answer(dialog.frame)
    save(dialog, "break-in")
    dialog.reject()


def _hand_outs(window: MainWindow) -> None:
    """By priority, so that the sheet is the one in the manual's example."""
    open_sample(window, "week", is_scheduled=False)
    window.document.apply("Schedule", schedule(window.document.plan, method="priority").plan)
    settle()
    columns = window.board.state.columns
    assert columns
    choice = HandOutChoice((HandOut.DAY,), ("Electrician",), (date(2027, 3, 2),))
    dialog = HandOutDialog(window, window.document, window.filing, columns, choice)
    dialog.show()
    dialog.resize(1100, 560)
    save(dialog, "hand-outs")
    dialog.reject()


def _editors(window: MainWindow) -> None:
    save(window.show_page("Leave"), "leave")
    tree = window.show_page("Setups").findChild(SetupTree)
    assert tree
    save(tree.parentWidget(), "setup-tree")

    plan, rota = window.document.plan, ROTA_PRESETS["2 days, 2 nights, 4 off"]
    first = horizon_of(plan).start.date()
    rows = rota.rows(rota.team_names("Team"), first, time(6), first - timedelta(days=1))
    window.document.apply("Rota", replace(plan, timetables=(*rows, *plan.timetables)))
    window.resize(1200, 660)
    save(window.show_page("Timetables"), "rota")


def _conveyor() -> Plan:
    """The example of the manual's page on opportunities."""
    work = ("A", "Change belt", 2), ("B", "Replace bearing", 3), ("C", "Reline chute", 6)
    stopping = Job(
        asset="Conveyor",
        needs=(Need("Fitter"),),
        stops_asset=True,
        waiting_cost=0,
        deferral_cost=5000,
    )
    return Plan(
        Settings(start=datetime(2027, 3, 1)),
        jobs=tuple(
            stopping.changed(name=name, description=what, duration_hours=hours)
            for name, what, hours in work
        ),
        crews=(Crew("Fitter", "Days", 2), Crew("Fitter", "Saturday", 2, extra_cost=60)),
        assets=(Asset("Conveyor", "Days", 500),),
        timetables=(
            Period("Days", frozenset(range(5)), time(7), time(15)),
            Period("Saturday", frozenset({5}), time(7), time(15)),
        ),
        schedule=tuple(
            Booking(name, datetime(2027, 3, 6, hour))
            for name, hour in (("A", 7), ("B", 9), ("C", 7))
        ),
    )


def _opportunity(window: MainWindow) -> None:
    window.document.history.setClean()
    window.document.open(_conveyor(), "Conveyor")
    settle()
    dialog = window.board.commands.open_study(catalogue.opportunity)
    dialog.resize(860, 560)
    form = dialog.frame.form
    form.fill(replace(form.record(), asset="Conveyor", hours=4, now=datetime(2027, 3, 3, 8)))
    answer(dialog.frame)
    save(dialog, "opportunity")
    dialog.reject()
