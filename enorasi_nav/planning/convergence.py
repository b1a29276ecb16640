"""How fast a swarm converges and how well it evolves: equations 5 to 9 of the SIGPA paper."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import fmean, pstdev
from typing import NamedTuple

from enorasi_nav.frozen import frozen

# Costs closer than this share are one cost, summed in two orders.
_ROUNDING = 1e-9


class Generation(NamedTuple):
    """One iteration of the swarm."""

    parent_cost: float
    """Of the current route, from which the particles were bred."""
    costs: Sequence[float]
    """Of each particle that found a route."""


@frozen
class Convergence:
    """Each measure's mean over the iterations of one run."""

    quality_gain: float
    """EQG, equation 5, with the sign of the paper's tables: a fall in cost is positive."""
    expected_change: float
    """EC, equation 6. The paper names no distance between routes; this takes that of costs."""
    evolutionary_probability: float
    evolutionary_ability: float
    evolvability: float


def evolutionary_probability(generation: Generation) -> float:
    """EPP, equation 7: the share of particles that beat their parent."""
    gains = _gains(generation)
    return len(gains) / len(generation.costs) if gains else 0.0


def evolutionary_ability(generation: Generation) -> float:
    """EAP, equation 8: their gain a particle, in standard deviations of the population.

    The equation has no value where all particles cost the same; that counts as 0.
    """
    gains = _gains(generation)
    spread = pstdev(generation.costs) if gains else 0.0
    if spread <= _ROUNDING * abs(generation.parent_cost):
        return 0.0
    return sum(gains) / (spread * len(generation.costs))


def evolvability(generation: Generation) -> float:
    """EVP, equation 9."""
    return evolutionary_probability(generation) * evolutionary_ability(generation)


def measure_convergence(generations: Sequence[Generation], optimum: float) -> Convergence:
    """The measures of one run, given the least cost known. A run of no iterations scores 0."""
    if not generations:
        return Convergence(0.0, 0.0, 0.0, 0.0, 0.0)
    best_costs = accumulate(
        generations,
        lambda best, generation: min((best, *generation.costs)),
        initial=generations[0].parent_cost,
    )
    steps = list(pairwise(best_costs))
    return Convergence(
        fmean(before - after for before, after in steps),
        fmean(abs(optimum - before) - abs(optimum - after) for before, after in steps),
        fmean(map(evolutionary_probability, generations)),
        fmean(map(evolutionary_ability, generations)),
        fmean(map(evolvability, generations)),
    )


def _gains(generation: Generation) -> list[float]:
    parent_cost, costs = generation
    return [parent_cost - cost for cost in costs if cost < parent_cost * (1 - _ROUNDING)]
