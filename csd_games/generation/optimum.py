"""The exact optimum of the covering LP, when vertices may demand different amounts of cover."""

from fractions import Fraction

from csd_games.generation.loop import Generation
from csd_games.generation.needs import Needs
from csd_games.generation.recovery import exact_optimum
from csd_games.generation.restricted import RestrictedLP
from csd_games.graphs.network import Integers
from csd_games.model.game import DefenseGame
from csd_games.response import Responder
from csd_games.support.deadline import Deadline

__all__ = ["optimum"]


def optimum(game: DefenseGame, demand: Integers) -> tuple[Fraction, list[Fraction]]:
    """The least cost of a cover, and the prices of the vertices that prove it."""
    never, listed = Deadline(), Responder(game.network, game.lam).listed
    if listed is None:
        generation = Generation(
            game, Needs.in_proportion(demand), 0, never, suffices=lambda _: False
        )
        generation.run()
        weights, unit = generation.bracket.packing.weights, generation.bracket.packing.ceiling
    else:  # A small game is not worth loading numba.
        lp = RestrictedLP(demand / demand.min(), game.lam, never)
        lp.add(listed)
        with never.ended_by_ctrl_c():
            lp.solve(keep_all=True)
            _, numerators, unit = exact_optimum(lp, demand, never)
        weights = numerators.tolist()
    prices = [Fraction(weight, unit) for weight in weights]
    return sum(map(Fraction.__mul__, prices, demand.tolist()), Fraction(0)), prices
