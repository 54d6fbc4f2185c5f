"""Who has which skill: changing it, and seeing where too few do."""

from collections import Counter
from typing import NamedTuple

from wrenchtime.core.plan.plan import PEOPLE, Plan
from wrenchtime.core.plan.records import CrewKind


class Cover(NamedTuple):
    named: int = 0
    """People with the skill, as their own trade or not."""
    unnamed: int = 0
    """Heads in its Crews rows."""
    jobs: int = 0
    """Open jobs that need it."""

    @property
    def heads(self) -> int:
        return self.named + self.unnamed

    @property
    def is_thin(self) -> bool:
        return bool(self.jobs) and self.heads <= 1


def cover_by_skill(plan: Plan) -> dict[str, Cover]:
    """Every crew that is listed or needed, but for equipment that is nobody's skill."""
    named = Counter(skill for person in plan.person_named.values() for skill in person.skills)
    jobs = Counter(need.crew for job in plan.jobs if not job.is_closed for need in job.needs)
    unnamed: Counter[str] = Counter()
    for row in plan.crews:
        unnamed[row.name] += row.size or 0
    equipment = {row.name for row in plan.crews if row.kind == CrewKind.EQUIPMENT}
    skills = {*named, *({*jobs, *unnamed} - equipment)} - {""}
    return {skill: Cover(named[skill], unnamed[skill], jobs[skill]) for skill in sorted(skills)}


def with_skill(plan: Plan, person: str, skill: str) -> Plan:
    return _with_skills(plan, person, *plan.person_named[person].skills, skill)


def with_own_trade(plan: Plan, person: str, skill: str) -> Plan:
    """The trade that was their own stays a skill."""
    return _with_skills(plan, person, skill, *plan.person_named[person].skills)


def without_skill(plan: Plan, person: str, skill: str) -> Plan:
    """If it was their own trade, their next skill takes its place."""
    skills = plan.person_named[person].skills
    return _with_skills(plan, person, *(each for each in skills if each != skill))


def _with_skills(plan: Plan, name: str, *skills: str) -> Plan:
    person = plan.person_named[name]
    changed = person.changed(skills=tuple(dict.fromkeys(skills)))
    return plan.with_records(PEOPLE, (changed if row is person else row for row in plan.people))
