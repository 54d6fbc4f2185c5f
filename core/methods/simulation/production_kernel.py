"""Plays a production order on a machine that fails. A failure restarts the job."""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.jit import entry, inner

SPT, LPT, RANDOM, FFD = range(4)
SERVICE = -1


class Draws(NamedTuple):
    """The random draws of every play. Each rule and interval meets the same."""

    first_life: Array
    """[play]: what is left of the machine's present life."""
    lives: Array
    """A pool. A play's later lives are read from its own place in it onwards."""
    shuffles: Array
    """[play % rows, turn]: the random orders."""


@inner
def _longest_that_fits(hours: Array, is_done: Array, first: int, room: float) -> int:
    for job in range(first, len(hours)):
        if not is_done[job] and hours[job] <= room:
            return job
    return len(hours)


@entry
def play_order(
    hours: Array,
    rule: int,
    interval: float,
    age: float,
    most_failures: int,
    draws: Draws,
    is_done: Array,
    results: Array,
    trace: Array,
) -> None:
    """`hours` is longest first. Fills results[play] with services, failures and hours run.

    `trace` gets the jobs and services of the last play in order, as far as it has room.
    """
    count, stride = len(hours), len(draws.lives) // len(results)
    for play in range(len(results)):
        for job in range(count):
            is_done[job] = False
        now_age, fails_at, drawn = age, age + draws.first_life[play], play * stride
        done = services = failures = longest = cursor = 0
        worked = 0.0
        while done < count:
            if rule == FFD:
                while is_done[longest]:
                    longest += 1
                job = cursor = _longest_that_fits(
                    hours,
                    is_done,
                    max(cursor, longest) if now_age else longest,
                    interval - now_age + 1e-9,
                )
                if job == count or not now_age:
                    job = cursor = longest
            elif rule == RANDOM:
                job = draws.shuffles[play % len(draws.shuffles), done]
            else:
                job = done if rule == LPT else count - 1 - done
            is_serviced = now_age > 0 and now_age + hours[job] > interval + 1e-9
            has_failed = (
                not is_serviced and now_age + hours[job] > fails_at and failures < most_failures
            )
            if done + services < len(trace) and not has_failed:
                trace[done + services] = SERVICE if is_serviced else job
            if is_serviced or has_failed:
                services, failures = services + is_serviced, failures + has_failed
                worked += fails_at - now_age if has_failed else 0
                now_age, fails_at, drawn = 0.0, draws.lives[drawn % len(draws.lives)], drawn + 1
            else:
                is_done[job], done = True, done + 1
                now_age, worked = now_age + hours[job], worked + hours[job]
        results[play, 0], results[play, 1], results[play, 2] = services, failures, worked


def play(
    hours: Array, rule: int, interval: float, age: float, most_failures: int, draws: Draws
) -> tuple[Array, list[int]]:
    results, trace = np.zeros((len(draws.first_life), 3)), np.zeros(2 * len(hours), np.int64)
    play_order(
        hours,
        rule,
        float(interval),
        float(age),
        most_failures,
        draws,
        np.zeros(len(hours), bool),
        results,
        trace,
    )
    return results, trace[: len(hours) + int(results[-1, 0])].tolist()
