"""Write Gambit's ``.nfg`` and ``.agg`` files, without needing Gambit."""

import os
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from csd_adapters.exports.labels import player_labels, strategy_labels
from csd_adapters.exports.normal_form import MAX_NORMAL_FORM_CELLS, TITLE, payoff_tables
from csd_adapters.exports.size import count_within
from csd_games import DefenseGame, InvalidTypeError
from csd_games.graphs.listing import connected_sets
from csd_games.io.atomic import atomic_writer
from csd_games.model.game import check_game

__all__ = ["write_agg", "write_nfg"]

_MAX_AGG_CELLS = 10_000_000
_SUM_NODE = 0
_PAYOFFS_BY_CONFIGURATION = 1


def write_nfg(
    game: DefenseGame,
    path: str | os.PathLike[str],
    *,
    labels: bool = False,
    max_cells: int = MAX_NORMAL_FORM_CELLS,
) -> None:
    """Write the normal form as an ``.nfg`` file that both Gambit and OpenSpiel load.

    With ``labels`` the strategies are named after their vertices, which only Gambit reads.
    ``max_cells`` limits θ·n^k. The file is written whole or not at all.
    """
    tables = payoff_tables(game, max_cells)
    if labels:
        strategies = _braced(map(_quoted, strategy_labels(game)))
    else:
        strategies = _braced(tables[0].shape)
    header = [f'NFG 1 R "{TITLE}"', f"{_quoted(player_labels(game))} {strategies}", ""]
    # The format varies the first player's strategy fastest.
    profiles = np.column_stack([table.ravel(order="F") for table in tables])
    _write(path, [*header, *map(_spaced, profiles.tolist())])


def write_agg(
    game: DefenseGame, path: str | os.PathLike[str], *, max_cells: int = _MAX_AGG_CELLS
) -> None:
    """Write an action-graph game for Gambit. Its size grows with k, and not with n^k.

    ``max_cells`` limits θ(2λ + k) + kn, which is about the number of entries in the file. The
    format has no names. The file is written whole or not at all.
    """
    check_game(game)
    n, k = len(game.vertices), game.attackers
    way_out = "Use solve, which lists no subgraphs"
    form = "action-graph game"
    count_within(game, max_cells, each=2 * game.lam + k, extra=k * n, form=form, way_out=way_out)
    _write(path, _action_graph(game))


def _action_graph(game: DefenseGame) -> Iterator[str]:
    """The action nodes are the vertices, then the subgraphs.

    Each has a sum node that counts the opponents who meet it, and its payoff reads only that.
    """
    n, k = len(game.vertices), game.attackers
    scans = [sorted(members) for members in connected_sets(game.network, game.lam)]
    actions = n + len(scans)
    scanned_by: list[list[int]] = [[] for _ in range(n)]
    for node, members in enumerate(scans, start=n):
        for vertex in members:
            scanned_by[vertex].append(node)

    yield "#AGG"
    yield from map(str, [k + 1, actions, actions])  # The players, action nodes and sum nodes.
    yield _spaced([len(scans), *[n] * k])
    yield _spaced(range(n, actions))
    yield from [_spaced(range(n))] * k
    yield from (f"1 {actions + node}" for node in range(actions))
    yield from (_spaced([len(sources), *sources]) for sources in [*scanned_by, *scans])
    yield _spaced([_SUM_NODE] * actions)
    for sources in scanned_by:
        counts = _possible_counts(1, len(sources), len(scans))
        yield _payoffs({count: 1 - count for count in counts})
    catches = _payoffs({count: count for count in _possible_counts(k, game.lam, n)})
    yield from [catches] * len(scans)


def _possible_counts(players: int, counted_moves: int, moves: int) -> range:
    """How many of these players can be on a counted move. Gambit wants no other case listed."""
    return range(players if counted_moves == moves else 0, (players if counted_moves else 0) + 1)


def _payoffs(by_count: dict[int, int]) -> str:
    cases = (f"[{count}] {payoff}" for count, payoff in by_count.items())
    return _spaced([_PAYOFFS_BY_CONFIGURATION, len(by_count), *cases])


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
