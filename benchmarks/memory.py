"""Wide plans under a 4 GB limit, on Linux: python benchmarks/memory.py [assets=5000 crews=9 ...]"""

import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from datetime import time as clock
from pathlib import Path

from wrenchtime.core import (
    Absence,
    Asset,
    Crew,
    Job,
    Need,
    Period,
    Plan,
    Settings,
    Setup,
    write_plan,
)

LIMIT_BYTES = 4 * 2**30
START = datetime(2027, 3, 1)
PLANS = ("assets=5000", "setups=5000", "assets=9000,setups=9000", "crews=800", "crews=5000")
# Runs a command, and then says the most address space that it had.
MEASURED = """
import sys
from wrenchtime.cli import main
code = main(sys.argv[1:])
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmPeak")))
sys.exit(code)
"""


def wide_plan(assets=0, setups=0, crews=10):
    """26 weeks at 15 minutes, with a job for each. Every crew has overtime and its own absence."""
    dice = random.Random(1)
    jobs = [
        Job(
            f"J{n}",
            duration_hours=dice.randint(1, 16) / 4,
            needs=(Need(f"C{n % crews}", 1),),
            asset=f"A{n % assets}" if assets else "",
            stops_asset=bool(assets),
            setup=f"S{n % setups}" if setups else "",
            priority=dice.randint(1, 4),
        )
        for n in range(max(assets, setups, crews))
    ]
    shifts = (("Days", 0), ("Lates", 20))
    away = [START + timedelta(days=n // 8, hours=7 + n % 8) for n in range(crews)]
    return Plan(
        Settings(start=START, end=START + timedelta(weeks=26), step_minutes=15),
        jobs=tuple(jobs),
        crews=tuple(
            Crew(f"C{n}", name, 2, extra_cost=extra) for n in range(crews) for name, extra in shifts
        ),
        absences=tuple(
            Absence(f"C{n}", start, start + timedelta(hours=1), 2) for n, start in enumerate(away)
        ),
        timetables=(
            Period("Days", frozenset(range(7)), clock(7), clock(15)),
            Period("Lates", frozenset(range(7)), clock(15), clock(23)),
        ),
        assets=tuple(Asset(f"A{n}", "", 100) for n in range(assets)),
        setups=tuple(Setup(f"S{n}", "", 50) for n in range(setups)),
    )


def measure(*arguments):
    began = time.perf_counter()
    ended = subprocess.run(
        [sys.executable, "-c", MEASURED, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (LIMIT_BYTES, LIMIT_BYTES)),
    )
    took = f"{time.perf_counter() - began:.0f} s"
    if ended.returncode:
        return f"exit {ended.returncode} after {took}: {ended.stderr.strip().splitlines()[-1]}"
    return f"{int(ended.stdout.split()[-1]) / 2**20:.1f} GB, {took}"


if __name__ == "__main__":
    print("| plan | schedule | check | report |\n|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, sizes in enumerate(sys.argv[1:] or PLANS):
            path = Path(folder) / f"{number}.xlsx"
            pairs = (each.split("=") for each in sizes.split(","))
            write_plan(wide_plan(**{name: int(count) for name, count in pairs}), path)
            figures = (
                measure("schedule", path, "--iterations", 400, "-o", path),
                measure("check", path),
                measure("report", path, "-o", path.with_suffix(".report.xlsx")),
            )
            print(f"| {sizes} | {' | '.join(figures)} |", flush=True)
