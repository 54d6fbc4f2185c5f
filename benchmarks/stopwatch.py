"""What the benchmarks share: a stopwatch, and a table of results against their targets."""

import time
from statistics import median


def timed(work, repeats=3):
    """The median time in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return median(times), result


class Results:
    """Prints a Markdown table as it goes."""

    def __init__(self):
        self.missed = 0
        print("| work | measured | target | |\n|---|---|---|---|", flush=True)

    def add(self, work, value, target, unit="s", at_least=False):
        is_met = value >= target if at_least else value <= target
        self.missed += not is_met
        shown = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        bound = f"{'at least' if at_least else 'at most'} {target:,.10g} {unit}"
        print(f"| {work} | {shown} {unit} | {bound} | {'' if is_met else 'missed'} |", flush=True)
