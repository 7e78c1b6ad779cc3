"""The exact optimum of the covering LP, when vertices may demand different amounts of cover."""

from fractions import Fraction

from csd_games.deadline import Deadline
from csd_games.game import DefenseGame
from csd_games.generation.loop import Generation
from csd_games.generation.recovery import exactly_optimal_basis
from csd_games.generation.restricted import RestrictedLP
from csd_games.network import Integers

__all__ = ["optimum"]


def optimum(game: DefenseGame, demand: Integers) -> tuple[Fraction, list[Fraction]]:
    """The least cost of a cover, and the prices of the vertices that prove it."""
    never = Deadline()
    if game.responder.listed is None:
        generation = Generation(game, demand, 0, never, suffices=lambda _: False)
        generation.run()
        weights, unit = generation.bracket.packing.weights, generation.bracket.packing.ceiling
    else:  # A small game is not worth loading numba.
        lp = RestrictedLP(demand / demand.min(), game.lam, never)
        lp.add(game.responder.listed)
        with never.ended_by_ctrl_c():
            lp.solve(keep_all=True)
            numerators, unit = exactly_optimal_basis(lp, demand, never).prices()
        weights = numerators.tolist()
    prices = [Fraction(weight, unit) for weight in weights]
    return sum(map(Fraction.__mul__, prices, demand.tolist()), Fraction(0)), prices
