"""How long a checkout takes to get the search ready, and what stopping early saves and loses."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import mean
from unittest.mock import patch

from plants import invented_plant
from stopwatch import Results

from wrenchtime.core import schedule

READY = """
import time
from wrenchtime.core import Progress
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled
began = time.perf_counter()
wait_until_compiled(Progress())
print(time.perf_counter() - began)
"""


def seconds_to_ready(cache):
    variables = os.environ | {"NUMBA_CACHE_DIR": cache}
    return float(subprocess.check_output([sys.executable, "-P", "-c", READY], env=variables))


def stopped_early(plant):
    """Its seconds, and its cost above that of the full ten seconds. None if it did not stop."""
    began = time.perf_counter()
    early = schedule(plant)
    seconds = time.perf_counter() - began
    if not early.stopped_early:
        return None
    with patch("wrenchtime.core.scheduling.search.driver.has_settled", return_value=False):
        return seconds, 100 * (early.total / schedule(plant).total - 1)


if __name__ == "__main__":
    results = Results()
    with tempfile.TemporaryDirectory() as cache:
        results.add("compile, with an empty cache", seconds_to_ready(cache), 25)
        results.add("load, at each later start", seconds_to_ready(cache), 3)
    schedule(invented_plant(20, 1), iterations=10)
    plants = [invented_plant(jobs, 1, seed) for jobs in (20, 25, 30, 40) for seed in range(3)]
    seconds, losses = zip(*filter(None, map(stopped_early, plants)), strict=True)
    results.add(f"{len(seconds)} of {len(plants)} small weeks stop early, after", mean(seconds), 10)
    results.add("the most that one of them loses by it", max(losses), 1, "%")
    sys.exit(results.missed)
