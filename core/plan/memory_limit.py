"""How long a horizon this machine has the memory to schedule."""

import ctypes
import os
import sys

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import JobType

OUT_OF_MEMORY = (
    "There is not enough memory for this. Close other programs, shorten the horizon, "
    "lengthen Step, or split the plan."
)
# What scheduling takes at its peak in the window, which needs most. See benchmarks/memory.py.
_BYTES_TO_START = 1_200_000_000
_CREW_BYTES_A_STEP, _SHIFT_BYTES_A_STEP, _USE_BYTES_A_STEP = 170, 20, 9
_PERSON_BYTES_A_STEP = 100


def usable_memory_bytes() -> int:
    """The machine's memory, or the limit on this process if that is lower."""
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which begins with its own size.
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(status[1]) or sys.maxsize
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min([installed, *(limit for limit in limits if limit > 0)])


def _tables(plan: Plan) -> dict[str, int]:
    """What the scheduler follows step by step, in words, and the bytes that a step of it takes."""
    jobs = [job for job in plan.jobs if not job.is_closed and job.asset]
    running = {job.asset for job in jobs if job.type == JobType.PRODUCTION}
    assets = running | {job.asset for job in jobs if job.stops_asset}
    crews = len({row.name for row in plan.crew_rows})
    return {
        f"{crews:,} crews": crews * _CREW_BYTES_A_STEP + len(plan.crews) * _SHIFT_BYTES_A_STEP,
        f"{len(plan.people):,} people": len(plan.people) * _PERSON_BYTES_A_STEP,
        f"{len(assets):,} assets": (len(assets) + len(running)) * _USE_BYTES_A_STEP,
        f"{len(plan.setups):,} set-ups": len(plan.setups) * _USE_BYTES_A_STEP,
    }


def steps_in_memory(plan: Plan) -> int:
    """The longest horizon that this machine has the memory to schedule this plan over."""
    # Never so little that an ordinary plan is refused untried.
    spare_bytes = max(usable_memory_bytes() - _BYTES_TO_START, _BYTES_TO_START // 4)
    return spare_bytes // max(1, sum(_tables(plan).values()))


def memory_shortage(plan: Plan, steps: int) -> str:
    if steps <= (most := steps_in_memory(plan)):
        return ""
    tables = _tables(plan)
    return (
        f"makes {steps:,} steps, but with {max(tables, key=tables.__getitem__)} only {most:,} fit "
        f"in the {usable_memory_bytes() / 2**30:.1f} GB of memory here; "
        "shorten the horizon, lengthen Step or split the plan"
    )
