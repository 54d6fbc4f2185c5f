"""Wide plans fit in memory, or are refused in words."""

import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from plans import at, job, plan, starts

from wrenchtime.core import (
    Asset,
    Crew,
    PlanError,
    Progress,
    Setup,
    find_problems,
    schedule,
    write_plan,
)
from wrenchtime.core.plan import memory_limit
from wrenchtime.core.plan.records import JobType, Purpose, Status
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.scheduling.explanations.cost_shares import shares
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.span_counts import SpanCounts
from wrenchtime.core.scheduling.search import budget, search_threads
from wrenchtime.core.scheduling.search.arrays import pinned_solution
from wrenchtime.core.scheduling.search.seat_arrays import SeatArrays
from wrenchtime.core.scheduling.shutdown_end import with_end_grown

HALF_YEAR = {"hours": 26 * 168, "settings": {"step_minutes": 15}}


@pytest.fixture(autouse=True)
def four_gigabytes(monkeypatch):
    monkeypatch.setattr(memory_limit, "usable_memory_bytes", lambda: 4 * 2**30)


def wide(assets=0, setups=0, crews=0):
    return plan(
        job("first"),
        *(job(f"J{n}", asset=f"A{n}", stops_asset=True) for n in range(assets)),
        *(job(f"K{n}", setup=f"S{n}") for n in range(setups)),
        crews=[Crew("Fitter", size=9), *(Crew(f"C{n}", size=1) for n in range(crews - 1))],
        assets=[Asset(f"A{n}", "", 5) for n in range(assets)],
        setups=[Setup(f"S{n}", "", 5) for n in range(setups)],
        **HALF_YEAR,
    )


def test_five_thousand_assets_and_set_ups_are_let_through():
    assert find_problems(wide(assets=5000, setups=5000)) == []


@pytest.mark.parametrize(
    ("sizes", "named"),
    [
        ({"crews": 5000}, "5,000 crews"),
        ({"assets": 30_000}, "30,000 assets"),
        ({"setups": 30_000}, "30,000 set-ups"),
    ],
)
def test_what_cannot_fit_is_refused_by_name(sizes, named):
    with pytest.raises(
        PlanError, match=f"17,472 steps, but with {named} .* 4.0 GB .*lengthen Step"
    ):
        require_valid(wide(**sizes))


@pytest.mark.parametrize(
    ("fields", "is_refused"),
    [
        ({"stops_asset": True}, False),  # 12,000 × 17,472 × 9 bytes is 1.9 GB.
        ({"type": JobType.PRODUCTION}, True),  # Twice that, and the program, is over 4 GB.
        ({"type": JobType.PRODUCTION, "status": Status.DONE}, False),
    ],
)
def test_production_counts_double_and_closed_jobs_not_at_all(fields, is_refused):
    one = job("J", **fields)
    jobs = (replace(one, name=f"J{n}", asset=f"A{n}") for n in range(12_000))
    problems = find_problems(plan(*jobs, **HALF_YEAR))
    assert any("12,000 assets" in problem.message for problem in problems) == is_refused


def test_a_larger_machine_takes_more(monkeypatch):
    monkeypatch.setattr(memory_limit, "usable_memory_bytes", lambda: 64 * 2**30)
    assert find_problems(wide(crews=5000)) == []


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit")
def test_the_command_heeds_ulimit(tmp_path):
    write_plan(wide(crews=5000), tmp_path / "plan.xlsx")
    limited = 'ulimit -v 4194304; OPENBLAS_NUM_THREADS=1 "$0" -m wrenchtime.cli schedule "$1"'
    command = ["sh", "-c", limited, sys.executable, tmp_path / "plan.xlsx"]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert "5,000 crews" in ended.stderr


def test_a_schedule_holds_no_row_for_each_asset_or_set_up():
    many = wide(assets=300, setups=300)
    tracemalloc.start()
    try:
        outcome = schedule(many, method="priority")
        assert shares(outcome.occupancy)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 300 * 17_472 * 4


@pytest.mark.parametrize("spans", [2, 100])
def test_spans_are_counted_alike_when_few_and_when_many(spans):
    counts = SpanCounts(4)
    for _ in range(spans):
        counts.add(7, 1, 3, +1)
    counts.add(7, 2, 9, +1)
    counts.add(7, 1, 3, -1)
    assert (7 in counts, 8 in counts) == (True, False)
    assert counts[7].tolist() == [0, spans - 1, spans, 1]


def test_only_assets_that_produce_have_a_row_for_it_and_do_not_block_others(compiled):
    run = {"type": JobType.PRODUCTION, "needs": "", "pinned_start": 0}
    stop = {"stops_asset": True, "needs": "", "waiting_cost": 1}
    mixed = plan(
        job("fill", 3, asset="Filler", **run),
        job("cap", 5, asset="Capper", **run),
        *(job(name, asset=name, **stop) for name in ("Pump", "Fan", "Filler", "Capper")),
    )
    model = build_model(mixed)
    assert len(pinned_solution(model, SeatArrays(model), np.zeros(0, np.int32)).producing) == 3
    found = starts(schedule(mixed, iterations=2000).plan)
    assert found == {"fill": 0, "cap": 0, "Pump": 0, "Fan": 0, "Filler": 3, "Capper": 5}


def test_a_shutdown_grows_no_further_than_fits():
    # Its job is released after two years, which would be 69,888 steps.
    late = replace(wide(crews=600), jobs=(job("late", release=103 * 168),))
    late = late.with_settings(purpose=Purpose.SHUTDOWN, objective="finish")
    assert with_end_grown(late, Progress()).settings.end == at(26 * 168)


def test_many_cores_get_no_more_threads_than_fit(compiled, monkeypatch):
    made, lane = [], search_threads.SearchThread
    monkeypatch.setattr(budget, "usable_cores", lambda: 16)
    monkeypatch.setattr(
        search_threads, "SearchThread", lambda *given: made.append(1) or lane(*given)
    )
    small = plan(*(job(f"J{n}") for n in range(20)))
    schedule(small, seconds=0.01)
    assert len(made) == 16
    # Room for the plan's 24 steps and no more.
    monkeypatch.setattr("wrenchtime.core.scheduling.search.driver.steps_in_memory", lambda _: 24)
    schedule(small, seconds=0.01)
    assert len(made) == 16 + 2


def test_a_command_that_runs_out_of_memory_says_so(run, monkeypatch):
    monkeypatch.setattr("wrenchtime.cli.runner.read_plan", lambda _: bytearray(2**62))
    code, data, said = run("schedule", "sample:week")
    assert code == 2
    assert "not enough memory" in data["error"]
    assert said.strip() == data["error"]
