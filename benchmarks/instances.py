"""Reads public scheduling instances as plans. One time unit is one hour."""

import csv
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from plants import START

from wrenchtime.core import Crew, Job, Link, Need, Plan, Settings

FREE = {"waiting_cost": 0, "early_cost": 0, "deferral_cost": 0}


class Project(NamedTuple):
    """A PSPLIB single-mode instance."""

    durations: list
    demands: list
    successors: list
    capacities: list


def read_project(path):
    lines = Path(path).read_text().splitlines()

    def table(title):
        first = next(n for n, line in enumerate(lines) if line.startswith(title))
        last = next(n for n in range(first, len(lines)) if lines[n].startswith("*"))
        rows = (line.split() for line in lines[first + 1 : last])
        return [list(map(int, row)) for row in rows if row and row[0].isdigit()]

    requests = table("REQUESTS/DURATIONS")
    return Project(
        [row[2] for row in requests],
        [row[3:] for row in requests],
        [[number - 1 for number in row[3:]] for row in table("PRECEDENCE RELATIONS")],
        table("RESOURCEAVAILABILITIES")[0],
    )


def project_plan(project):
    jobs = [
        Job(
            f"J{number}",
            duration_hours=hours,
            needs=tuple(Need(f"R{r}", n) for r, n in enumerate(project.demands[number]) if n),
            after=tuple(Link(f"J{n}") for n, to in enumerate(project.successors) if number in to),
            late_cost=0,
            **FREE,
        )
        for number, hours in enumerate(project.durations)
    ]
    crews = (Crew(f"R{r}", size=size) for r, size in enumerate(project.capacities))
    return _plan(jobs, crews, objective="finish")


def best_known_finishes(folder):
    """For each set in bounds.csv, its files with their best known finishes."""
    sets = {}
    for row in csv.DictReader((folder / "bounds.csv").read_text().splitlines()):
        sets.setdefault(row["set"], {})[folder / row["file"]] = int(row["best_known"])
    return sets


def tardiness_plans(folder, size=100):
    """OR-Library's one-machine weighted tardiness plans, each with its best known cost."""
    numbers = list(map(int, (folder / f"wt{size}.txt").read_text().split()))
    best = next(folder.glob(f"wt[bo]*{size}*.txt")).read_text().split()
    for first, known in zip(range(0, len(numbers), 3 * size), best, strict=False):
        hours, weights, dues = (numbers[first + n * size :][:size] for n in range(3))
        jobs = [
            Job(
                f"J{n}",
                duration_hours=hours[n],
                needs=(Need("Person"),),
                due=START + timedelta(hours=dues[n]),
                deadline=START + timedelta(hours=sum(hours)),
                late_cost=weights[n],
                **FREE,
            )
            for n in range(size)
        ]
        yield _plan(jobs, [Crew("Person", size=1)]), int(known)


def _plan(jobs, crews, **settings):
    end = START + timedelta(hours=sum(job.duration_hours for job in jobs))
    return Plan(
        Settings(start=START, end=end, step_minutes=60, **settings), tuple(jobs), tuple(crews)
    )
