"""Write Gambit's ``.nfg`` and ``.agg`` files, without needing Gambit."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, count

import numpy as np

from csd_adapters.exports.labels import player_labels, strategy_labels
from csd_adapters.exports.normal_form import MAX_NORMAL_FORM_CELLS, TITLE, payoff_tables
from csd_adapters.exports.size import count_within
from csd_adapters.kinds import AnyGame, check_any_game
from csd_games import DefenseGame, InvalidTypeError
from csd_games.io.atomic import atomic_writer
from csd_games.support.text import in_full

__all__ = ["write_agg", "write_nfg"]

_MAX_AGG_CELLS = 10_000_000
_OPENSPIEL_TERMS = 2**31  # OpenSpiel silently reads a fraction with longer terms as 0.
_SUM_NODE = 0
_PAYOFFS_BY_CONFIGURATION = 1


def write_nfg(
    game: AnyGame,
    path: str | os.PathLike[str],
    *,
    labels: bool = False,
    max_cells: int = MAX_NORMAL_FORM_CELLS,
) -> None:
    """Write the normal form as an ``.nfg`` file that both Gambit and OpenSpiel load.

    With ``labels`` the strategies are named after their vertices, which only Gambit reads.
    Without them, payoffs too long for OpenSpiel as fractions are rounded, and a
    ``DefenseGame`` keeps their sum. ``max_cells`` limits θ·n^k. The file is written whole or not
    at all.
    """
    tables = payoff_tables(game, max_cells)
    if labels:
        strategies = _braced(map(_quoted, strategy_labels(game)))
    else:
        strategies = _braced(tables[0].shape)
    header = [f'NFG 1 R "{TITLE}"', f"{_quoted(player_labels(game))} {strategies}", ""]
    # The format varies the first player's strategy fastest.
    profiles = np.column_stack([table.ravel(order="F") for table in tables])
    rounded = _constant_sum_line if isinstance(game, DefenseGame) else _general_sum_line
    line = cache(_exact_line if labels else rounded)
    _write(path, [*header, *(line(*payoffs) for payoffs in profiles.tolist())])


def write_agg(
    game: AnyGame, path: str | os.PathLike[str], *, max_cells: int = _MAX_AGG_CELLS
) -> None:
    """Write an action-graph game for Gambit. Its size grows with k, and not with n^k.

    ``max_cells`` limits θ(2λ + k) + kn, which is about the number of entries in the file. The
    format has no names, and holds floats. Where attacks on a subgraph can pay the defender d
    different amounts, its table has up to d·C(k + d, d) entries, so keep k or d small. The file is
    written whole or not at all.
    """
    check_any_game(game)
    n, k = len(game.vertices), game.attackers
    way_out = "Use solve, which lists no subgraphs"
    form = "action-graph game"
    each = 2 * game.moves.size + k
    if not game.payoffs.is_plain:
        missed = {payoff.missed for payoff in game.payoffs.terms}
        covered = {payoff.missed + payoff.gain for payoff in game.payoffs.terms}
        groups = min(n, len(missed) + min(game.moves.size, len(covered - missed)))
        each = n + groups * math.comb(k + groups - 1, k)
    count_within(game, max_cells, each=each, extra=k * n, form=form, way_out=way_out)
    _write(path, _action_graph(game))


def _action_graph(game: AnyGame) -> Iterator[str]:
    """The action nodes are the vertices, then the subgraphs.

    Each has sum nodes that count the opponents who meet it, and its payoff reads only those. One
    is enough, if the defender earns 1 a catch. Otherwise a subgraph counts them by what they pay.
    """
    n, k = len(game.vertices), game.attackers
    scans = [sorted(map(game.network.number.__getitem__, move)) for move in game.subgraphs()]
    actions = n + len(scans)
    scanned_by: list[list[int]] = [[] for _ in range(n)]
    for node, members in enumerate(scans, start=n):
        for vertex in members:
            scanned_by[vertex].append(node)

    groups = [] if game.payoffs.is_plain else [_by_payoff(game, members) for members in scans]
    watched = [[sources] for sources in scanned_by]
    watched += [list(each.values()) for each in groups] or [[members] for members in scans]
    sums, numbers = [sources for nodes in watched for sources in nodes], count(actions)

    yield "#AGG"
    yield from map(str, [k + 1, actions, len(sums)])  # The players, action nodes and sum nodes.
    yield _spaced([len(scans), *[n] * k])
    yield _spaced(range(n, actions))
    yield from [_spaced(range(n))] * k
    yield from (_spaced([len(nodes), *(next(numbers) for _ in nodes)]) for nodes in watched)
    yield from (_spaced([len(sources), *sources]) for sources in sums)
    yield _spaced([_SUM_NODE] * len(sums))
    for sources, earned in zip(scanned_by, _attacker_payoffs(game), strict=True):
        counts = _possible_counts(1, len(sources), len(scans))
        yield _payoffs({(scanned,): earned[scanned] for scanned in counts})
    if groups:
        yield from (_payoffs(_sums(k, list(each))) for each in groups)
    else:
        catches = {
            size: _payoffs({(caught,): caught for caught in _possible_counts(k, size, n)})
            for size in set(map(len, scans))
        }
        yield from (catches[len(members)] for members in scans)


def _attacker_payoffs(game: AnyGame) -> list[tuple[Fraction, Fraction]]:
    """For each vertex, what an attacker earns there if it is not scanned, and if it is."""
    if isinstance(game, DefenseGame):
        return [(1 - missed, 1 - missed - gain) for missed, gain in game.payoffs.each]
    return [(game.attacker_uncovered[v], game.attacker_covered[v]) for v in game.vertices]


def _by_payoff(game: AnyGame, members: list[int]) -> dict[Fraction, list[int]]:
    """The vertices, grouped by what an attack there pays the defender who plays this scan."""
    groups: dict[Fraction, list[int]] = {}
    for vertex, (missed, gain) in enumerate(game.payoffs.each):
        groups.setdefault(missed + gain if vertex in members else missed, []).append(vertex)
    return groups


def _sums(attackers: int, payoffs: list[Fraction]) -> dict[tuple[int, ...], Fraction | int]:
    """The defender's payoff for each way to spread the attackers over the groups."""
    groups = range(len(payoffs))
    spreads = map(Counter, combinations_with_replacement(groups, attackers))
    return {
        tuple(spread[g] for g in groups): sum(payoffs[g] * spread[g] for g in spread)
        for spread in spreads
    }


def _possible_counts(players: int, counted_moves: int, moves: int) -> range:
    """How many of these players can be on a counted move. Gambit wants no other case listed."""
    return range(players if counted_moves == moves else 0, (players if counted_moves else 0) + 1)


def _payoffs(by_counts: dict[tuple[int, ...], Fraction | int]) -> str:
    cases = (f"[{_spaced(counts)}] {_decimal(payoff)}" for counts, payoff in by_counts.items())
    return _spaced([_PAYOFFS_BY_CONFIGURATION, len(by_counts), *cases])


def _exact_line(*payoffs: Fraction) -> str:
    return _spaced(map(in_full, payoffs))


def _general_sum_line(*payoffs: Fraction) -> str:
    return _spaced(in_full(x) if _suits_openspiel(x) else _decimal(x) for x in payoffs)


def _constant_sum_line(*payoffs: Fraction) -> str:
    """The defender gets what the rounded attackers leave, so that the game stays constant-sum."""
    if all(map(_suits_openspiel, payoffs)):
        return _exact_line(*payoffs)
    earned = [_decimal(payoff) for payoff in payoffs[1:]]
    with localcontext(Context(MAX_PREC)):
        return _spaced([f"{len(earned) - sum(map(Decimal, earned)):f}", *earned])


def _suits_openspiel(payoff: Fraction) -> bool:
    return max(abs(payoff.numerator), payoff.denominator) < _OPENSPIEL_TERMS


def _decimal(payoff: Fraction | int) -> str:
    return f"{Context(17).divide(payoff.numerator, payoff.denominator):f}"


def _spaced(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def _braced(items: Iterable[object]) -> str:
    return f"{{ {_spaced(items)} }}"


def _quoted(labels: Sequence[str]) -> str:
    return _braced(f'"{label}"' for label in labels)


def _write(path: str | os.PathLike[str], lines: Iterable[str]) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InvalidTypeError(f"path={path!r}. Use a file name or a pathlib.Path.")
    with atomic_writer(path) as stream:
        stream.writelines(f"{line}\n".encode("ascii") for line in lines)
