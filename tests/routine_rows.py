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
