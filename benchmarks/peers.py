"""Each contender turns a case into a trace: its objective against time in seconds."""

import time

from instances import read_project

from wrenchtime.core import Outcome, PlanError, Progress, schedule


def _rank(outcome):
    return len(outcome.required_left_out), outcome.objective


def _checked(found):
    """Every contender's schedules are checked and priced by the same rules."""
    kept = found[:1]
    for seconds, outcome in found[1:]:
        if _rank(outcome) <= _rank(kept[-1][1]):
            kept.append((seconds, outcome))
    _, last = kept[-1]
    if any(not breach.is_excused for breach in last.breaches):
        raise AssertionError(f"A contender broke a rule: {last.breaches[0]}")
    return [(seconds, outcome.objective) for seconds, outcome in kept], last


def is_best_known(outcome, best_known):
    """A run ends there, to save time. It could otherwise only improve our figure."""
    return best_known is not None and not outcome.left_out and outcome.objective <= best_known


def wrenchtime(case, seed, method="best"):
    found, began = [], time.perf_counter()

    def note(outcome):
        found.append((time.perf_counter() - began, outcome))
        if is_best_known(outcome, case.best_known):
            progress.stop.set()

    progress = Progress(on_best=note)
    note(schedule(case.plan, method=method, seconds=case.seconds, seed=seed, progress=progress))
    return _checked(found)


def priority_rule(case, seed):
    return wrenchtime(case, seed, "priority")


def careful_planner(case, seed):
    if case.best_known is not None:  # Its habits are about stops and set-ups, which these lack.
        return None
    outcome = schedule(case.plan, method="careful")
    return _checked([(0, outcome)])


def highs(case, seed):
    try:
        return wrenchtime(case, seed, "exact")
    except PlanError:  # The model is too large to build.
        return None


def cp_sat(case, seed):
    from cp_sat import Peer, is_too_large

    rule = schedule(case.plan, method="priority")
    if is_too_large(rule.model):
        return None
    peer = Peer(rule.model, case.plan.settings.objective == "finish")
    found = peer.solve(list(rule.starts), case.seconds, seed)
    return _checked([(seconds, Outcome(rule.model, tuple(starts))) for seconds, starts in found])


def pyjobshop(case, seed):
    from cp_sat import WORKERS
    from pyjobshop import Model

    if case.project_file is None:
        return None
    project, model = read_project(case.project_file), Model()
    crews = [model.add_renewable(size) for size in project.capacities]
    tasks = [model.add_task() for _ in project.durations]
    for task, hours, demands, successors in zip(tasks, *project[:3], strict=True):
        model.add_mode(task, crews, hours, demands)
        for number in successors:
            model.add_end_before_start(task, tasks[number])
    result = model.solve(
        time_limit=case.seconds, display=False, num_workers=WORKERS, random_seed=seed
    )
    return [(result.runtime, result.objective)], None


CONTENDERS = {
    "rule": ("Priority rule", priority_rule),
    "careful": ("Careful planner", careful_planner),
    "wrenchtime": ("Wrenchtime", wrenchtime),
    "highs": ("HiGHS", highs),
    "cp-sat": ("CP-SAT", cp_sat),
    "pyjobshop": ("PyJobShop", pyjobshop),
}
