"""Whatever a planner keeps in the workbook, and whatever is edited, both come through a save."""

import random

import pytest
from workbooks import check_saved, edited, recipe_for, write_theirs

from wrenchtime.core import find_problems, read_plan, write_plan

FORMULA_COLUMNS = ("Twice", "Running", "Spill", "Count")


def typed_cells(plan):
    """The jobs without what formulas fill in, which new rows get and the plan did not have."""
    return [
        job.changed(extra={h: c for h, c in job.extra.items() if h not in FORMULA_COLUMNS})
        for job in plan.jobs
    ]


def save_with_edits(seed, path):
    """Two rounds, so that a workbook of our own making is edited too."""
    recipe, dice = recipe_for(seed), random.Random(seed)
    write_theirs(recipe, path)
    plan = read_plan(path)
    assert [(job.name, job.asset) for job in plan.jobs] == list(
        zip(recipe.jobs, recipe.assets, strict=True)
    )
    for _ in range(2):
        opened = plan = read_plan(path)
        while plan.jobs == opened.jobs:
            plan = edited(opened, dice)
        losses = write_plan(plan, path)
        assert [loss for loss in losses if "the picture in the deleted" not in loss] == []
        reopened = read_plan(path)
        assert typed_cells(reopened) == typed_cells(plan)
        assert [
            problem for problem in find_problems(reopened) if "totals" not in problem.message
        ] == []
        check_saved(recipe, plan, path)
        if len(plan.jobs) < 2:  # An array of one cell no longer says that it should grow.
            break
    return recipe, plan


@pytest.mark.parametrize("seed", range(200))
def test_random_edits_to_random_workbooks(seed, tmp_path):
    save_with_edits(seed, tmp_path / "plan.xlsx")
