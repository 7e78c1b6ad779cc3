"""Put fractions, vertices and solutions into words, for terminals, pictures and notebooks."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from decimal import Context
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from csd_games.game import DefenseGame
    from csd_games.network import Subgraph, Vertex
    from csd_games.solution import Solution

__all__ = [
    "bounds",
    "brief",
    "counted",
    "facts",
    "html_table",
    "in_graph_order",
    "listing",
    "most_attacked",
    "percent",
    "printable",
    "rounded",
    "with_decimal",
]

_READABLE = 10**12  # Nobody reads a fraction whose terms are longer.
_DIGITS = 6
_NOTEBOOK_ROWS = 5


def printable(thing: object) -> str:
    r"""A vertex or a message as text, with control characters spelled out.

    >>> print(printable("Zürich\x1b[2J"))
    Zürich\x1b[2J
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(thing))


def counted(count: int, one: str, many: str | None = None) -> str:
    """A number with its noun."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def brief(value: Fraction) -> str:
    """The fraction if it is short enough to read, and otherwise a decimal marked as rounded.

    >>> brief(Fraction(3, 7)), brief(Fraction(10**5000, 3 * 10**5000 + 1))
    ('3/7', '≈0.333333')
    """
    return str(value) if _is_readable(value) else f"≈{rounded(value)}"


def with_decimal(value: Fraction) -> str:
    """Like :func:`brief`, with the decimal beside a fraction."""
    if value.denominator == 1 or not _is_readable(value):
        return brief(value)
    return f"{value} ({rounded(value)})"


def rounded(value: Fraction, rounding: str = "ROUND_HALF_EVEN") -> str:
    """A fraction of any length as a decimal with six significant digits."""
    return f"{Context(_DIGITS, rounding).divide(value.numerator, value.denominator):g}"


def percent(share: Fraction | float) -> str:
    """A share as a percentage with three significant digits."""
    return f"{float(100 * share):.3g}%"


def bounds(lower: Fraction, upper: Fraction) -> str:
    """What is known of p*. Bounds are rounded outwards, so that they stay true.

    >>> bounds(Fraction(2, 3), Fraction(5, 6))
    '0.666666 <= p* <= 0.833334'
    """
    if lower != upper:
        return f"{rounded(lower, 'ROUND_FLOOR')} <= p* <= {rounded(upper, 'ROUND_CEILING')}"
    return f"p* = {lower}" if _is_readable(lower) else f"p* ≈ {rounded(lower)}"


def in_graph_order(game: DefenseGame, subgraph: Subgraph) -> list[Vertex]:
    """The vertices of a subgraph in an order that does not depend on hashes."""
    return sorted(subgraph, key=game.network.number.__getitem__)


def listing(vertices: Sequence[Vertex], most: int = 30) -> str:
    """The first vertices by name, and how many more there are."""
    names = ", ".join(map(printable, vertices[:most]))
    return names if len(vertices) <= most else f"{names} and {len(vertices) - most:,} more"


def most_attacked(solution: Solution) -> list[tuple[Fraction, list[Vertex]]]:
    """Each probability in the attack, highest first, with the vertices that have it."""
    groups: dict[Fraction, list[Vertex]] = {}
    for vertex in in_graph_order(solution.game, frozenset(solution.attack)):
        groups.setdefault(solution.attack[vertex], []).append(vertex)
    return sorted(groups.items(), reverse=True)


def facts(solution: Solution) -> list[tuple[str, str]]:
    """What a summary says beside the bounds, as pairs of a label and a text."""
    game, ratio = solution.game, solution.defense_ratio
    vertices = counted(len(game.vertices), "vertex", "vertices")
    edges = counted(game.graph.number_of_edges(), "edge")
    attackers = counted(game.attackers, "attacker")
    return [
        ("Game", f"{vertices}, {edges}, λ = {game.lam}, {attackers}"),
        ("Method", printable(solution.method)),
        ("Defense ratio", with_decimal(ratio) if isinstance(ratio, Fraction) else "infinite"),
        ("Expected caught", with_decimal(solution.expected_caught)),
    ]


def html_table(solution: Solution) -> str:
    """The summary that a notebook shows."""
    defense = (
        (p, in_graph_order(solution.game, subgraph)) for subgraph, p in solution.defense.items()
    )
    rows = [
        _html_heading(bounds(solution.lower, solution.upper)),
        *(_html_row(label, text) for label, text in facts(solution)),
        _html_heading(f"Likeliest of {counted(len(solution.defense), 'subgraph')}"),
        *_html_moves(defense),
        _html_heading(f"Likeliest of {len(solution.attack):,} attacked vertices"),
        *_html_moves(most_attacked(solution)),
    ]
    # The classes keep MathJax from reading a name between dollar signs as a formula.
    return '<table class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(rows) + "\n</table>"


def _html_moves(moves: Iterable[tuple[Fraction, list[Vertex]]]) -> list[str]:
    return [_html_row(brief(p), listing(group)) for p, group in islice(moves, _NOTEBOOK_ROWS)]


def _html_heading(text: str) -> str:
    return f'<tr><th colspan="2" style="text-align: left">{html.escape(text)}</th></tr>'


def _html_row(label: str, text: str) -> str:
    label, text = html.escape(label), html.escape(text)
    return f'<tr><td>{label}</td><td style="text-align: left">{text}</td></tr>'


def _is_readable(value: Fraction) -> bool:
    return max(value.numerator, value.denominator) < _READABLE
