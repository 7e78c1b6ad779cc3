"""What all equilibria have in common, and where they may differ.

Each end of a range is a linear program over the best strategies. Each starts from the basis of the
last, and an end that an earlier solution has reached needs none. The first is known from flux
variability analysis (S. Gudmundsson and I. Thiele, BMC Bioinformatics 11, 2010), the second as
filtering in optimization-based bound tightening (A. Gleixner, T. Berthold, B. Müller and
S. Weltge, Journal of Global Optimization 67, 2017).
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from csd_games.analysis.pricing import pricer_for
from csd_games.analysis.solved import exactly_solved
from csd_games.errors import InvalidTypeError
from csd_games.graphs.network import Vertex
from csd_games.model.game import DefenseGame, check_game

__all__ = ["attack_ranges", "coverage_ranges"]

Ranges: TypeAlias = dict[Vertex, tuple[Fraction, Fraction]]
Report: TypeAlias = Callable[[int, int], object]


def coverage_ranges(game: DefenseGame, *, progress: Report | bool = False) -> Ranges:
    """For each vertex, the least and the most that a best defense scans it, exactly.

    Where the two are equal, the coverage is forced. Anything between them occurs, though not in
    every combination. It takes up to two linear programs a vertex, and need not list the moves.
    ``progress`` is True for a bar, or a function that takes the vertices done and their total.

    >>> ranges = coverage_ranges(DefenseGame(nx.path_graph("abcde"), lam=2))
    >>> print(*ranges["a"], *ranges["b"])
    1/3 1/3 1/3 2/3
    """
    from csd_games.analysis.best_defenses import BestDefenses

    _check(game, progress)
    solved = exactly_solved(game)
    best = BestDefenses(solved, pricer_for(game.moves))
    limits = {v: (least, Fraction(1)) for v, least in zip(game.vertices, best.demands, strict=True)}
    stakes = game.payoffs.stakes(solved.attack).weights
    for vertex, stake in zip(game.vertices, stakes, strict=True):
        if stake:  # Its cover matters, and it must stay a best reply.
            limits[vertex] = (solved.coverage[vertex],) * 2
    return _ranges("Coverage", limits, solved.coverage, best.extreme, progress)


def attack_ranges(game: DefenseGame, *, progress: Report | bool = False) -> Ranges:
    """For each vertex, the least and the most that a best attack plays it, exactly.

    Attackers who differ count by their average. The rest is as for :func:`coverage_ranges`.

    >>> ranges = attack_ranges(DefenseGame(nx.path_graph("abcd"), lam=2))
    >>> print(*ranges["a"], *ranges["b"])
    0 1/2 0 1/2
    """
    from csd_games.analysis.best_attacks import BestAttacks

    _check(game, progress)
    solved = exactly_solved(game)
    best = BestAttacks(solved, pricer_for(game.moves))
    limits = dict.fromkeys(game.vertices, (Fraction(0), Fraction(0)))
    limits |= dict.fromkeys(best.candidates, (Fraction(0), Fraction(1)))
    return _ranges("Attack", limits, solved.attack, best.extreme, progress)


def _check(game: object, progress: object) -> None:
    check_game(game)
    if not isinstance(progress, bool) and not callable(progress):
        raise InvalidTypeError(
            f"progress={progress!r}. Use True for a bar, or a function that takes two integers."
        )


def _ranges(
    title: str,
    limits: Ranges,
    known: Mapping[Vertex, Fraction],
    extreme: Callable[[Vertex, int], Mapping[Vertex, Fraction]],
    progress: Report | bool,
) -> Ranges:
    """The ranges, given limits that they do not pass and the numbers of one best strategy."""
    zero = Fraction(0)
    seen = {vertex: {known.get(vertex, zero)} for vertex in limits}
    vertices = _with_bar(title, limits) if progress is True else limits
    for done, vertex in enumerate(vertices, start=1):
        for cost, limit in zip((1, -1), limits[vertex], strict=True):
            if limit not in seen[vertex]:
                reached = extreme(vertex, cost)
                for other, numbers in seen.items():
                    numbers.add(reached.get(other, zero))
        if callable(progress):
            progress(done, len(limits))
    return {vertex: (min(numbers), max(numbers)) for vertex, numbers in seen.items()}


def _with_bar(title: str, vertices: Ranges) -> Iterable[Vertex]:
    from rich.console import Console
    from rich.progress import track

    return track(vertices, title, console=Console(stderr=True), transient=True)
