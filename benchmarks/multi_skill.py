"""Projects with named people of several skills, as plans and as CP-SAT models."""

import json
from datetime import timedelta
from pathlib import Path

from instances import FREE
from plants import START

from wrenchtime.core import Crew, Job, Link, Need, Person, Plan, Settings


def read_instances(folder):
    """One a line: durations, needs (by job and skill), people (their skills), links and best."""
    lines = (Path(folder) / "instances.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines if line.strip()]


def as_plan(project):
    jobs = [
        Job(
            f"J{number}",
            duration_hours=hours,
            needs=tuple(Need(f"S{s}", n) for s, n in enumerate(project["needs"][number]) if n),
            after=tuple(Link(f"J{first}") for first, then in project["links"] if then == number),
            late_cost=0,
            **FREE,
        )
        for number, hours in enumerate(project["durations"])
    ]
    people = [
        Person(f"P{number}", tuple(f"S{skill}" for skill in skills))
        for number, skills in enumerate(project["people"])
        if skills
    ]
    end = START + timedelta(hours=sum(project["durations"]))
    settings = Settings(start=START, end=end, step_minutes=60, objective="finish")
    crews = (Crew(f"S{skill}", size=0) for skill in range(len(project["needs"][0])))
    return Plan(settings, tuple(jobs), tuple(crews), people=tuple(people))


def cp_sat_finish(project, seconds, cores, seed):
    """A yes or no for each job, person and skill, with the usual redundant head counts."""
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), sum(project["durations"])
    durations, needs, people = project["durations"], project["needs"], project["people"]
    starts = [model.new_int_var(0, horizon, "") for _ in durations]
    spans = [
        model.new_fixed_size_interval_var(*each, "") for each in zip(starts, durations, strict=True)
    ]
    finish, own_spans = model.new_int_var(0, horizon, ""), [[] for _ in people]
    for job, (start, hours) in enumerate(zip(starts, durations, strict=True)):
        model.add(finish >= start + hours)
        seats = {skill: [] for skill, count in enumerate(needs[job]) if count}
        for person, skills in enumerate(people):
            roles = {skill: model.new_bool_var("") for skill in skills if skill in seats}
            is_on = model.new_bool_var("")
            model.add(sum(roles.values()) == is_on)
            own_spans[person].append(
                model.new_optional_fixed_size_interval_var(start, hours, is_on, "")
            )
            for skill, role in roles.items():
                seats[skill].append(role)
        for skill, roles in seats.items():
            model.add(sum(roles) == needs[job][skill])
    for first, then in project["links"]:
        model.add(starts[then] >= starts[first] + durations[first])
    for each in own_spans:
        model.add_no_overlap(each)
    model.add_cumulative(spans, [sum(row) for row in needs], len(people))
    for skill, column in enumerate(zip(*needs, strict=True)):
        model.add_cumulative(spans, column, sum(skill in skills for skills in people))
    model.minimize(finish)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores
    solver.parameters.random_seed = seed
    has_answer = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.value(finish) if has_answer else horizon
