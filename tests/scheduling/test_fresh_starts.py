"""When a small plan's search ends early."""

from types import SimpleNamespace

import pytest
from plans import job, plan

from wrenchtime.core import Crew, Progress, Setup, schedule, write_plan
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.fresh_starts import has_settled
from wrenchtime.core.scheduling.search.search_stages import Search


def tried(results, *, known=100, jobs=30, pinned=0, seconds=60, stops=False, pace=10**6):
    """Fresh starts that end at these costs. Gives whether it settled, and what it did."""
    tasks = [SimpleNamespace(pin=None)] * jobs + [SimpleNamespace(pin=0)] * pinned
    goal = SimpleNamespace(
        model=SimpleNamespace(tasks=tasks),
        rule_schedule=Schedule([100]),
        wants_finish=False,
        score=lambda starts, _: starts[0],
    )
    budget = SimpleNamespace(is_counted=False, seconds=seconds, share_spent=0, progress=Progress())
    budget.spent_iterations = 0
    did, results = SimpleNamespace(seconds=[], shown=[]), iter(results)

    def run(fresh, until):
        assert fresh.best == goal.rule_schedule
        did.seconds.append(round((until - budget.share_spent) * seconds, 3))
        budget.share_spent, fresh.best = until, Schedule([next(results)])
        budget.spent_iterations += pace * did.seconds[-1]
        if stops and len(did.seconds) == 3:
            budget.progress.stop.set()

    search = Search(goal, budget, None, None, lambda s: did.shown.extend(s[0]), Schedule([known]))
    return has_settled(search, run), did.seconds, did.shown


@pytest.mark.parametrize(
    ("results", "options", "expected"),
    [
        ([7, 7, 7], {}, (True, [0.3] * 3, [7])),
        ([7, 7, 7], {"known": 7, "pinned": 500}, (True, [0.3] * 3, [])),
        ([7, 7, 7], {"jobs": 2}, (True, [0.1] * 3, [7])),
        ([7, 7, 7], {"stops": True}, (False, [0.3] * 3, [7])),
        # At 10,000 moves a second, the first start is short of 200 for each of the 30 jobs.
        ([7] * 4, {"pace": 10_000}, (True, [0.3, 0.9, 0.9, 0.9], [7])),
        # A better result counts as the first of three, and a worse one as none.
        ([8, 7, 7, 7], {}, (True, [0.3, 0.3, 0.9, 0.9], [8, 7])),
        ([7, 7, 8, 7, 7, 7], {}, (True, [0.3] * 3 + [0.9] * 3, [7])),
        # They agree, but an earlier search did better. Three of 24.3 s would pass half the time.
        ([7] * 9, {"known": 6}, (False, [0.3, 0.9, 2.7, 8.1], [])),
        ([], {"seconds": 1.7}, (False, [], [])),
        ([], {"jobs": 121, "seconds": 600}, (False, [], [])),
    ],
)
def test_three_starts_in_a_row_must_end_at_the_best_known(results, options, expected):
    assert tried(results, **options) == expected


def queue():
    """Too long to be proven. Dearest first, the job at hour n costs 15 - n an hour: 560 in all."""
    return plan(*(job(f"J{n}", waiting_cost=n) for n in range(1, 16)))


def test_a_small_plan_ends_early_at_its_optimum_and_says_so(compiled, run, tmp_path):
    shares = []
    outcome = schedule(queue(), seconds=60, progress=Progress(lambda s, _: shares.append(s)))
    assert (outcome.total, outcome.stopped_early) == (560, True)
    assert max(shares) < 0.01
    write_plan(queue(), tmp_path / "queue.xlsx")
    _, printed, _ = run("schedule", tmp_path / "queue.xlsx")
    assert printed["stopped_early"]
    assert any("stopped early" in line for line in printed["summary"])


@pytest.mark.parametrize(("count", "finish", "is_early"), [(16, 16, True), (15, 16, False)])
def test_a_shutdown_ends_early_only_at_its_bound(count, finish, is_early, compiled):
    """Two fitters and jobs of 2 h. The bound is the work over two, which an odd count misses."""
    jobs = (job(f"J{n}", 2) for n in range(count))
    made = plan(*jobs, crews=[Crew("Fitter", size=2)], settings={"objective": "finish"})
    outcome = schedule(made, seconds=20)
    assert (outcome.finish_hours, outcome.stopped_early) == (finish, is_early)


def test_a_counted_search_is_never_cut_short(compiled):
    assert not schedule(queue(), iterations=20_000).stopped_early


def test_a_search_with_nothing_to_move_ends(compiled):
    jobs = (job(name, setup="Scaffold", pinned_start=at) for name, at in (("A", 3), ("B", 9)))
    setups = [Setup("Scaffold", cost=400, duration_hours=1)]
    pinned = plan(*jobs, setups=setups, settings={"setups_take_time": True})
    assert schedule(pinned, seconds=0.5).starts == (3, 9)


def test_a_round_that_takes_no_time_does_not_grow_without_end():

    assert Budget(10, None, Progress()).next_round(2**62, 0, 0.01) < 2**31
