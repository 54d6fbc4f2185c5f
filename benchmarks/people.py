"""Named people and set-ups that take time: python benchmarks/people.py [MULTI-SKILL FOLDER]

With a folder of multi-skill instances it compares finishes, beside CP-SAT if that is installed.
With --week it turns that workbook's crews into people, in place of an invented week's.
"""

import argparse
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from statistics import mean

from multi_skill import as_plan, cp_sat_finish, read_instances
from peers import is_best_known
from plants import invented_plant, with_people, with_timed_setups
from solvers import peak_megabytes
from stopwatch import Results

from wrenchtime.core import Progress, assess, read_plan, schedule
from wrenchtime.core.scheduling.search.budget import usable_cores

PROJECT_SECONDS, WEEK_SECONDS, QUARTER_SECONDS = 5, 10, 60


def apart(work, *arguments):
    """A process of its own: OR-Tools carries another HiGHS, and memory is measured per run."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def workable(plan, **how):
    """A schedule that breaks no rule when it is read back."""
    outcome = schedule(plan, **how)
    if breaches := assess(outcome.plan).breaches:
        raise SystemExit(f"A rule is broken: {breaches[0]}")
    return outcome


def our_finishes(projects, seed):
    def finish(project):
        def end_at_the_optimum(outcome):
            if is_best_known(outcome, project["best"]):
                progress.stop.set()

        progress = Progress(on_best=end_at_the_optimum)
        found = workable(as_plan(project), seconds=PROJECT_SECONDS, seed=seed, progress=progress)
        return found.finish_hours + 10_000 * len(found.left_out)

    return list(map(finish, projects))


def cp_sat_finishes(projects, seed):
    return [cp_sat_finish(each, PROJECT_SECONDS, max(8, usable_cores()), seed) for each in projects]


def compare_projects(results, projects):
    runs = [("Wrenchtime", our_finishes, seed) for seed in range(3)]
    runs += [("CP-SAT", cp_sat_finishes, 0)] if find_spec("ortools") else []
    for name, finishes, seed in runs:
        pairs = zip(apart(finishes, projects, seed), projects, strict=True)
        above = [finish / project["best"] - 1 for finish, project in pairs]
        title = (
            f"{name}, seed {seed}: {above.count(0)} of {len(projects)} at the optimum, above it by"
        )
        results.add(title, 100 * mean(above), 2, "%")


def compare_weeks(results, week, seeds):
    def cost(plan):
        return mean(workable(plan, seconds=WEEK_SECONDS, seed=seed).total for seed in range(seeds))

    counted, named = cost(week), cost(with_people(week))
    title = f"a week with names ({named:,.0f}) against crews ({counted:,.0f})"
    results.add(title, 100 * (named / counted - 1), 1, "%")


def large_run(has_setup_work):
    # Six weeks of 4,000 jobs make a workforce of about 150.
    plan = with_people(invented_plant(4000, 6), second_trades=1 / 3)
    plan = with_timed_setups(plan) if has_setup_work else plan
    schedule(invented_plant(20, 1), iterations=10)
    began = time.perf_counter()
    outcome = schedule(plan, seconds=QUARTER_SECONDS - 2)
    saved = outcome.plan
    seconds = time.perf_counter() - began
    if assess(saved).breaches or outcome.required_left_out:
        raise SystemExit("A rule is broken, or a required job left out.")
    return len(plan.people), outcome.total / outcome.by_rule.total, seconds, peak_megabytes()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?")
    parser.add_argument("--week")
    parser.add_argument("--seeds", type=int, default=5)
    asked, results = parser.parse_args(), Results()
    schedule(invented_plant(20, 1), iterations=10)
    if asked.folder:
        compare_projects(results, read_instances(asked.folder))
    compare_weeks(
        results, read_plan(asked.week) if asked.week else invented_plant(300, 1), asked.seeds
    )
    for has_setup_work in (False, True):
        people, share, seconds, megabytes = apart(large_run, has_setup_work)
        title = f"4,000 jobs, {people} people{', timed set-ups' * has_setup_work}"
        results.add(f"{title} ({1 - share:.0%} under the priority rule)", seconds, QUARTER_SECONDS)
        results.add(f"{title}: memory", megabytes or 0, 1024, "MB")
    return results.missed


if __name__ == "__main__":
    sys.exit(main())
