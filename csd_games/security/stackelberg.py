"""The strong Stackelberg equilibrium, by one linear program for each target that may be the best.

That is the method of V. Conitzer and T. Sandholm, "Computing the optimal strategy to commit to"
(EC 2006). The zero-sum game bounds what each target can pay, which rules out nearly all of them.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from csd_games.errors import TooLargeError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.game import demands_of
from csd_games.model.security_claims import most_cover, payoffs_of, target_bounds
from csd_games.model.security_game import SecurityGame, check_security_game
from csd_games.model.security_solution import CommitmentProof, SecuritySolution
from csd_games.model.solution import Interrupted, Solution, StageRecord
from csd_games.model.strategies import coverage_of
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.solvers import solve
from csd_games.support.arguments import check_time_limit
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["strong_stackelberg"]

_SHARE_OF_THE_ZERO_SUM_GAME = 0.75  # Of a time limit.


def strong_stackelberg(
    game: SecurityGame, time_limit: float | None = None, seed: int = 0
) -> SecuritySolution:
    """The best defense to commit to, if the attacker sees it and breaks ties in its favour.

    After ``time_limit`` seconds it returns the best commitment so far, and ``upper`` bounds what
    any other pays. Ctrl-C raises :class:`~csd_games.Interrupted`, which holds the same.

    >>> game = SecurityGame(
    ...     nx.path_graph("ab"), lam=1, defender_covered=0, defender_uncovered={"a": -1, "b": -4},
    ...     attacker_covered=-1, attacker_uncovered=2,
    ... )
    >>> strong_stackelberg(game)
    <SecuritySolution: strong Stackelberg, target 'a', defender -1/2, attacker 1/2>
    """
    check_security_game(game)
    deadline = Deadline(time_limit := check_time_limit(time_limit))
    seconds = time_limit and _SHARE_OF_THE_ZERO_SUM_GAME * time_limit
    try:
        solved = solve(game.zero_sum, time_limit=seconds, seed=seed, refine=None)
    except Interrupted as stop:
        raise Interrupted(_Search(game, stop.solution, Means()).result()) from None
    search = _Search(game, solved, Means(deadline, np.random.default_rng(seed)))
    try:
        with deadline.ended_by_ctrl_c(), suppress(OutOfTime):
            search.run()
    except KeyboardInterrupt:
        raise Interrupted(search.result()) from None
    return search.result()


class _Search:
    """Keeps the best commitment so far, and for each target a bound on what it can pay."""

    def __init__(self, game: SecurityGame, solved: Solution, means: Means) -> None:
        self._game, self._solved, self._means = game, solved, means
        self._attacker_lower = game.attacker_payoff_at(solved.upper)
        self._bounds = target_bounds(game, self._attacker_lower)
        self._multipliers: dict[Vertex, dict[Vertex, Fraction]] = {}
        self._stages = list(solved.stages)
        self._best = self._answered(solved.defense, solved.coverage)

    def run(self) -> None:
        """Take the targets by falling bound, until the best payoff reaches the next bound."""
        for target in sorted(self._bounds, key=self._bounds.__getitem__, reverse=True):
            if self._bounds[target] <= self._best.defender_payoff:
                break
            start = self._means.deadline.elapsed
            with suppress(TooLargeError):  # Crowded teams may leave a target open.
                self._settle(target)
            seconds, payoffs = self._means.deadline.elapsed - start, self._payoff_and_bound()
            self._stages.append(StageRecord(f"target {target}", seconds, 0, *payoffs))

    def result(self) -> SecuritySolution:
        proof = CommitmentProof(self._solved.attack, self._attacker_lower, self._multipliers)
        _, upper = self._payoff_and_bound()
        return replace(self._best, upper=upper, proof=proof, stages=tuple(self._stages))

    def _settle(self, target: Vertex) -> None:
        """Find the most cover at the target that leaves it a best response."""
        from csd_games.generation.master import Master

        game, solved, number = self._game, self._solved, self._game.network.number[target]
        demands = demands_of(game.zero_sum)
        master = Master(game.moves, self._pricer, demands, solved.upper, target=number)
        master.add(game.moves.columns(solved.defense))
        covered, uncovered = game.defender_covered[target], game.defender_uncovered[target]
        point = master.reach_target()
        if point.value < 0:  # It is never a best response. Large multipliers turn that to a bound.
            bound = self._best.defender_payoff
            scale = (covered - bound) / -point.value
        else:
            most = most_cover(game, target, self._attacker_lower)
            point = master.maximise({number: 1}, enough=most)
            bound, scale = uncovered + (covered - uncovered) * point.value, covered - uncovered
            found = self._answered(point.defense.spelled_out(), coverage_of(game, point.defense))
            self._best = max(self._best, found, key=lambda each: each.defender_payoff)
        if bound < self._bounds[target]:
            scale /= game.zero_sum.largest_value
            prices = ((game.vertices[v], price) for v, price in point.shares.items() if v != number)
            self._multipliers[target] = {v: scale * price for v, price in prices}
            self._bounds[target] = bound

    def _answered(
        self, defense: Mapping[Subgraph, Fraction], coverage: Mapping[Vertex, Fraction]
    ) -> SecuritySolution:
        """A defense, and of the attacker's best responses the one that suits the defender."""
        game = self._game
        earned = game.attacker_payoffs(coverage, self._bounds)
        most = max(earned.values())
        attacks = ({v: Fraction(1)} for v, payoff in earned.items() if payoff == most)
        attack = max(attacks, key=lambda attack: payoffs_of(game, coverage, attack))
        payoffs, method = payoffs_of(game, coverage, attack), self._solved.method
        return SecuritySolution(
            game, "strong_stackelberg", defense, attack, coverage, *payoffs, *payoffs, method
        )

    def _payoff_and_bound(self) -> tuple[Fraction, Fraction]:
        return self._best.defender_payoff, max(self._bounds.values())

    @cached_property
    def _pricer(self) -> Pricer:
        return self._game.moves.quick_pricer(self._means)
