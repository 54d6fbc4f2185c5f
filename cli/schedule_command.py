"""`wrenchtime schedule` and `wrenchtime check`."""

from argparse import ArgumentParser, Namespace
from typing import get_args

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core import wording
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.scheduling.scheduler import Method, schedule
from wrenchtime.core.scheduling.summary import cost_rows, summary_of

_REASONS_PRINTED = 15


def declare(command: str, parser: ArgumentParser) -> Handler:
    runner.add_plan_argument(parser)
    if command == "check":
        return _check
    runner.add_output_argument(parser, "the workbook to write, with the schedule in it")
    count = runner.not_negative(int)
    parser.add_argument(
        "--seconds",
        type=runner.not_negative(float),
        default=10,
        metavar="N",
        help="search time (10)",
    )
    parser.add_argument(
        "--iterations", type=count, metavar="N", help="search by count: repeats exactly"
    )
    parser.add_argument(
        "--seed", type=count, default=0, metavar="S", help="another number gives another try (0)"
    )
    parser.add_argument(
        "--method",
        choices=get_args(Method),
        default="best",
        help="priority and careful are baselines, and exact proves a small plan (best)",
    )
    return _schedule


def _schedule(options: Namespace, progress: Progress) -> Answer:
    runner.check_output(options.output)
    outcome = schedule(
        runner.open_plan(options.plan),
        method=options.method,
        seconds=options.seconds,
        iterations=options.iterations,
        seed=options.seed,
        progress=progress,
    )
    saved = runner.save(outcome.plan, options.output)
    rule = outcome.by_rule or outcome
    states = {
        "left out": outcome.left_out,
        "late": outcome.late,
        "set aside": outcome.model.set_aside,
    }
    reasons = [
        {"job": job, "state": state, "reason": outcome.reason(job)}
        for state, jobs in states.items()
        for job in jobs
    ]
    flagged = [f"{breach.job} {breach.text}" for breach in outcome.breaches]
    summary, listed = summary_of(outcome, rule), outcome.listed_measures
    data = outcome.figures | {
        "bound": None if outcome.bound is None else round(outcome.bound, 2),
        "proven_best": outcome.is_proven_best,
        "stopped_early": outcome.stopped_early,
        "priority_rule": rule.figures,
        "unpinned_priority_rule": rule.unpinned.figures,
        "listed": listed and {"measures": listed.as_data()},
        "summary": summary.lines,
        "wages": round(outcome.wages, 2),
        "jobs_with_assumed_costs": outcome.jobs_with_assumed_costs,
        "reasons": reasons,
        "flagged": flagged,
        "unreported": outcome.unreported,
    }
    costs = [
        ["", "Schedule", "By priority"],
        *(
            [title, f"{ours:,.2f}", f"{rules:,.2f}"]
            for title, ours, rules in cost_rows(outcome, rule)
        ),
    ]
    lines = [*summary.lines, "", *runner.aligned(summary.table), "", *runner.aligned(costs), ""]
    lines += [f"Flagged: {text}" for text in flagged]
    lines += ["{job} is {state}: {reason}".format(**each) for each in reasons[:_REASONS_PRINTED]]
    if len(reasons) > _REASONS_PRINTED:
        lines.append(
            f"… and {len(reasons) - _REASONS_PRINTED:,} more that are left out, late or set aside; "
            "--json lists them all."
        )
    return Answer(data, lines + saved)


def _check(options: Namespace, _: Progress) -> Answer:
    plan = runner.read(options.plan)
    outcome = assess(plan)
    found = [*outcome.problems(), *find_problems(plan)]
    broken = [problem for problem in found if not problem.is_warning]
    warnings = [problem for problem in found if problem.is_warning]
    verdict = f"The schedule breaks no rule, and {outcome.model.total_noun}s {outcome.total:,.2f}."
    if broken:
        verdict = f"The schedule has {wording.counted(len(broken), 'problem')}."
    elif not plan.schedule:
        verdict = "The data is in order. There is no schedule yet."
    return Answer(
        {
            "problems": runner.as_json(broken),
            "warnings": runner.as_json(warnings),
            **outcome.figures,
        },
        [*map(str, broken), *(f"Warning: {warning}" for warning in warnings), verdict],
        runner.BROKEN_RULE if broken else 0,
    )
