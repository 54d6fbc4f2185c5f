"""The crews' loads by day or week, and how even they are.

A load is measured against the hours present: in a bucket with half the usual hours, each hour
of work counts double. A closed bucket takes no work and is not counted, nor is time before Now.
"""

from enum import StrEnum

import numpy as np

from wrenchtime.core.scheduling.model.step_model import Model
from wrenchtime.core.scheduling.model.supply import Costs

TINY = 1e-9


class Aim(StrEnum):
    PEAK = "peak"
    VALLEY = "valley"
    EVEN = "even"


class BucketLoads:
    def __init__(self, model: Model, bucket_steps: int) -> None:
        self.model, self.bucket_steps = model, bucket_steps
        self.firsts = np.arange(0, model.steps, bucket_steps)
        heads = np.array([c.regular if c.regular.any() else c.present for c in model.crews])
        heads[:, : model.now] = 0
        self.on_duty = heads > 0
        self.present = self.hours_in_buckets(heads)
        self.is_open = self.present > 0
        self.weights = np.divide(
            self.present.max(axis=1, keepdims=True),
            self.present,
            out=np.zeros(self.present.shape),
            where=self.is_open,
        )
        self.loads: Costs = np.zeros(self.present.shape)
        """[crew, bucket], in hours of work."""

    def hours_in_buckets(self, heads: np.ndarray) -> Costs:
        hours: Costs = np.add.reduceat(heads, self.firsts, axis=1) * self.model.horizon.step_hours
        return hours

    def extremes(self, loads: Costs, crews: list[int] | slice) -> tuple[Costs, Costs]:
        """The peak and the valley of [..., crew, bucket] loads."""
        weighed = loads * self.weights[crews]
        peaks = weighed.max(axis=-1)
        return peaks, np.where(self.is_open[crews], weighed, peaks[..., None]).min(axis=-1)

    def badness(self, loads: Costs, crews: list[int] | slice, aim: Aim | None) -> Costs:
        """The aim, with ties going to the smoother load. With no aim, smoothness alone."""
        rough: Costs = np.sqrt((loads**2 * self.weights[crews]).sum(axis=-1)).sum(axis=-1)
        if aim is None:
            return rough
        peak, valley = (each.sum(axis=-1) for each in self.extremes(loads, crews))
        aimed: Costs = {Aim.PEAK: peak, Aim.VALLEY: -valley, Aim.EVEN: peak - valley}[aim]
        return aimed + 1e-4 * rough

    def value(self, aim: Aim) -> float:
        peak, valley = (float(each.sum()) for each in self.extremes(self.loads, slice(None)))
        return {Aim.PEAK: peak, Aim.VALLEY: valley, Aim.EVEN: peak - valley}[aim]

    def people_needed(self, crew: int, loads: Costs) -> int:
        """The size, on the same shifts, at which the fullest bucket just fits."""
        shifts = self.model.crews[crew].shifts
        rows = [s.row for s in shifts if not s.row.extra_cost] or [s.row for s in shifts]
        share = float((loads * self.weights)[crew].max() / self.present[crew].max())
        return int(np.ceil(sum(row.size or 0 for row in rows) * share - TINY))
