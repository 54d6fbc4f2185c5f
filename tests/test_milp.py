import subprocess
import sys

import pulp
import pytest

from wrenchtime.core import Progress, milp


def knapsack():
    """Of weights 4, 3, 3 worth 6, 4, 4 in a bag of 6, the two light ones are best."""
    problem = pulp.LpProblem("bag")
    taken = [problem.add_variable(name, 0, 1, "Binary") for name in "abc"]
    problem += pulp.lpDot([4, 3, 3], taken) <= 6
    problem.setObjective(100 - pulp.lpDot([6, 4, 4], taken))
    return problem, taken


@pytest.mark.parametrize("most_terms", [0, 100], ids=["apart", "in process"])
def test_a_model_is_solved_alike_in_either_process(most_terms, monkeypatch):
    monkeypatch.setattr(milp, "_MOST_TERMS_IN_PROCESS", most_terms)
    problem, taken = knapsack()
    assert milp.minimise(problem, 60, Progress(), {"a": 1}) == (True, True, 92)
    assert list(map(milp.is_on, taken)) == [False, True, True]


def test_stop_ends_the_other_process(monkeypatch):
    monkeypatch.setattr(milp, "_MOST_TERMS_IN_PROCESS", 0)
    # One that never ends, so that it cannot finish first.
    endless, start = [sys.executable, "-c", "import time; time.sleep(1e6)"], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda _, **streams: start(endless, **streams))
    (progress := Progress()).stop.set()
    assert not milp.minimise(knapsack()[0], 60, progress).has_answer
