"""Sets the temperature, reach and mix of moves from the plan and from what the search sees.

Nothing here is in money or in hours, so neither the currency nor the step matters.
"""

import numpy as np

from wrenchtime.core.scheduling.search.annealing import Pace, Trail
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.ruin import REORDER

# Temperatures are shares of the typical rise in cost that a move proposes.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.4, 0.005
_SHARE_FOR_GAUGING = 0.05
_REACH_IN_JOB_LENGTHS = 10
_USUAL_MIX = np.array([0.3, 0.37, 0.3, 0.03])
_MOST_BOOST = 100
_MEMORY = 0.9


class Cooling:
    def __init__(self, data: ProblemData, cooled: float) -> None:
        """`cooled` is the share of the cooling that an earlier stage has done."""
        self._cooled = cooled
        self._too_dear = data.strain_cost / 2
        typical_length = max(1.0, float(np.median(data.jobs["length"])))
        self._reach = int(_REACH_IN_JOB_LENGTHS * typical_length)
        self._typical_rise = 0.0
        self._gains, self._efforts = np.zeros((2, len(_USUAL_MIX)))

    def pace(self, iterations: int, done: float) -> Pace:
        cooled = self._cooled + done * (1 - self._cooled)
        warmth = _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** cooled
        shares, yields = _USUAL_MIX.copy(), self._gains / np.maximum(self._efforts, 1)
        # Where a crew has no slack, only reordering gains anything, and it takes over.
        if yields[REORDER]:
            others = max(np.delete(yields, REORDER).max(), 1e-3 * yields[REORDER])
            shares[REORDER] *= np.clip((2 * yields[REORDER] / others) ** 2, 1, _MOST_BOOST)
        mix = np.cumsum(shares)
        return Pace(iterations, self._typical_rise * warmth, self._reach, mix / mix[-1])

    def learn(self, trails: list[Trail], done: float) -> None:
        """Note what each kind of move has gained lately and, early on, the typical rise."""
        self._gains *= _MEMORY
        self._efforts *= _MEMORY
        for trail in trails:
            self._gains += trail.kinds["gain"]
            self._efforts += trail.kinds["effort"]
            trail.kinds.fill(0)
        if done < _SHARE_FOR_GAUGING or not self._typical_rise:
            rises = np.concatenate([trail.rises for trail in trails])
            rises = rises[(rises > 1e-9) & (rises < self._too_dear)]
            self._typical_rise = float(np.median(rises)) if len(rises) else self._typical_rise
