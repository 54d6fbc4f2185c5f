"""A part's life on probability paper, and what each interval would cost."""

import math

import numpy as np

from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.distributions import Ages, Life, Values
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.studies.common.study import Chart, Mark, Series


def _weibull_paper(shares: Ages) -> Ages:
    return np.log(-np.log1p(-np.asarray(shares)))


def shares_to_plot(sample: Sample | None) -> Values:
    ranks = sample.plotting_positions()[1] if sample and len(sample.failures) else [0.02, 0.5]
    shares: Values = -np.expm1(
        -np.geomspace(ranks[0] / 2, -math.log1p(-min(2 * ranks[-1], 0.99)), 60)
    )
    return shares


def likely_band(belief: Belief) -> tuple[Values, Values]:
    ages = belief.draws(233).age_by_which(shares_to_plot(belief.sample))
    low, high = np.quantile(ages, (0.025, 0.975), axis=0)
    return low, high


def probability_plot(
    name: str, life: Life, sample: Sample | None, band: tuple[Values, Values] | None, unit: str
) -> Chart:
    shares = shares_to_plot(sample)
    heights, line = _weibull_paper(shares), np.log10(life.age_by_which(shares))
    series = [Series("Life", line, heights)]
    if sample and len(sample.failures):
        ages, ranks = sample.plotting_positions()
        series.insert(0, Series("Failures", np.log10(ages), _weibull_paper(ranks), "points"))
    if band:
        bounds = np.log10(np.concatenate((band[0], [np.nan], band[1])))
        both = np.concatenate((heights, [np.nan], heights))
        series.append(Series("95%", np.clip(bounds, line[0] - 1, line[-1] + 1), both, "dashed"))
    powers = range(math.floor(line[0]) - 1, math.ceil(line[-1]) + 2)
    decades = line[-1] - line[0]
    x_ticks = [
        (power + math.log10(first), f"{first * 10.0**power:,.10g}")
        for power in powers[:: 1 + int(decades // 2.5)]
        for first in ((1, 2, 5) if decades < 1 else (1,))
    ]
    percents = (0.01, 0.1, 1, 10, 50, 90)
    y_ticks = [(float(_weibull_paper(percent / 100)), f"{percent:g}%") for percent in percents]
    return Chart(
        f"{name}: {life.described(unit)}".removeprefix(": "),
        f"Age ({unit or 'h'})",
        "Share failed",
        series,
        x_ticks=x_ticks,
        y_ticks=y_ticks,
    )


def life_plot(terms: Terms) -> Chart:
    band = likely_band(terms.belief) if terms.belief else None
    return probability_plot("", terms.life, terms.sample, band, terms.cells.unit)


def cost_chart(
    terms: Terms,
    places: dict[str, float],
    setups: float,
    window: float = 0,
    band: tuple[float, float] | None = None,
) -> Chart:
    """Around these intervals, which are marked. With a fitted life it shows the doubt too."""
    marked = {name: x for name, x in places.items() if x < math.inf}
    span = list(marked.values()) or [terms.life.mean]
    intervals = np.linspace(0.3 * min(span), 1.8 * max(span), 160)
    costs = per_year(terms.rates(intervals, setups, window))
    highest = 2 * per_year(terms.rates(np.array(span), setups, window).mean(axis=0).max())

    def drawn(values: Values) -> Values:
        return np.where(values > highest, np.nan, values)

    series = [
        Series(
            "Cost",
            intervals,
            drawn(costs.mean(axis=0)),
        )
    ]
    if len(costs) > 1:
        low, high = np.quantile(costs, (0.1, 0.9), axis=0)
        both = np.concatenate((intervals, [np.nan], intervals))
        series.append(Series("Range", both, drawn(np.concatenate((low, [np.nan], high))), "dashed"))
    if len(marked) < len(places):
        never = per_year(terms.rates(np.array([math.inf]), 0, 0).mean())
        series.append(Series("On failure", intervals[[0, -1]], drawn(np.full(2, never)), "dashed"))
    if terms.limit < intervals[-1] and terms.limit not in marked.values():
        marked["Limit"] = terms.limit
    return Chart(
        "Cost against interval",
        f"Interval ({terms.cells.unit or ('h' if terms.pace == 1 else 'running h')})"
        + "; shaded is within 2% of the best" * bool(band),
        "Cost a year",
        series,
        [Mark(name, x) for name, x in marked.items()],
        band,
    )
