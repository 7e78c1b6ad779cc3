"""The conformance suite: what every solver must do, ours and a plug-in's alike."""

import io
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from fractions import Fraction
from functools import partial
from itertools import compress

import networkx as nx

from csd_games import CSDError, DefenseGame, Progress, ScanOracle, Solver, SolverError, solve
from csd_games.solvers import get_solver
from csd_games.theory import paper_example

__all__ = ["check_conformance"]

_DECLARATIONS = ("takes_values", "takes_detection", "takes_teams", "takes_allowed", "takes_oracle")


def check_conformance(method: str | Solver) -> list[str]:
    """Run a solver on small games of known value, and return the names of those that it took.

    It may decline a game with a reason, but not all of them. On the rest, its strategies must be
    legal, also when time or the gap cuts it short; an exact solver's must be an equilibrium; the
    bounds that it reports as it goes must be true; the same seed must give the same answer; and
    it must not print. Raises :class:`~csd_games.SolverError` with every breach. It needs no test
    framework. A solver that declares ``takes_values``, ``takes_detection``, ``takes_teams``,
    ``takes_allowed`` or ``takes_oracle`` also gets such games.

    >>> "cycle" in check_conformance("tight-cover")
    True
    """
    solver = get_solver(method)
    breaches = list(_description_breaches(solver, method))
    taken = []
    games = _known_games() | _valued_games() | _other_moves() | _uncertain_games() | _oracle_games()
    for name, (game, p_star) in games.items():
        if not all(getattr(solver, each, False) is True for each in _needs(game)):
            continue
        try:
            reason = solver.why_not(game)
            if reason is None:
                taken.append(name)
                breaches += [f"{name}: {text}" for text in _play_breaches(solver, game, p_star)]
            elif not (isinstance(reason, str) and reason.strip()):
                breaches.append(f"{name}: why_not returned {reason!r}, not None or a sentence.")
        except Exception as error:
            breaches.append(f"{name}: {error if isinstance(error, CSDError) else repr(error)}")
    if not taken:
        breaches.append("It took none of the games, so nothing was checked.")
    if breaches:
        raise SolverError("\n- ".join([f"The method {solver.name!r} does not conform:", *breaches]))
    return taken


def _description_breaches(solver: Solver, method: str | Solver) -> Iterator[str]:
    if not (isinstance(solver.name, str) and solver.name):
        yield f"Its name is {solver.name!r}, not a word."
    elif isinstance(method, str) and solver.name != method:
        yield f"It is registered as {method!r}, which is not its name."
    if not isinstance(solver.exact, bool):
        yield f"Its attribute exact is {solver.exact!r}, not True or False."
    for attribute in _DECLARATIONS:
        if not isinstance(declared := getattr(solver, attribute, False), bool):
            yield f"Its attribute {attribute} is {declared!r}, not True or False."


def _needs(game: DefenseGame) -> Iterator[str]:
    """What a solver must declare to be given this game."""
    payoffs = not game.has_equal_values, not game.has_certain_detection
    scans = isinstance(game.allowed, tuple), isinstance(game.allowed, ScanOracle)
    return compress(_DECLARATIONS, [*payoffs, game.teams > 1, *scans])


def _play_breaches(solver: Solver, game: DefenseGame, p_star: Fraction) -> Iterator[str]:
    """What :func:`solve` does not catch by itself. It refuses illegal and overclaimed answers."""
    reports: list[Progress] = []
    run = partial(solve, game, solver, seed=1, progress=reports.append)
    with redirect_stdout(io.StringIO()) as printed:
        first, again = run(), run()
        run(time_limit=0)
        run(gap=0.5)
    if printed.getvalue():
        yield "It prints, which would spoil the JSON that the command line writes."
    if (first.defense, first.attack) != (again.defense, again.attack):
        yield "The same seed gave two different answers."
    if not all(report.lower <= p_star <= report.upper for report in reports):
        yield f"It reported bounds that exclude the true value, {p_star}."


def _known_games() -> dict[str, tuple[DefenseGame, Fraction]]:
    fork = nx.Graph([(0, 4), (1, 3), (2, 3), (3, 4)])
    forest = nx.disjoint_union(nx.path_graph(4), nx.star_graph(3))
    islands = nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(3))
    unsortable = nx.path_graph([1, "1", (0, "é"), frozenset({2}), 2.5])
    return {
        "one vertex": (DefenseGame(nx.empty_graph(1), 1), Fraction(1)),
        "no edges": (DefenseGame(nx.empty_graph(3), 1), Fraction(1, 3)),
        "lam = 1": (DefenseGame(nx.wheel_graph(5), 1), Fraction(1, 5)),
        "lam = n": (DefenseGame(nx.wheel_graph(5), 5), Fraction(1)),
        "cycle": (DefenseGame(nx.cycle_graph(7), 3), Fraction(3, 7)),
        "path that splits": (DefenseGame(nx.path_graph(6), 3), Fraction(1, 2)),
        "path": (DefenseGame(nx.path_graph(7), 3), Fraction(1, 3)),
        "star": (DefenseGame(nx.star_graph(5), 3), Fraction(2, 5)),
        "clique": (DefenseGame(nx.complete_graph(5), 2), Fraction(2, 5)),
        "grid": (DefenseGame(nx.grid_2d_graph(2, 4), 3), Fraction(3, 8)),
        "bipartite": (DefenseGame(nx.complete_bipartite_graph(2, 5), 2), Fraction(1, 5)),
        "spider": (paper_example("spider-15-6"), Fraction(1, 4)),
        "non-uniform defense": (paper_example("non-uniform"), Fraction(3, 7)),
        "three attackers": (DefenseGame(fork, 2, attackers=3), Fraction(1, 3)),
        "forest": (DefenseGame(forest, 2), Fraction(1, 5)),
        "two components": (DefenseGame(islands, 2), Fraction(2, 9)),
        "vertices of mixed types": (DefenseGame(unsortable, 2), Fraction(1, 3)),
    }


def _valued_games() -> dict[str, tuple[DefenseGame, Fraction]]:
    def game(graph: nx.Graph, *values: float) -> DefenseGame:
        return DefenseGame(graph, 2, values=dict(zip(graph, values, strict=True)))

    line, apart = nx.path_graph(4), nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    return {
        "values": (game(line, 2.5, 0, 1, 1.5), Fraction(5, 8)),
        "values on a cycle": (game(nx.cycle_graph(3), 2, 1, 1), Fraction(4, 5)),
        "values that one scan holds": (game(line, 0, 3, 1, 0), Fraction(1)),
        "values far apart": (game(line, 10**12, 0, 0, 1), Fraction(10**12, 10**12 + 1)),
        "a cheap vertex out of reach": (game(apart, 4, 0, 4, 1), Fraction(1, 2)),
        "a dear vertex out of reach": (game(apart, 4, 0, 4, 3), Fraction(1, 4)),
        "the dearest vertex out of reach": (game(apart, 4, 0, 4, 5), Fraction(0)),
    }


def _other_moves() -> dict[str, tuple[DefenseGame, Fraction]]:
    triangles = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    line, apart = nx.path_graph(4), nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    valued = partial(DefenseGame, nx.path_graph(3), values={0: 2, 1: 1, 2: 2})
    listed = partial(DefenseGame, line, allowed=[{0, 3}, {1}, {2}])
    return {
        "two teams": (DefenseGame(nx.cycle_graph(7), 2, teams=2), Fraction(4, 7)),
        "teams that must overlap": (DefenseGame(triangles, 2, teams=3), Fraction(5, 6)),
        "a team to spare": (DefenseGame(line, 2, teams=3), Fraction(1)),
        "teams and a vertex out of reach": (DefenseGame(apart, 2, teams=2), Fraction(0)),
        "teams and values": (valued(1, teams=2), Fraction(3, 4)),
        "allowed scans": (listed(), Fraction(1, 3)),
        "a vertex in no allowed scan": (DefenseGame(line, allowed=[{0, 1}, {2}]), Fraction(0)),
        "allowed scans and values": (valued(allowed=[{0, 2}, {1}]), Fraction(2, 3)),
        "allowed scans and teams": (listed(teams=2), Fraction(2, 3)),
    }


def _uncertain_games() -> dict[str, tuple[DefenseGame, Fraction]]:
    apart = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    uneven = partial(DefenseGame, nx.path_graph(3), detection={0: 1, 1: 1, 2: 0.5})
    return {
        "detection": (DefenseGame(nx.path_graph(6), 3, detection=0.8), Fraction(2, 5)),
        "detection that differs": (uneven(2), Fraction(1, 3)),
        "no detection at a vertex": (uneven(2, detection={0: 1, 1: 0, 2: 1}), Fraction(0)),
        "detection and a vertex out of reach": (DefenseGame(apart, 2, detection=0.5), Fraction(0)),
        "detection and values": (uneven(2, values={0: 2, 1: 0, 2: 2}), Fraction(1, 3)),
        "detection and teams": (uneven(1, teams=2), Fraction(1, 2)),
        "detection and allowed scans": (uneven(allowed=[{0, 2}, {1}]), Fraction(1, 3)),
    }


class _EvenAndOdd:
    """An oracle whose scans are an even and an odd vertex, both below 5."""

    def heaviest(self, weights: Mapping[int, int]) -> list[int]:
        return [max(side, key=weights.__getitem__) for side in ((0, 2, 4), (1, 3))]

    def __contains__(self, scan: frozenset[int]) -> bool:
        return len(scan) == 2 and sum(scan) % 2 == 1 and max(scan) < 5


def _oracle_games() -> dict[str, tuple[DefenseGame, Fraction]]:
    game = partial(DefenseGame, nx.empty_graph(5), allowed=_EvenAndOdd())
    return {
        "an oracle": (game(), Fraction(1, 3)),
        "an oracle and a vertex out of reach": (
            DefenseGame(nx.empty_graph(6), allowed=_EvenAndOdd()),
            Fraction(0),
        ),
        "an oracle and values": (game(values={0: 2, 1: 1, 2: 2, 3: 1, 4: 0}), Fraction(1, 2)),
        "an oracle and detection": (game(detection=0.5), Fraction(1, 6)),
        "an oracle and teams": (game(teams=2), Fraction(2, 3)),
    }
