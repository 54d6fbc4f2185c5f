"""Applying a study's advice, and reading its tables."""

from wrenchtime.core import run_study


def applied(made, study, **answers):
    """The finding and its recommended plan, once a second Apply is seen to change nothing."""
    found = run_study(made, study, **answers)
    after = found.proposals[0].plan
    assert run_study(after, study, **answers).proposals[0].plan == after
    return found, after


def rows_of(found, title):
    return next([list(row) for row in each.rows] for each in found.tables if each.title == title)


def drawn(chart):
    return {series.label: list(series.y) for series in chart.series}
