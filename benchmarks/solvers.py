"""Wrenchtime beside other solvers, at equal time on the same cores.

Each source is a number of jobs for an invented plant, a workbook, or a folder of workbooks,
of PSPLIB files with bounds.csv, or of OR-Library weighted tardiness files.
"""

import argparse
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from instances import best_known_finishes, project_plan, read_project, tardiness_plans
from peers import CONTENDERS
from plants import invented_plant

from wrenchtime.core import Plan, read_plan, schedule

SECONDS_BY_JOBS = {100: 1, 600: 10, 2000: 20, 10_000: 60}


class Case(NamedTuple):
    plan: Plan
    seconds: float
    best_known: float | None = None
    project_file: Path | None = None


class Run(NamedTuple):
    traces: list
    bound: float | None
    required_left_out: int
    megabytes: float | None


def plant_case(plan):
    enough = (seconds for jobs, seconds in SECONDS_BY_JOBS.items() if len(plan.jobs) <= jobs)
    return [Case(plan, next(enough, 120))]


def rows_from(source):
    """Each row of the table: its name, and the cases that it sums up."""
    path = Path(source)
    if source.isdigit():
        weeks = min(52, max(1, int(source) // 300))
        yield f"invented, {int(source):,} jobs", plant_case(invented_plant(int(source), weeks))
    elif (path / "bounds.csv").exists():
        for name, files in best_known_finishes(path).items():
            seconds = 1 if name == "j30" else 5
            yield (
                name,
                [Case(project_plan(read_project(f)), seconds, n, f) for f, n in files.items()],
            )
    elif (path / "wt100.txt").exists():
        yield "wt100", [Case(plan, 3, known) for plan, known in tardiness_plans(path)]
    else:
        books = sorted(path.glob("*.xlsx"), key=lambda book: book.stat().st_size) or [path]
        yield from ((book.stem, plant_case(read_plan(book))) for book in books)


def peak_megabytes():
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else ()
    return next((int(line.split()[1]) / 1024 for line in lines if "VmHWM" in line), None)


def run_cases(contender, cases, seed):
    if contender == "wrenchtime":
        schedule(invented_plant(20, 1), iterations=10)  # Loads the compiled search.
    results = [CONTENDERS[contender][1](case, seed) for case in cases]
    if None in results:
        return None
    traces, outcomes = zip(*results, strict=True)
    left_out = sum(len(outcome.required_left_out) for outcome in outcomes if outcome)
    return Run(traces, outcomes[0] and outcomes[0].bound, left_out, peak_megabytes())


def run_apart(*arguments):
    """A process each: OR-Tools carries a HiGHS of its own, and memory is measured per run."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(run_cases, *arguments).result()


def figure(cases, run):
    """A plant's cost, or how far a set is above its best known values."""
    reached = [trace[-1][1] for trace in run.traces]
    known = [case.best_known for case in cases]
    if known[0] is None:
        return reached[0]
    if cases[0].project_file:
        return mean(value / best - 1 for value, best in zip(reached, known, strict=True))
    return sum(reached) / sum(known) - 1


def cell(cases, runs):
    if not runs or None in runs:
        return "–"
    figures = [figure(cases, run) for run in runs]
    shown = "{:,.0f}" if cases[0].best_known is None else "{:.2%}"
    text = shown.format(mean(figures))
    if len(runs) > 1:
        text += f" ({shown.format(min(figures))} to {shown.format(max(figures))})"
    left_out = max(run.required_left_out for run in runs)
    return text + f" ({left_out} required left out)" * bool(left_out)


def plot(plants, path):
    from matplotlib.figure import Figure

    picture = Figure((3.2 * len(plants), 3), layout="constrained")
    panels = picture.subplots(1, len(plants), squeeze=False)[0]
    for axes, (name, (seconds, runs)) in zip(panels, plants.items(), strict=True):
        for colour, (contender, (title, _)) in enumerate(CONTENDERS.items()):
            if run := next(iter(runs.get(contender, ())), None):
                times, costs = zip(*run.traces[0], strict=True)
                points = [*times, max(seconds, times[-1])], [*costs, costs[-1]]
                style = ":" if contender in ("rule", "careful") else "-"
                axes.step(*points, f"C{colour}{style}", where="post", label=title)
        axes.set(title=name, xlabel="seconds", xlim=(0, 1.05 * seconds), ylim=(0, None))
        axes.yaxis.set_major_formatter("{x:,.0f}")
    panels[0].set_ylabel("cost")
    panels[0].legend(frameon=False)
    picture.savefig(path, dpi=90)


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=["30", "300", "1200"])
    parser.add_argument("--with", dest="contenders", default=",".join(CONTENDERS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seeds", type=int, help="if fewer than --seeds")
    parser.add_argument("--seconds", type=float, help="for every case, in place of its usual time")
    parser.add_argument("--every", type=int, default=1, help="take every nth instance of a set")
    parser.add_argument("--only", help="rows whose name holds this")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    return parser.parse_args()


def main():
    asked, plants, table = arguments(), {}, []

    def add_row(*cells):
        table.append(f"| {' | '.join(cells)} |")
        print(table[-1], flush=True)

    contenders = asked.contenders.split(",")
    add_row("work", "time", *(CONTENDERS[c][0] for c in contenders), "lower bound", "memory")
    add_row(*["---"] * (len(contenders) + 4))
    for name, cases in (row for source in asked.sources for row in rows_from(source)):
        if asked.only and asked.only not in name:
            continue
        cases = [c._replace(seconds=asked.seconds or c.seconds) for c in cases[:: asked.every]]
        seeds = {"rule": 1, "careful": 1, "wrenchtime": asked.seeds}
        runs = {
            c: [
                run_apart(c, cases, s) for s in range(seeds.get(c, asked.peer_seeds or asked.seeds))
            ]
            for c in contenders
        }
        ours, is_plant = runs.get("wrenchtime", [None])[0], cases[0].best_known is None
        if is_plant:
            plants[name] = cases[0].seconds, runs
        add_row(
            name if is_plant else f"{name}, {len(cases)} instances",
            f"{cases[0].seconds:g} s",
            *(cell(cases, runs[contender]) for contender in contenders),
            f"{ours.bound:,.0f}" if is_plant and ours and ours.bound else "–",
            f"{ours.megabytes:,.0f} MB" if ours and ours.megabytes else "–",
        )
    asked.out.mkdir(parents=True, exist_ok=True)
    (asked.out / "solvers.md").write_text("\n".join(table) + "\n", encoding="utf-8")
    if plants:
        plot(plants, asked.out / "cost-against-time.png")


if __name__ == "__main__":
    sys.exit(main())
