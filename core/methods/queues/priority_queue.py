"""Rules for which waiting emergency goes next, and a queue played by them."""

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.scheduling.search.jit import entry, inner

RULES = ("First come", "Shortest", "Highest cost", "Hybrid", "One-step trial", "Cost ÷ duration")
FIRST_COME, SHORTEST, HIGHEST_COST, HYBRID, ONE_STEP, RATIO = range(6)


@inner
def _next_up(rule: int, hours: Values, costs: Values, waiting: Values, count: int) -> int:
    """The place in `waiting`, which is in order of arrival, of the job to do next.

    A job's immediate cost is its duration times the hourly cost of all that it keeps waiting.
    One-step trial takes the lowest; the hybrid compares only the shortest and the dearest.
    """
    total = 0.0
    for place in range(count):
        total += costs[waiting[place]]
    shortest = dearest = trial = ratio = 0
    for place in range(count):
        time, cost = hours[waiting[place]], costs[waiting[place]]
        if time < hours[waiting[shortest]]:
            shortest = place
        if cost > costs[waiting[dearest]]:
            dearest = place
        if time * (total - cost) < hours[waiting[trial]] * (total - costs[waiting[trial]]):
            trial = place
        if cost * hours[waiting[ratio]] > costs[waiting[ratio]] * time:
            ratio = place
    one, other = waiting[shortest], waiting[dearest]
    hybrid = (
        shortest
        if hours[one] * (total - costs[one]) <= hours[other] * (total - costs[other])
        else dearest
    )
    return (0, shortest, dearest, hybrid, trial, ratio)[rule]


@entry
def _play(
    rule: int,
    arrivals: Values,
    hours: Values,
    costs: Values,
    free_at: Values,
    waiting: Values,
    starts: Values,
    order: Values,
) -> None:
    arrived = count = 0
    for turn in range(len(arrivals)):
        person = 0
        for other in range(len(free_at)):
            if free_at[other] < free_at[person]:
                person = other
        now = max(free_at[person], arrivals[waiting[0] if count else arrived])
        while arrived < len(arrivals) and arrivals[arrived] <= now:
            waiting[count], arrived, count = arrived, arrived + 1, count + 1
        place = _next_up(rule, hours, costs, waiting, count)
        job = order[turn] = waiting[place]
        starts[job], free_at[person], count = now, now + hours[job], count - 1
        for behind in range(place, count):
            waiting[behind] = waiting[behind + 1]


def play(
    rule: int, people: int, arrivals: Values, hours: Values, costs: Values
) -> tuple[Values, list[int]]:
    """Each job's wait, and the order in which they were begun."""
    starts, (waiting, order) = np.zeros(len(arrivals)), np.zeros((2, len(arrivals)), np.int64)
    times = (np.ascontiguousarray(each, float) for each in (arrivals, hours, costs))
    _play(rule, *times, np.zeros(people), waiting, starts, order)  # type: ignore[call-arg]
    return starts - arrivals, order.tolist()
