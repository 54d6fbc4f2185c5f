"""How long it takes to deliver so much uptime, from a machine that fails and is serviced by age."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, optimize, special

from wrenchtime.core.methods.life.distributions import Ages, Life, Values

# With more stops than this in the uptime, their total is as good as normal.
_MOST_FAILURES, _MOST_SERVICES = 25, 400
_MOST_SPREAD = 5  # A life is wider than this only through rare long ones, which add no failures.
_CELLS = 2048
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Machine:
    """A service takes a fixed time, and a repair a Gamma-distributed one. Either makes it new."""

    life: Life
    service_hours: float
    repair_hours: float
    repair_sd: float

    def repairs_done(self, counts: Ages, hours: Ages) -> Ages:
        """The chance that so many repairs take no longer than this."""
        if not self.repair_sd or not self.repair_hours:
            return hours >= counts * self.repair_hours - 1e-12 * self.repair_hours
        shape, scale = (
            (self.repair_hours / self.repair_sd) ** 2,
            self.repair_sd**2 / self.repair_hours,
        )
        done = special.gammainc(np.maximum(counts, 1) * shape, np.maximum(hours, 0) / scale)
        return np.where(counts == 0, hours >= 0, done)

    def slack(self, counts: Ages, hours: Ages) -> Ages:
        """The mean time left over after so many repairs: the integral of `repairs_done`."""
        if not self.repair_sd or not self.repair_hours:
            return np.maximum(hours - counts * self.repair_hours, 0)
        shape, scale = (
            (self.repair_hours / self.repair_sd) ** 2,
            self.repair_sd**2 / self.repair_hours,
        )
        spent = (
            counts
            * self.repair_hours
            * special.gammainc(counts * shape + 1, np.maximum(hours, 0) / scale)
        )
        return np.maximum(hours, 0) * self.repairs_done(counts, hours) - spent

    def downtime_per_uptime(self, intervals: Ages) -> Ages:
        failing = self.life.failed_by(intervals)
        return (
            self.service_hours + (self.repair_hours - self.service_hours) * failing
        ) / self.life.capped_moment(intervals)


class Delivery:
    """The distribution of the clock time needed, for one service interval.

    It counts the services and failures that fall within the uptime, and adds up their lengths.
    """

    def __init__(self, machine: Machine, interval: float, uptime: float, *, from_new: bool) -> None:
        self.machine, self.uptime, self.from_new = machine, uptime, from_new
        life = machine.life
        self.interval = min(interval, float(life.age_by_which(1 - 1e-12)))
        self.failing, self.mean_up = (
            float(life.failed_by(self.interval)),
            float(life.capped_moment(self.interval)),
        )
        self.stops = uptime / self.mean_up
        self.is_long = self.stops * self.failing > _MOST_FAILURES or self.stops > _MOST_SERVICES

    @cached_property
    def _sums(self) -> tuple[Values, Values, Values]:
        """On a grid of uptime, the chance that n lives that end in failure are over, for each n.

        Once from new, and once after what is left of such a life at a random moment.
        """
        life, spread = (
            self.machine.life,
            min(max(1.0, self.machine.life.sd / self.machine.life.mean), _MOST_SPREAD),
        )
        expected = self.stops * self.failing
        most = int(expected + 6 * spread * math.sqrt(expected + 1) + 5)
        span = min(self.uptime, (most + 1) * self.interval)
        ages, step = np.linspace(0, span, _CELLS + 1, retstep=True)
        edges = np.minimum(np.append(0, ages + step / 2), self.interval)
        # Each cell's mass is shared between its two ends, which keeps the mean exact.
        within = np.minimum(np.append(ages, span + step), self.interval)
        unfailed = np.diff(life.capped_moment(within) - (1 - self.failing) * within) / step
        masses = -np.diff(unfailed, prepend=self.failing) / max(self.failing, 1e-300)
        masses /= max(1.0, np.abs(masses).sum())  # Where hardly any fail, they are only noise.
        left = np.diff(life.capped_moment(edges) - (1 - self.failing) * edges)
        left /= max(self.mean_up - (1 - self.failing) * self.interval, 1e-300)
        damping = np.exp(-8 * np.arange(_CELLS + 1) / _CELLS)  # So that nothing wraps round.
        powers = fft.rfft(masses * damping, 2 * _CELLS) ** np.arange(most + 2)[:, None]
        sums = [
            fft.irfft(first * powers)[:, : _CELLS + 1] / damping
            for first in (1, fft.rfft(left * damping, 2 * _CELLS))
        ]
        new, after_failure = (np.clip(np.cumsum(each, axis=1) - each / 2, 0, 1) for each in sums)
        new[0] = 1
        return ages, new, after_failure

    def _counts(self, over: Values) -> Values:
        """[services, failures]: the chance of exactly these, given `over[m, n]`, the chance that
        the opening stretch, m services and n failures all fit inside the uptime."""
        services, failures = np.arange(len(over) - 1)[:, None], np.arange(over.shape[1] - 1)
        orders = (
            special.gammaln(services + failures + 1)
            - special.gammaln(services + 1)
            - special.gammaln(failures + 1)
        )
        weight = np.exp(
            orders
            + special.xlog1py(services, -self.failing)
            + special.xlogy(failures, self.failing)
        )
        counts: Values = weight * (
            over[:-1, :-1] - self.failing * over[:-1, 1:] - (1 - self.failing) * over[1:, :-1]
        )
        return counts

    @cached_property
    def _cases(self) -> list[tuple[str, Values, Values, Values]]:
        """For each opening state: its name, and each outcome's services, failures and chance."""
        (ages, new, after_failure), interval = self._sums, self.interval
        room = self.uptime - interval * np.arange(int(self.uptime / interval) + 3)
        room[np.abs(room) < 1e-9 * self.uptime] = (
            0  # A service due just as the uptime is reached is not done.
        )

        def read(table: Values, places: Values) -> Ages:
            return (
                np.array([np.interp(places, ages, row) for row in table]).T * (places > 0)[:, None]
            )

        area = np.cumsum(np.pad(new[:, 1:] + new[:, :-1], ((0, 0), (1, 0))), axis=1) * ages[1] / 2
        areas = read(area, room) + np.maximum(room - ages[-1], 0)[:, None]
        from_new = self._counts(read(new, room))
        if self.from_new:
            return [_outcomes("up", from_new)]
        to_service, to_failure = (areas[:-1] - areas[1:]) / interval, read(after_failure, room)
        machine, surviving = self.machine, 1 - self.failing
        shares = np.array(
            [
                interval * surviving,
                self.mean_up - interval * surviving,
                machine.service_hours * surviving,
                machine.repair_hours * self.failing,
            ]
        )
        shares /= shares.sum()
        up = np.zeros((len(room) + 1, len(new) + 1))
        up[0, 0] = shares[0] * (1 - to_service[0, 0]) + shares[1] * (1 - to_failure[0, 0])
        up[1 : len(room) - 1, : len(new) - 1] += shares[0] * self._counts(to_service)
        up[: len(room) - 1, 1 : len(new)] += shares[1] * self._counts(to_failure)
        return [
            _outcomes("up", up),
            _outcomes("service", shares[2] * from_new),
            _outcomes("repair", shares[3] * from_new),
        ]

    @cached_property
    def _normal(self) -> tuple[float, float, float]:
        """The downtime's mean, SD and skewness over a long uptime, from one cycle's moments."""
        machine, life, rate = (
            self.machine,
            self.machine.life,
            float(self.machine.downtime_per_uptime(self.interval)),
        )
        lives = life.age_by_which(self.failing * (np.arange(400) + 0.5) / 400)
        net = np.append(
            machine.repair_hours - rate * lives, machine.service_hours - rate * self.interval
        )
        weights = np.append(np.full(400, self.failing / 400), 1 - self.failing)
        spread = np.append(np.full(400, machine.repair_sd**2), 0)
        third = net**3 + 3 * net * spread + 2 * spread**2 / max(machine.repair_hours, 1e-300)
        ups = np.append(lives, self.interval)
        variance, together = weights @ (net**2 + spread), weights @ (net * ups) / self.mean_up
        downs = net + rate * ups
        # The ends of the uptime cut a cycle short, and in steady state it may begin with a stop.
        start = weights @ (downs**2 + spread) / (2 * self.mean_up * (1 + rate))
        if self.from_new:
            start = -together - rate * (weights @ ups**2) / (2 * self.mean_up)
        sd = math.sqrt(max(self.stops * variance, 1e-300))
        return (
            rate * self.uptime + float(start),
            sd,
            float(self.stops * (weights @ third - 3 * together * variance) / sd**3),
        )

    def chance_within(self, hours: float) -> float:
        down, machine = hours - self.uptime, self.machine
        if self.is_long:
            mean, sd, skew = self._normal
            z = (down - mean) / sd
            return float(special.ndtr(z - np.clip(skew, -0.5, 0.5) * (min(z * z, 25) - 1) / 6))
        total = 0.0
        for state, services, failures, chances in self._cases:
            left = down - services * machine.service_hours + 1e-12 * hours
            if state == "up":
                done = machine.repairs_done(failures, left)
            elif state == "service":
                done = (
                    machine.slack(failures, left)
                    - machine.slack(failures, left - machine.service_hours)
                ) / (machine.service_hours or 1)
            else:
                done = (machine.slack(failures, left) - machine.slack(failures + 1, left)) / (
                    machine.repair_hours or 1
                )
            total += float(chances @ done)
        return total

    def hours_for(self, confidence: float) -> float:
        machine = self.machine
        if self.chance_within(self.uptime) >= confidence:
            return self.uptime
        high = (
            self.uptime * float(machine.downtime_per_uptime(self.interval))
            + machine.repair_hours
            + machine.service_hours
        )
        for _ in range(30):
            if self.chance_within(self.uptime + high) >= confidence:
                down = optimize.brentq(
                    lambda x: self.chance_within(self.uptime + x) - confidence,
                    0,
                    high,
                    xtol=1e-5 * high,
                )
                return self.uptime + float(down)
            high *= 2
        return math.inf


def _outcomes(state: str, counts: Values) -> tuple[str, Values, Values, Values]:
    services, failures = np.nonzero(np.abs(counts) > _NEGLIGIBLE)
    return state, services.astype(float), failures.astype(float), counts[services, failures]


def surest_interval(
    hours_for: Callable[[float], float], uptime: float, near: float, longest: float
) -> dict[float, float]:
    """The time needed at each interval tried.

    The curve jumps wherever a whole number of intervals makes the uptime, so those are all tried.
    """
    low, high = min(near, uptime) / 8, min(longest, 3 * max(near, uptime))
    parts = np.unique(np.rint(np.geomspace(1, max(uptime / low, 1), 24)))
    tried = {
        x: hours_for(x)
        for x in {*np.geomspace(low, high, 36).tolist(), *(uptime / parts).tolist(), near, longest}
        if x <= longest
    }
    for keep in (4, 2, 1):
        places = sorted(tried)
        for best in sorted(range(len(places)), key=lambda place: tried[places[place]])[:keep]:
            closer = np.geomspace(
                places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)], 8
            )[1:-1].tolist()
            whole = uptime / max(1, round(uptime / places[best]))
            tried |= {x: hours_for(x) for x in (*closer, whole) if x not in tried and x <= longest}
    return tried
