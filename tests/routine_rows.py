"""Short ways to write routines."""

from wrenchtime.core import Need
from wrenchtime.core.plan.routine_records import Routine


def fixed(name, every, cost, setup="", **fields):
    fields = {"duration_hours": 1, "needs": (Need("Fitter"),)} | fields
    return Routine(name, setup=setup, cost=cost, every_hours=every, **fields)


def wearing(name, setup, cost, shape, failure_cost, **fields):
    life = {"life": "Weibull", "shape": shape, "scale_hours": 1}
    return Routine(
        name,
        setup=setup,
        cost=cost,
        policy="Minimal repair",
        failure_cost=failure_cost,
        **life,
        **fields,
    )


def patched(name, every, scale, setup="", **cells):
    """It costs 100/T + 400 T/scale² an hour, which is least at half its scale."""
    return wearing(name, setup, 100, 2, 400, every_hours=every, **cells).changed(scale_hours=scale)
