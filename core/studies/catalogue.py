"""Every study, declared once for the window, the command line and the manual.

Each imports its code only when it is wanted, so that `--help` and the window open at once.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from wrenchtime.core.studies.common.study import Study


class Place(StrEnum):
    """Where the window offers a study, by that tab's or that menu's title."""

    JOBS_TAB = "Jobs"
    CREWS_TAB = "Crews"
    ASSETS_TAB = "Assets"
    ROUTINES_TAB = "Routines"
    SHUTDOWN_TAB = "Shutdown"
    UNPLANNED_MENU = "Unplanned"
    ANALYSE_MENU = "Analyse"
    WEEK_MENU = "Week"


class StudyEntry(NamedTuple):
    command: str
    title: str
    about: str
    """Its line in `--help`."""
    manual: str
    places: tuple[Place, ...]
    """None, if the board has its own way of doing the same."""
    keys: str
    load: Callable[[], Study]
    part_of: str = ""
    """The study that does its work with the rest. The window lists it one level under that."""


STUDIES: dict[str, StudyEntry] = {}
"""By command, in the order in which they are shown."""


def studies_in(place: str) -> list[StudyEntry]:
    return [entry for entry in STUDIES.values() if place in entry.places]


def _listed(
    command: str,
    title: str,
    about: str,
    *places: Place,
    manual: str,
    keys: str = "",
    part_of: str = "",
) -> Callable[[Callable[[], Study]], StudyEntry]:
    def add(load: Callable[[], Study]) -> StudyEntry:
        STUDIES[command] = StudyEntry(command, title, about, manual, places, keys, load, part_of)
        return STUDIES[command]

    return add


@_listed("why", "Why here?", "say why a job is where it is", manual="board")
def why_here() -> Study:
    from wrenchtime.core.studies.why_here import WHY

    return WHY


@_listed("costs", "Costs", "break the cost down by part, asset, crew or job", manual="costs")
def costs() -> Study:
    from wrenchtime.core.studies.costs import COSTS

    return COSTS


@_listed("repair", "Repair around pins", "mend the schedule around its pins", manual="board")
def repair() -> Study:
    from wrenchtime.core.studies.repair import REPAIR

    return REPAIR


@_listed(
    "freeze", "Freeze baseline", "freeze the schedule as the baseline", manual="weekly-routine"
)
def freeze() -> Study:
    from wrenchtime.core.studies.freeze import FREEZE

    return FREEZE


@_listed(
    "review",
    "Backlog and compliance",
    "show the backlog, what moved, and compliance",
    Place.JOBS_TAB,
    Place.WEEK_MENU,
    manual="weekly-routine",
)
def backlog_review() -> Study:
    from wrenchtime.core.studies.backlog_review import REVIEW

    return REVIEW


@_listed(
    "progress",
    "Progress to now",
    "move Now on, and record the work booked before it",
    Place.WEEK_MENU,
    manual="weekly-routine",
)
def progress_to_now() -> Study:
    from wrenchtime.core.studies.progress_to_now import PROGRESS

    return PROGRESS


@_listed("roll", "Next week", "move on to next week", Place.WEEK_MENU, manual="weekly-routine")
def next_week() -> Study:
    from wrenchtime.core.studies.next_week import ROLL

    return ROLL


@_listed(
    "scenarios",
    "Compare scenarios",
    "compare the workbook's scenarios",
    Place.CREWS_TAB,
    manual="weekly-routine",
)
def scenario_comparison() -> Study:
    from wrenchtime.core.studies.scenario_comparison import COMPARE_SCENARIOS

    return COMPARE_SCENARIOS


@_listed(
    "optimise",
    "Optimise",
    "review the routines: history, lives, intervals and grouping in one run",
    Place.ROUTINES_TAB,
    manual="optimise",
)
def routine_review() -> Study:
    from wrenchtime.core.studies.routine_review import OPTIMISE

    return OPTIMISE


@_listed(
    "history",
    "Failure history",
    "derive lifetimes from past work orders",
    Place.ROUTINES_TAB,
    manual="weibull-fit",
    part_of="optimise",
)
def failure_history() -> Study:
    from wrenchtime.core.studies.failure_history import HISTORY

    return HISTORY


@_listed(
    "fit",
    "Weibull fit",
    "fit each routine's life to its lifetimes",
    Place.ROUTINES_TAB,
    manual="weibull-fit",
    part_of="optimise",
)
def weibull_fit() -> Study:
    from wrenchtime.core.studies.weibull_fit import FIT

    return FIT


@_listed(
    "intervals",
    "Intervals",
    "find each routine's best interval and window",
    Place.ROUTINES_TAB,
    manual="intervals",
    part_of="optimise",
)
def intervals() -> Study:
    from wrenchtime.core.studies.intervals import INTERVALS

    return INTERVALS


@_listed(
    "availability",
    "Availability",
    "find the interval that most surely delivers so much uptime",
    Place.ROUTINES_TAB,
    manual="availability",
    part_of="optimise",
)
def availability() -> Study:
    from wrenchtime.core.studies.availability import AVAILABILITY

    return AVAILABILITY


@_listed(
    "packages",
    "Packages",
    "group routines with fixed limits",
    Place.ROUTINES_TAB,
    manual="packages",
    part_of="optimise",
)
def packages() -> Study:
    from wrenchtime.core.studies.packages import PACKAGES

    return PACKAGES


@_listed(
    "cycle",
    "Cycle",
    "choose a base interval and each routine's multiple",
    Place.ROUTINES_TAB,
    manual="cycle",
    part_of="optimise",
)
def cycle() -> Study:
    from wrenchtime.core.studies.cycle import CYCLE

    return CYCLE


@_listed(
    "release",
    "Release",
    "make jobs of the routines that fall due",
    Place.ROUTINES_TAB,
    manual="routines",
)
def routine_release() -> Study:
    from wrenchtime.core.studies.routine_release import RELEASE

    return RELEASE


@_listed(
    "forecast",
    "Forecast",
    "set a year of routines against the crews",
    Place.ROUTINES_TAB,
    manual="routines",
)
def forecast() -> Study:
    from wrenchtime.core.studies.forecast import FORECAST

    return FORECAST


@_listed(
    "break-in",
    "Break-in",
    "add an emergency and mend the schedule",
    Place.UNPLANNED_MENU,
    manual="emergencies",
    keys="Ctrl+B",
)
def break_in() -> Study:
    from wrenchtime.core.studies.break_in import BREAK_IN

    return BREAK_IN


@_listed(
    "dispatch",
    "Dispatch",
    "order the emergencies that are waiting",
    Place.UNPLANNED_MENU,
    manual="emergencies",
)
def dispatch() -> Study:
    from wrenchtime.core.studies.dispatch import DISPATCH

    return DISPATCH


@_listed(
    "opportunity",
    "Opportunity",
    "find what is worth doing in a stop",
    Place.UNPLANNED_MENU,
    manual="opportunity",
    keys="Ctrl+U",
)
def opportunity() -> Study:
    from wrenchtime.core.studies.opportunity import OPPORTUNITY

    return OPPORTUNITY


@_listed(
    "risk",
    "Risk",
    "simulate the schedule with overruns and breakdowns",
    Place.ANALYSE_MENU,
    manual="risk",
)
def risk() -> Study:
    from wrenchtime.core.studies.risk import RISK

    return RISK


@_listed(
    "buffers",
    "Buffers",
    "find the gap to leave after uncertain jobs",
    Place.ANALYSE_MENU,
    manual="buffers",
)
def buffers() -> Study:
    from wrenchtime.core.studies.buffers import BUFFERS

    return BUFFERS


@_listed(
    "crew-size",
    "Crew size",
    "size each crew for its breakdowns",
    Place.CREWS_TAB,
    manual="breakdowns",
)
def crew_size() -> Study:
    from wrenchtime.core.studies.crew_size import CREW_SIZE

    return CREW_SIZE


@_listed(
    "which-rule",
    "Dispatch rules",
    "simulate rules for dispatching",
    Place.CREWS_TAB,
    manual="breakdowns",
)
def dispatch_rules() -> Study:
    from wrenchtime.core.studies.dispatch_rules import DISPATCH_RULES

    return DISPATCH_RULES


@_listed(
    "organisation",
    "Crew organisation",
    "simulate ways to share a crew",
    Place.CREWS_TAB,
    manual="breakdowns",
)
def crew_organisation() -> Study:
    from wrenchtime.core.studies.crew_organisation import ORGANISATION

    return ORGANISATION


@_listed(
    "slots",
    "Planned stops",
    "set an asset's stops against its defects, and roster them",
    Place.ASSETS_TAB,
    manual="planned-stops",
)
def planned_stops() -> Study:
    from wrenchtime.core.studies.planned_stops import PLANNED_STOPS

    return PLANNED_STOPS


@_listed(
    "production",
    "Production run",
    "order a production run and its services",
    Place.ASSETS_TAB,
    manual="production",
)
def production_run() -> Study:
    from wrenchtime.core.studies.production_run import PRODUCTION

    return PRODUCTION


@_listed("level", "Levelling", "even out the crews' loads", Place.CREWS_TAB, manual="levelling")
def levelling() -> Study:
    from wrenchtime.core.studies.levelling import LEVELLING

    return LEVELLING


@_listed(
    "utilisation",
    "Utilisation",
    "show how much of the crews is used",
    Place.ANALYSE_MENU,
    manual="levelling",
)
def utilisation() -> Study:
    from wrenchtime.core.studies.utilisation import UTILISATION

    return UTILISATION


@_listed(
    "compare",
    "Compare objectives",
    "compare objectives side by side",
    Place.ANALYSE_MENU,
    manual="levelling",
)
def objective_comparison() -> Study:
    from wrenchtime.core.studies.objective_comparison import COMPARE_OBJECTIVES

    return COMPARE_OBJECTIVES


@_listed(
    "critical",
    "Critical path",
    "find the chain that sets the finish, and each job's float",
    Place.SHUTDOWN_TAB,
    manual="critical-path",
)
def critical_path() -> Study:
    from wrenchtime.core.studies.critical_path import CRITICAL

    return CRITICAL


@_listed(
    "shorten",
    "Shorten it",
    "find the hours that one more person or a second shift gains, crew by crew",
    Place.SHUTDOWN_TAB,
    manual="critical-path",
)
def shorten() -> Study:
    from wrenchtime.core.studies.shorten import SHORTEN

    return SHORTEN


@_listed(
    "finish-by",
    "Finish by",
    "find the fewest people who finish by a date",
    Place.SHUTDOWN_TAB,
    manual="critical-path",
)
def finish_by() -> Study:
    from wrenchtime.core.studies.finish_by import FINISH_BY

    return FINISH_BY


@_listed(
    "s-curve",
    "S-curve",
    "set earned against planned hours, and forecast the finish",
    Place.SHUTDOWN_TAB,
    manual="running-a-shutdown",
)
def s_curve() -> Study:
    from wrenchtime.core.studies.s_curve import S_CURVE

    return S_CURVE
