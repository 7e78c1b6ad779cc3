"""What a user's own strategies prove."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.demands import Demands
from csd_games.model.distributions import labelled, normalised, vertex_entries
from csd_games.model.game import DefenseGame, check_game
from csd_games.model.rounding import Rounded, read_rounded
from csd_games.model.solution import Solution
from csd_games.model.strategies import average, checked_subgraph, each_attack, subgraph_entries
from csd_games.solvers.certification import certify
from csd_games.solvers.protocol import Options, Proposal
from csd_games.support.arguments import check_number
from csd_games.support.deadline import Deadline

__all__ = ["assess", "rounded_attacks", "rounded_defense"]


def assess(
    game: DefenseGame,
    defense: Mapping[Any, Any] | Iterable[Iterable[Any]],
    attack: Mapping[Any, Any] | Sequence[Mapping[Any, Any]] | None = None,
    *,
    time_limit: float | None = None,
) -> Solution:
    """The exact bounds on p* that your own strategies prove: ``lower`` is what the defense ensures.

    ``defense`` maps scans to probabilities, or is a list of scans in which repeats count.
    ``attack`` is as for :func:`verify`; several are averaged. Without one, the attack is spread
    so that ``upper`` needs no search, which for the paper's game gives λ/n. ``time_limit`` cuts the
    search for ``upper`` short, and leaves it looser but true.

    Floats and decimals count as the digits that they show. They are rescaled if rounding to that
    many places explains their sum, and any other sum is an error.

    >>> game = DefenseGame(nx.path_graph("abcde"), lam=2)
    >>> assess(game, [("a", "b"), ("c", "d"), ("d", "e"), ("a", "b")]).lower
    Fraction(1, 4)
    >>> defense = {("a", "b"): 0.333, ("c", "d"): 0.333, ("d", "e"): 0.333}
    >>> assess(game, defense, {"a": 0.4, "c": 0.3, "e": 0.3})
    <Solution: 0.333333 <= p* <= 0.4, 3 subgraphs, by assess>
    """
    check_game(game)
    deadline = Deadline(None if time_limit is None else check_number("time_limit", time_limit))
    scans = rounded_defense(game, defense).rescaled()
    if attack is None:
        return certify(game, Proposal(scans, _spread(game)), "assess", deadline, Options(gap=1))
    targets = average([each.rescaled() for each in rounded_attacks(game, attack)])
    return certify(game, Proposal(scans, targets), "assess", deadline, Options())


def rounded_defense(game: DefenseGame, defense: Any) -> Rounded[Subgraph]:
    """A defense as it was written, whether with probabilities or as a routine."""
    entries = labelled(defense)
    holds_scans = entries and all(isinstance(v, set | frozenset | list | tuple) for _, v in entries)
    if entries is None or (holds_scans and not isinstance(defense, Mapping)):
        defense = _routine(game, defense)
    return read_rounded("defense", subgraph_entries(game, defense), len(game.vertices))


def rounded_attacks(game: DefenseGame, attack: object) -> list[Rounded[Vertex]]:
    """One attack for all attackers, or one for each, as they were written."""
    attacks = (vertex_entries(game.network, each) for each in each_attack(game, attack))
    return [read_rounded("attack", entries, len(game.vertices)) for entries in attacks]


def _routine(game: DefenseGame, scans: Any) -> dict[Subgraph, Fraction]:
    if (
        isinstance(scans, str | bytes)
        or not isinstance(scans, Iterable)
        or hasattr(scans, "columns")
    ):
        raise InvalidTypeError(
            f"The defense is of type {type(scans).__name__}. "
            "Use a list of scans, or a mapping or a Series from scans to probabilities."
        )
    turns = Counter(checked_subgraph(game, scan) for scan in scans)
    if not turns:
        raise InvalidValueError("The defense has no scans. Give it at least one.")
    return normalised(turns)


def _spread(game: DefenseGame) -> dict[Vertex, Fraction]:
    """The attack with the same stake on each of the most exposed vertices. It needs no search."""
    demands = Demands(game.payoffs, unreachable=())
    weights = demands.plain_weights(game.moves.size)
    return game.payoffs.attack_behind(weights) if any(weights) else demands.attack_at_cap()
