"""Whether the search minds the cores, the currency or the step: python benchmarks/search.py

It runs on Linux, where a process can be held to one core.
"""

import os
import sys
import time
from statistics import median

from plants import invented_plant
from stopwatch import Results

from wrenchtime.core import schedule

SEEDS = range(3)


def median_cost(plan, seconds):
    return median(schedule(plan, seconds=seconds, seed=seed).total for seed in SEEDS)


def speed_up(plan, seconds):
    """Annealing cools to fit its time, so each time limit is a run of its own."""
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, cores[:1])
    alone = median_cost(plan, seconds)
    os.sched_setaffinity(0, cores[:2])
    ratios = (2.0, 1.8, 1.6, 1.4, 1.2)
    found = next((ratio for ratio in ratios if median_cost(plan, seconds / ratio) <= alone), 1.0)
    os.sched_setaffinity(0, cores)
    return found


if __name__ == "__main__":
    results, week = Results(), invented_plant(300, 1)
    schedule(week, iterations=10)
    # Seeds alone differ by about 2%.
    plain = median_cost(week, 4)
    dearer = median_cost(invented_plant(300, 1, cost_scale=1000), 4) / 1000
    results.add("300 jobs, costs × 1,000: change in cost", 100 * (dearer / plain - 1), 2, "%")
    finer = median_cost(invented_plant(300, 1, step_minutes=15), 4)
    results.add("300 jobs, 15-minute step: change in cost", 100 * (finer / plain - 1), 2, "%")
    quarter, began = invented_plant(4000, 13), time.perf_counter()
    schedule(quarter, seconds=3)
    results.add("4,000 jobs: overrun of the time limit", time.perf_counter() - began - 3, 1)
    results.add("4,000 jobs: two cores against one", speed_up(quarter, 10), 1.6, "×", at_least=True)
    sys.exit(results.missed)
