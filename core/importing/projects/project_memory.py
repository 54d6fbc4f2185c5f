"""What a plan remembers of its project file beyond the jobs, on its sheet of list answers."""

from collections.abc import Mapping
from dataclasses import replace

from wrenchtime.core.plan.list_records import ListAnswer
from wrenchtime.core.plan.plan import Plan

FILE, CREW, TIMETABLE = "project file", "project crew", "project timetable"


def recalled(plan: Plan, about: str) -> dict[str, str]:
    return {each.listed: each.means for each in plan.list_answers if each.about == about}


def remembering(plan: Plan, about: str, facts: Mapping[str, str]) -> Plan:
    others = [each for each in plan.list_answers if each.about != about]
    own = [ListAnswer(about, *fact) for fact in {**recalled(plan, about), **facts}.items()]
    return replace(plan, list_answers=tuple(sorted([*others, *own], key=lambda each: each.about)))


def is_from_project_file(plan: Plan) -> bool:
    return bool(recalled(plan, FILE))
