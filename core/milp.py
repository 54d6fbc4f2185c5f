"""Solves a PuLP problem with HiGHS, within a time limit and until told to stop."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from wrenchtime.core.progress import Progress

Variable = Any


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
    solver = pulp.HiGHS(
        msg=False, timeLimit=max(seconds, 0.01), gapRel=1e-9, gapAbs=1e-7, threads=1
    )
    solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    highs, variables = problem.solverModel, problem.variables()
    if start:
        known = [variable for variable in variables if variable.name in start]
        places = np.array([variable.index for variable in known], np.int32)
        highs.setSolution(len(known), places, np.array([start[v.name] for v in known], float))
    for checkpoint in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
        checkpoint.subscribe(lambda event: event.interrupt(progress.stopped))
    highs.run()
    info, offset = highs.getInfo(), problem.objective.constant
    has_answer = info.primal_solution_status == highspy.kSolutionStatusFeasible
    is_proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if has_answer:
        values = list(highs.getSolution().col_value)
        for variable in variables:
            variable.varValue = values[variable.index]
    bound = info.objective_function_value if is_proven else info.mip_dual_bound
    return Solved(has_answer, is_proven, bound + offset)
