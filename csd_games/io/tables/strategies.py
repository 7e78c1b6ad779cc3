"""Read a defense or an attack from a table, as people and the command line write them."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from csd_games.errors import InvalidValueError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.document import Document, shown
from csd_games.io.options import checked_options
from csd_games.io.tables.cells import Row
from csd_games.io.tables.headings import COUNT, PROBABILITY, ROUND, TEAM, is_headed
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import holds_quantities, read_column
from csd_games.io.tables.roles import Role, read_heading
from csd_games.io.tables.scans.choice import Stated, checked_scans, choose, described
from csd_games.io.tables.scans.table import LAYOUTS, Reading, Rules, ScanTable
from csd_games.io.tables.sources import read_table
from csd_games.io.unpacking import Source
from csd_games.model.distributions import Move, normalised
from csd_games.model.game import Game
from csd_games.model.rounding import read_rounded
from csd_games.model.strategies import checked_subgraph
from csd_games.support.numerals import read_number
from csd_games.support.text import counted

__all__ = ["read_attack", "read_defense"]

SIMPLE = 10**7  # No two fractions with smaller denominators round to the same float.


def read_defense(
    source: Source, game: Game, column: str | None = None, **options: Any
) -> dict[Subgraph, Fraction]:
    """The defense in a table of scans. Without probabilities, repeats count.

    With several teams, the scans of one round are one move. ``column`` has the probabilities or
    the counts. The other options are ``decimal`` and those of :func:`read_scans`.

    >>> from io import BytesIO
    >>> from csd_games import DefenseGame
    >>> game = DefenseGame(nx.path_graph("abc"), lam=2)
    >>> defense = read_defense(BytesIO(b"day;from;to\\nMon;a;b\\nTue;c;b\\nWed;a;b\\n"), game)
    >>> print(*defense.values())
    2/3 1/3
    """

    def fault(scan: list[Vertex]) -> str | None:
        try:
            game.moves.scans.check([frozenset(scan)])
        except InvalidValueError as error:
            return str(error)
        return None

    def read(document: Document) -> dict[Subgraph, Fraction]:
        rules = Rules(game.lam, game.allowed is None, fault, is_routine=True)
        return _strategy(ScanTable(document, game.graph, rules), stated, column, game.teams, move)

    def move(scans: list[list[Vertex]]) -> Subgraph:
        return checked_subgraph(game, scans if game.teams > 1 else scans[0])

    stated = Stated(*(options.pop(name, None) for name in Stated._fields))
    stated.check(checked := checked_options(prefix="defense-", **options))
    return read_table(source, checked, read)


def read_attack(
    source: Source, game: Game, column: str | None = None, **options: Any
) -> dict[Vertex, Fraction]:
    """The attack in a table with a row for each vertex. Without probabilities it is uniform."""

    def read(document: Document) -> dict[Vertex, Fraction]:
        table = ScanTable(document, game.graph, Rules(1, is_exact=True, is_routine=True))
        return _strategy(table, stated, column, 1, lambda scans: scans[0][0])

    stated = Stated("rows", options.pop("vertex_column", None))
    return read_table(source, checked_options(prefix="attack-", **options), read)


def _strategy(
    table: ScanTable,
    stated: Stated,
    chosen: str | None,
    teams: int,
    move_of: Callable[[list[list[Vertex]]], Move],
) -> dict[Move, Fraction]:
    def headed_weights(layout: Layout) -> list[int]:
        if chosen is not None:
            return [layout.column(chosen, "column")]
        return layout.headed(PROBABILITY) or layout.headed(COUNT)

    reading = choose(table, stated, headed_weights)
    layout, document = reading.layout, table.document
    summary, used = described(reading)
    weights = [c for c in headed_weights(layout) if c not in used] or _figure_columns(reading, used)
    if len(weights) > 1:
        raise document.error(
            "It is not clear which column holds the probabilities or the counts. "
            f"Use {layout.choices('column', weights)}."
        )
    if weights:
        layout.check_no_number_is_cut()
    if (weights or teams > 1) and reading.kind not in ("rows", "long", "blocks", "matrix"):
        raise document.error(
            f"With {LAYOUTS[reading.kind]}, a table cannot give rounds, probabilities or counts. "
            "Give each scan a row."
        )
    vertices = checked_scans(reading)
    labels = layout.headed(ROUND) if teams > 1 or layout.headed(TEAM) else []
    rounds = _rounds(reading, labels, weights, teams)
    if (role := document.options.prefix.rstrip("-")) == "attack":
        count = counted(len(set(reading.sets)), "vertex", "vertices")
        summary = f"An attack on {count}, from {layout.named(reading.columns)}."
    summary += f" {counted(len(rounds), 'round')}, from {layout.named(labels)}." if labels else ""
    summary += f" Probabilities or counts from {layout.named(weights)}." if weights else ""
    layout.tell(summary, {*used, *labels, *weights}, reading.reasons)
    moves = [move_of([vertices[place] for place in places]) for places in rounds]
    if not weights:
        return normalised(Counter(moves))
    rows = [reading.scans[places[0]].rows[0] for places in rounds]
    numbers = _weights(layout, rows, weights[0], chosen is not None)
    try:
        pairs = list(zip(moves, numbers, strict=True))
        return read_rounded(role, pairs, len(table.graph)).rescaled()
    except InvalidValueError as error:
        way_out = "" if chosen else f" For counts, use {layout.choices('column', weights)}."
        raise document.error(f"{document.summary} {error}{way_out}") from None


def _figure_columns(reading: Reading, used: set[int]) -> list[int]:
    """The other columns of numbers, but for those that a heading or their form explains."""
    layout, found = reading.layout, []
    for column in sorted(set(range(layout.width)) - used):
        heading = layout.heading(column)
        cells = [scan.rows[0].cell(column) for scan in reading.sample]
        title = read_heading(heading)  # Under "night" are labels, but under "nights" counts.
        is_explained = (
            (title.role not in (Role.UNKNOWN, Role.FIGURE) and not title.noun.endswith("s"))
            or (heading == "" and not column)
            or (reading.reasons.get(column) == "row numbers" and not column)
        )
        if not is_explained and 2 * sum(map(bool, cells)) > len(cells) and holds_quantities(cells):
            found.append(column)
    return found


def _rounds(reading: Reading, labels: list[int], weights: list[int], teams: int) -> list[list[int]]:
    """The places of each move's scans: those that agree in the labels, such as a week and a day."""
    document, rounds = reading.table.document, dict[object, list[int]]()
    firsts = [scan.rows[0] for scan in reading.scans]
    if teams > 1 and not (labels and all(any(map(row.cell, labels)) for row in firsts)):
        raise document.error(
            f"With {teams} teams, give each team's scan a row, and all rows of a move the same "
            "name in a column that is headed 'round'."
        )
    for place, row in enumerate(firsts):
        rounds.setdefault(tuple(map(row.cell, labels)) or place, []).append(place)
    for places in rounds.values():
        first, *others = (row for place in places for row in reading.scans[place].rows)
        if len(places) != teams:
            raise document.error(
                f"This round has {counted(len(places), 'scan' if reading.keys else 'row')}, but "
                f"the game has {counted(teams, 'team')}. Give each team one, or set teams "
                "(--teams).",
                first.line,
            )
        if any(row.cell(c) not in ("", first.cell(c)) for row in others for c in weights):
            raise document.error("The rows of this round differ in probability.", first.line)
    return list(rounds.values())


def _weights(layout: Layout, rows: list[Row], column: int, is_chosen: bool) -> Sequence[object]:
    """A decimal keeps its places, since they say how far it may have been rounded."""
    heading, numbers = layout.heading(column) or "", list[Fraction | Decimal]()
    in_percent = "%" in heading or "percent" in heading.casefold()
    are_counts = is_headed(heading, COUNT)
    found = read_column(layout.table, rows, column, heading)
    for row, number in zip(rows, found, strict=True):
        if number is not None and in_percent and "%" not in row.cell(column):
            number = read_number(f"{number}%")
        if number is None or not -1e-6 <= number < 10**100:
            raise layout.document.error(
                f"{shown(row.cell(column))} is no probability or count. "
                "Use a form such as 0.25, 1/4, 25% or 3.",
                row.line,
            )
        numbers.append(number)
    exact = [Fraction(number) for number in numbers]
    are_counts |= is_chosen and all(number.denominator == 1 for number in exact)
    if are_counts and (total := sum(exact)):
        return [number / total for number in exact]
    # A spreadsheet has 0.3333333333333333 for 1/3.
    simple = [number.limit_denominator(SIMPLE) for number in exact]
    is_same = all(float(s) == float(number) for s, number in zip(simple, numbers, strict=True))
    return simple if is_same and sum(simple) == 1 else numbers
