"""A table for a paper."""

import math
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from csd_adapters.exports.tables import Subject, table_of
from csd_adapters.kinds import AnyGame, AnySolution
from csd_adapters.names import vertex_name
from csd_games import InvalidTypeError
from csd_games.support.arguments import check_integer
from csd_games.support.text import in_full, printable

__all__ = ["to_latex"]

_MAX_CELLS = 10_000  # Already many pages.
_ROWS_ON_A_PAGE = 35  # Of the class article at 12 points.

_SYMBOLS = {"λ": r"$\lambda$", "p*": "$p^*$", "n": "$n$"}
# A guarantee or a bound must stay true. Other numbers go to the nearest.
_ROUNDINGS: dict[str, Callable[[Fraction], int]] = {
    "p*": math.floor,
    "lower": math.floor,
    "upper": math.ceil,
    "loss": math.ceil,
}
_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
    }
)
# LaTeX would take a leading [ or * for an argument of the \\ before it, and join -- into a dash.
_NEEDS_A_BREAK = re.compile(r"^(?=\s*[\[*])|(?<=-)(?=-)|(?<=')(?=')")
_NOT_IN_T1 = re.compile(r"[^\0-žȘ-ț–—‘’“”„]|[ĦħĸĿŀŉŦŧ]")


def to_latex(
    subject: Subject,
    *,
    digits: int | None = None,
    top: int | None = None,
    longtable: bool | None = None,
    max_cells: int = _MAX_CELLS,
) -> str:
    r"""The table of :func:`to_frame` for LaTeX. It needs no pandas.

    ``digits`` gives decimals with so many places in place of fractions. p* and its lower bound are
    rounded down, and a loss and an upper bound up. ``top`` keeps only so many rows: of a solution
    the most attacked vertices, and among equals the most scanned. A cell of a ``SecurityGame``
    holds the defender's payoff and then the attacker's.

    Over 35 rows make a ``longtable``, which breaks across pages, unless ``longtable`` says
    otherwise. Names are escaped, and accents are joined to their letters (Unicode's NFC). If the
    table needs a package, a comment above it names it.

    >>> from csd_games import DefenseGame, solve
    >>> solution = solve(DefenseGame(nx.path_graph(["R&D", "hub", "Łódź"]), lam=2))
    >>> print(to_latex(solution, digits=2, top=2))
    % Needs \usepackage[T1]{fontenc}
    \begin{tabular}{lrr}
    \hline
    vertex & coverage & attack \\
    \hline
    R\&D & 0.50 & 0.50 \\
    Łódź & 0.50 & 0.50 \\
    \multicolumn{3}{l}{and 1 more} \\
    \hline
    \end{tabular}
    """
    digits = None if digits is None else check_integer("digits", digits, least=0)
    top = None if top is None else check_integer("top", top, least=1)
    if not isinstance(longtable, bool | None):
        raise InvalidTypeError(f"longtable={longtable!r}. Use True, False or None.")
    table = table_of(subject, max_cells)
    rows = list(zip(table.labels, table.rows, strict=True))
    if top is not None and isinstance(subject, AnySolution):
        rows.sort(key=lambda row: (subject.attack.get(row[0], 0), row[1][0]), reverse=True)
    # A game's headings are the user's vertices, which may be called anything.
    own = [""] * len(table.headings) if isinstance(subject, AnyGame) else table.headings
    header = [_SYMBOLS.get(table.corner, table.corner)]
    header += [_SYMBOLS.get(o) or _escaped(h) for o, h in zip(own, table.headings, strict=True)]
    body = [
        [_escaped(label), *(_cell(x, digits, o) for x, o in zip(cells, own, strict=True))]
        for label, cells in rows[:top]
    ]
    if left_out := len(rows) - len(body):
        body.append([rf"\multicolumn{{{len(header)}}}{{l}}{{and {left_out:,} more}}"])
    return _typeset(header, body, len(body) > _ROWS_ON_A_PAGE if longtable is None else longtable)


def _typeset(header: list[str], body: list[list[str]], is_long: bool) -> str:
    kind = "longtable" if is_long else "tabular"
    head, *rows = (" & ".join(cells) + r" \\" for cells in [header, *body])
    rest = [r"\endhead", r"\hline", r"\endfoot", *rows] if is_long else [*rows, r"\hline"]
    begin = rf"\begin{{{kind}}}{{l{'r' * (len(header) - 1)}}}"
    text = "\n".join([begin, r"\hline", head, r"\hline", *rest, rf"\end{{{kind}}}"])
    needs = [r"\usepackage{longtable}"] * is_long
    if _NOT_IN_T1.search(text):
        needs.append(r"LuaLaTeX or XeLaTeX, \usepackage{fontspec} and a font with these letters")
    elif not text.isascii():
        needs.append(r"\usepackage[T1]{fontenc}")
    return "".join(f"% Needs {need}\n" for need in needs) + text


def _cell(cell: object, digits: int | None, column: str) -> str:
    if isinstance(cell, np.ndarray):
        return ", ".join(_cell(payoff, digits, column) for payoff in cell)
    if column == "target" or not isinstance(cell, Fraction):
        return "" if cell is None else _escaped(cell)
    if digits is None:
        return in_full(cell).replace("-", "$-$")
    units = _ROUNDINGS.get(column, round)(cell * 10**digits)
    if cell > 0 and not units:  # A vertex that is seldom scanned is not one that never is.
        return f"$<${_decimal(1, digits)}"
    return _decimal(units, digits)


def _decimal(units: int, digits: int) -> str:
    figures = in_full(Fraction(abs(units))).zfill(digits + 1)
    return "$-$" * (units < 0) + (f"{figures[:-digits]}.{figures[-digits:]}" if digits else figures)


def _escaped(name: object) -> str:
    text = printable(unicodedata.normalize("NFC", vertex_name(name)))
    return _NEEDS_A_BREAK.sub("{}", text.translate(_ESCAPES))
