"""The best defense among those that scan chosen vertices at least so often."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from csd_games.errors import InvalidValueError, SolverError
from csd_games.graphs.network import Subgraph
from csd_games.model.game import DefenseGame, check_game, in_graph_order, on_the_moves_of
from csd_games.model.solution import Interrupted, Solution, StageRecord
from csd_games.model.tabled import TabledDefense
from csd_games.model.values import PerVertex, checked_chances
from csd_games.solvers import solve
from csd_games.solvers.certification import with_defense
from csd_games.solvers.column_generation import by_the_engine
from csd_games.solvers.refining import Refine, checked_refine, refined
from csd_games.solvers.running import checked_options
from csd_games.support.deadline import Deadline
from csd_games.support.numerals import simplest
from csd_games.support.text import brief, listing

__all__ = ["Floors", "checked_floors", "solve_with_minimums"]

Floors = Mapping[int, Fraction]
"""The least coverage of some vertices, by their numbers."""


def solve_with_minimums(
    game: DefenseGame,
    minimums: PerVertex,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    refine: Refine = "auto",
) -> Solution:
    """The best defense that scans each vertex in ``minimums`` with at least that probability.

    ``minimums`` is a mapping, the name of a vertex attribute, or one number for all vertices. A
    float such as ``5 / 6`` counts as the fraction that it was rounded from.

    ``lower`` is what the defense guarantees, while ``attack`` and ``upper`` are those of
    :func:`~csd_games.solve`. So the minimums cost ``upper - lower``.

    >>> plan = solve_with_minimums(DefenseGame(nx.path_graph(6), lam=2), {0: 0.5})
    >>> print(plan.coverage[0], plan.lower, plan.upper)
    1/2 1/4 1/3

    No defense that meets the minimums guarantees more than ``stages[-1].upper``. That equals
    ``lower``, unless the ``time_limit`` or a crowded game of several teams leaves a gap.
    Minimums that cannot be met together raise an error that names them.
    """
    check_game(game)
    floors, refine = checked_floors(game, minimums), checked_refine(refine)
    options = checked_options(time_limit, 0, seed, None)
    deadline = Deadline(options.time_limit)
    if not floors:
        return solve(game, time_limit=time_limit, seed=seed, refine=refine)
    feasible = _meeting(game, floors, deadline, seed)
    try:
        free = solve(game, time_limit=deadline.share(1 / 2), seed=seed, refine=None)
        is_interrupted = False
    except Interrupted as stop:
        free, is_interrupted = stop.solution, True
    solution = with_defense(free, _mixed(free, feasible, floors))
    bound = free.upper
    if solution.lower < bound and not is_interrupted:
        first = TabledDefense.of(game.network, solution.defense)
        found = by_the_engine(game, replace(options, time_limit=deadline.share(1)), floors, first)
        solution = replace(with_defense(free, found.defense), stages=free.stages + found.stages)
        bound, is_interrupted = min(bound, found.stages[-1].upper), found.interrupted
    proven = StageRecord("minimums", 0, 0, solution.lower, bound)
    solution = replace(solution, method="minimums", stages=(*solution.stages, proven))
    if is_interrupted:
        raise Interrupted(solution)
    return refined(solution, refine, options, deadline, floors)


def checked_floors(game: DefenseGame, minimums: PerVertex) -> Floors:
    chances = checked_chances(game.graph, game.network, minimums, "minimum", advice=None)
    return {game.network.number[v]: simplest(chance) for v, chance in chances.items() if chance}


def _meeting(game: DefenseGame, floors: Floors, deadline: Deadline, seed: int) -> Solution:
    """A defense that meets the floors.

    Whether there is one is a game of its own. Only the vertices with a floor have a value, and each
    pays the least floor times the share of its own floor that it gets.
    """
    named, least = {game.vertices[v]: floor for v, floor in floors.items()}, min(floors.values())
    values = {vertex: int(vertex in named) for vertex in game.vertices}
    detection = {vertex: least / named.get(vertex, least) for vertex in game.vertices}
    question = on_the_moves_of(game, values, detection)

    def answer(target: Fraction | None) -> Solution:
        try:
            return solve(question, "auto", deadline.share(1), 0, seed, target=target, refine=None)
        except Interrupted:
            raise KeyboardInterrupt from None

    if (found := answer(least)).lower >= least:
        return found
    if found.upper >= least:
        raise SolverError(
            f"It stays open whether the minimums can be met: a defense gives each vertex "
            f"{brief(found.lower / least, 'ROUND_FLOOR')} of its minimum. Lower them a little"
            f"{'' if deadline.remaining else ', or allow more time'}."
        )
    # The best attack names fewer vertices than the first that settles the question.
    found = min(answer(None), found, key=lambda solution: solution.upper)
    conflict = in_graph_order(game, frozenset(found.attack).intersection(named))
    if not found.upper:
        raise InvalidValueError(
            f"No scan reaches {listing(conflict, 10)}, so no minimum can be met there. "
            "Leave that minimum out."
        )
    raise InvalidValueError(
        f"The minimums of {listing(conflict, 10)} cannot be met together: every defense gives one "
        f"of them at most {brief(found.upper / least, 'ROUND_CEILING')} of its minimum. "
        "Lower them, or use more teams."
    )


def _mixed(free: Solution, feasible: Solution, floors: Floors) -> Mapping[Subgraph, Fraction]:
    """The best defense, with as little of the feasible one as meets the floors."""
    has, may_have = list(free.coverage.values()), list(feasible.coverage.values())
    short = [v for v, floor in floors.items() if has[v] < floor]
    if not short:
        return free.defense
    share = max((floors[v] - has[v]) / (may_have[v] - has[v]) for v in short)
    mixture = {move: (1 - share) * chance for move, chance in free.defense.items() if share < 1}
    for move, chance in feasible.defense.items():
        mixture[move] = mixture.get(move, 0) + share * chance
    return mixture
