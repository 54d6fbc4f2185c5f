"""Solves a PuLP problem with HiGHS, within a time limit and until told to stop."""

import pickle
import sys
import time
from collections.abc import Mapping
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from wrenchtime.core.hidden_process import HiddenProcess
from wrenchtime.core.progress import Progress

Variable = Any
Start = tuple[list[int], list[float]]
"""Some columns of a known answer, and their values."""

# HiGHS hears no Stop during its first LP, which is long on a large model. A process can be ended.
_MOST_TERMS_IN_PROCESS = 100_000


class Solved(NamedTuple):
    has_answer: bool
    """If so, the variables hold it."""
    is_proven: bool
    bound: float


def is_on(variable: Variable) -> bool:
    return bool((variable.varValue or 0) > 0.5)


def minimise(
    problem: Any, seconds: float, progress: Progress, start: Mapping[str, float] | None = None
) -> Solved:
    """`start` gives some variables of a known answer by name; HiGHS works out the rest."""
    deadline, solver = time.time() + seconds, pulp.HiGHS(msg=False)
    solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    highs, variables, start = problem.solverModel, problem.variables(), start or {}
    known = [variable for variable in variables if variable.name in start]
    columns = [variable.index for variable in known], [start[variable.name] for variable in known]
    run = _run_apart if highs.getNumNz() > _MOST_TERMS_IN_PROCESS else _run
    solved, values = run(highs, deadline, columns, progress)
    for variable in variables if solved.has_answer else ():
        variable.varValue = values[variable.index]
    return solved._replace(bound=solved.bound + problem.objective.constant)


def _run(
    highs: Any, deadline: float, start: Start, progress: Progress
) -> tuple[Solved, list[float]]:
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-9, "mip_abs_gap": 1e-7}
    for name, value in (options | {"time_limit": float(max(deadline - time.time(), 0.01))}).items():
        highs.setOptionValue(name, value)
    if start[0]:
        highs.setSolution(len(start[0]), np.array(start[0], np.int32), np.array(start[1], float))
    for checkpoint in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
        checkpoint.subscribe(lambda event: event.interrupt(progress.stopped))
    highs.run()
    info = highs.getInfo()
    has_answer = info.primal_solution_status == highspy.kSolutionStatusFeasible
    is_proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    bound = info.objective_function_value if is_proven else info.mip_dual_bound
    return Solved(has_answer, is_proven, bound), list(highs.getSolution().col_value)


def _as_arrays(highs: Any) -> tuple[Any, ...]:
    """The arguments with which `passModel` makes the same model."""
    lp = highs.getLp()
    matrix = lp.a_matrix_
    sizes = lp.num_col_, lp.num_row_, highs.getNumNz(), int(matrix.format_), int(lp.sense_), 0.0
    limits = lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
    kinds = list(map(int, lp.integrality_)) or [0] * lp.num_col_
    starts, places, kinds_of = (
        np.array(x, np.int32) for x in (matrix.start_, matrix.index_, kinds)
    )
    return *sizes, *map(np.array, limits), starts, places, np.array(matrix.value_), kinds_of


def _run_apart(
    highs: Any, deadline: float, start: Start, progress: Progress
) -> tuple[Solved, list[float]]:
    with TemporaryFile() as question, TemporaryFile() as answer:
        pickle.dump((_as_arrays(highs), deadline, start), question)
        question.seek(0)
        process = HiddenProcess(answer_on_stdout, question, answer)
        try:
            has_answered = process.wait(progress)
        finally:
            process.end()
        if not has_answered:
            return Solved(False, False, -np.inf), []
        answer.seek(0)
        found: tuple[Solved, list[float]] = pickle.load(answer)
        return found


def answer_on_stdout() -> None:
    arrays, deadline, start = pickle.load(sys.stdin.buffer)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(*arrays)
    pickle.dump(_run(highs, deadline, start, Progress()), sys.stdout.buffer)
