"""Sets the temperature, reach and mix of moves from the plan and from what the search sees.

Nothing here is in money or in hours, so neither the currency nor the step matters.
"""

import numpy as np

from wrenchtime.core.scheduling.search.annealing import Pace, Trail
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.ruin import REORDER

# Shares of the typical rise in cost that a move proposes. Such a move is kept 8% of the time at
# first (e^-2.5), and never at the last. On invented plants, a factor of four either way in either
# one changed the cost by under 2%, which is about what the seed does.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.4, 0.005
# At the last temperature each job still strays a little, and on a large plan that adds up.
_SHARE_FOR_QUENCHING = 0.15
# The typical rise is then held, or the temperature would follow the search instead of cooling.
_SHARE_FOR_GAUGING = 0.05
# A longer reach makes each move slower. At equal moves, 3 cost 2% more and 30 under 1% less.
_REACH_IN_JOB_LENGTHS = 10
# Shove, neighbours, stretch, reorder. The first three are about even, since dropping any one
# changed the cost by under 2%. A reorder touches many jobs, so it is rare until it proves useful.
_USUAL_MIX = np.array([0.3, 0.37, 0.3, 0.03])
# Enough to make three moves in four a reorder, and to leave some for the others.
_MOST_BOOST = 100
# Gains fade over about ten rounds, so the mix follows the search as it cools.
_MEMORY = 0.9


class Cooling:
    def __init__(self, data: ProblemData, cooled: float, typical_rise: float = 0) -> None:
        """`cooled` is the share of the cooling that an earlier stage has done."""
        self._cooled = cooled
        self._too_dear = data.strain_cost / 2
        typical_length = max(1.0, float(np.median(data.jobs["length"])))
        self._reach = int(_REACH_IN_JOB_LENGTHS * typical_length)
        self.typical_rise, self._is_gauged = typical_rise, bool(typical_rise)
        self._gains, self._efforts = np.zeros((2, len(_USUAL_MIX)))

    def pace(self, iterations: int, done: float) -> Pace:
        cooled = self._cooled + done * (1 - self._cooled)
        warmth = _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** cooled
        warmth *= min(1, (1 - done) / _SHARE_FOR_QUENCHING)
        shares, yields = _USUAL_MIX.copy(), self._gains / np.maximum(self._efforts, 1)
        # Where a crew has no slack, only reordering gains anything, and it takes over.
        if yields[REORDER]:
            others = max(np.delete(yields, REORDER).max(), 1e-3 * yields[REORDER])
            shares[REORDER] *= np.clip((2 * yields[REORDER] / others) ** 2, 1, _MOST_BOOST)
        mix = np.cumsum(shares)
        return Pace(iterations, self.typical_rise * warmth, self._reach, mix / mix[-1])

    def learn(self, trails: list[Trail], done: float) -> None:
        """Note what each kind of move has gained lately and, early on, the typical rise."""
        self._gains *= _MEMORY
        self._efforts *= _MEMORY
        for trail in trails:
            self._gains += trail.kinds["gain"]
            self._efforts += trail.kinds["effort"]
            trail.kinds.fill(0)
        if (done < _SHARE_FOR_GAUGING and not self._is_gauged) or not self.typical_rise:
            rises = np.concatenate([trail.rises for trail in trails])
            rises = rises[(rises > 1e-9) & (rises < self._too_dear)]
            self.typical_rise = float(np.median(rises)) if len(rises) else self.typical_rise
