"""The clocks that every test runs on, so that neither the date nor a busy machine matters."""

import math
from datetime import date, datetime
from functools import partialmethod

from pytestqt.qtbot import QtBot

from wrenchtime.core import milp
from wrenchtime.core.scheduling.search import budget, search_stages
from wrenchtime.core.scheduling.search.search_threads import Team

NOW = datetime(2026, 12, 16, 10, 30)
"""A Wednesday, well before the March 2027 of the samples and of plans.py."""
HANG_SECONDS = 600
"""How long anything is waited for. It ends a hang, and measures nothing."""

_READ_THE_DATE = (
    "core.studies.common.now.datetime",
    "core.plan.horizon.date",
    "core.excel.staleness.date",
    "core.excel.versions.datetime",
    "core.importing.column_roles.datetime",
    "core.importing.doubts.datetime",
    "core.importing.starting_values.datetime",
    "gui.board.progress_commands.datetime",
    "gui.board.gantt_chart.backdrop.datetime",
    "gui.board.week_view.week_painter.datetime",
)
_READ_THE_STOPWATCH = (
    "core.scheduling.exact.proof",
    "core.scheduling.scheduler",
    "core.scheduling.search.budget",
    "core.scheduling.search.driver",
    "core.scheduling.search.search_stages",
    "core.studies.cycle",
    "core.studies.packages",
)
_LOOK_SECONDS, _MOVE_SECONDS, _CHILD_SECONDS = 1e-4, 5e-5, 1e-3


class _Frozen(type):
    """Stands in for `date` or `datetime` in one module, and differs only in what today is."""

    def __call__(cls, *arguments, **named):
        return cls.real(*arguments, **named)

    def __getattr__(cls, name):
        return getattr(cls.real, name)

    def __instancecheck__(cls, value):
        return isinstance(value, cls.real)


def fix_date(monkeypatch, now=NOW):
    stand_ins = {
        "date": _Frozen("date", (), {"real": date, "today": now.date}),
        "datetime": _Frozen("datetime", (), {"real": datetime, "now": lambda: now}),
    }
    for name in _READ_THE_DATE:
        monkeypatch.setattr(f"wrenchtime.{name}", stand_ins[name.rpartition(".")[2]])


class _Stopwatch:
    def __init__(self):
        self.seconds = 1000.0

    def perf_counter(self):
        self.seconds += _LOOK_SECONDS
        return self.seconds


def count_work_as_time(monkeypatch):
    """A second of search is so many moves on two cores, and HiGHS takes as long as it needs."""
    watch, anneal, evolve = _Stopwatch(), Team.anneal, search_stages.evolve

    def counted_anneal(team, pool, pace, *, is_counted):
        anneal(team, pool, pace, is_counted=True)  # Or the threads would race.
        watch.seconds += pace.iterations * _MOVE_SECONDS

    def counted_evolve(data, solution, population, rng, children):
        evolve(data, solution, population, rng, children)
        watch.seconds += children * _CHILD_SECONDS

    def unhurried(run):
        return lambda highs, deadline, *rest: run(highs, math.inf, *rest)

    for name in _READ_THE_STOPWATCH:
        monkeypatch.setattr(f"wrenchtime.{name}.time", watch)
    monkeypatch.setattr(budget, "usable_cores", lambda: 2)
    monkeypatch.setattr(Team, "anneal", counted_anneal)
    monkeypatch.setattr(search_stages, "evolve", counted_evolve)
    for name in ("_run", "_run_apart"):
        monkeypatch.setattr(milp, name, unhurried(getattr(milp, name)))


def wait_patiently(monkeypatch):
    for name in ("waitUntil", "waitSignal", "waitSignals", "waitActive", "waitExposed"):
        patient = partialmethod(getattr(QtBot, name), timeout=1000 * HANG_SECONDS)
        monkeypatch.setattr(QtBot, name, patient)
    monkeypatch.setattr("wrenchtime.gui.autosave._EVERY_MS", 2**31 - 1)
