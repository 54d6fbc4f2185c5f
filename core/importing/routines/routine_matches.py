"""Which of a plan's routines each of a list's is."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from wrenchtime.core.importing.closed_rows import unpadded
from wrenchtime.core.importing.routines.routine_ids import ListedRoutine
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.routine_records import Routine

Memory = dict[str, dict[str, str]]
"""By routine, what the last import said of it."""
_Keys = tuple[Callable[[ListedRoutine], Hashable], Callable[[Routine], Hashable]]


def plan_ids_for(listed: list[ListedRoutine], plan: Plan, memory: Memory) -> dict[str, str]:
    """By the list's id. That of a new routine stays as it is."""

    def stem(routine: Routine) -> str:
        return loose(memory.get(routine.name, {}).get("stem", ""))

    def turn(routine: Routine) -> str:
        return memory.get(routine.name, {}).get("turn", "")

    def task(asset: str, description: str) -> tuple[str, str] | None:
        return (loose(asset), loose(description)) if asset and description else None

    def listed_task(each: ListedRoutine) -> tuple[str, str] | None:
        return task(each.said.get("asset", ""), each.said.get("description", ""))

    def typed_task(routine: Routine) -> tuple[str, str] | None:
        return None if stem(routine) else task(routine.asset, routine.description)

    ways: list[_Keys] = [
        (lambda each: each.name, lambda r: r.name),
        # Excel drops leading zeros when it saves a CSV.
        (lambda each: unpadded(loose(each.name)), lambda r: unpadded(loose(r.name))),
        # An id gains or loses its frequency when its row gains or loses a tick.
        (
            lambda each: (loose(each.stem), listed_task(each), each.turn.label),
            lambda r: (stem(r), task(r.asset, r.description), turn(r)),
        ),
        (
            lambda each: (loose(each.stem), listed_task(each)),
            lambda r: (stem(r), task(r.asset, r.description)),
        ),
        # One that was typed in, or renamed here.
        (
            lambda each: listed_task(each) and (listed_task(each), each.turn.label),
            lambda r: typed_task(r) and (typed_task(r), str(r.repeat)),
        ),
        (listed_task, typed_task),
    ]
    names: dict[str, str] = {}
    for key_of_listed, key_of_ours in ways:
        taken = set(names.values())
        ours, theirs = defaultdict(list), defaultdict(list)
        for routine in (each for each in plan.routines if each.name not in taken):
            ours[key_of_ours(routine)].append(routine.name)
        for each in (each for each in listed if each.name not in names):
            theirs[key_of_listed(each)].append(each.name)
        for key, same in theirs.items():
            if key and len(same) == len(set(ours[key])) == 1:
                names[same[0]] = ours[key][0]
    return {each.name: names.get(each.name, each.name) for each in listed}
