"""What is at stake at each vertex: the options ``--values``, ``--detection`` and ``--payoffs``."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

import networkx as nx
from typer import Option

from csd_adapters.cli.options import parse_share
from csd_adapters.cli.table_options import TABLE_HELP, TableOption, TableOrAttribute, parse_pairs
from csd_adapters.cli.terminal import note
from csd_games import InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.io import read_values
from csd_games.io.document import LOG
from csd_games.io.graphs.builder import CAUTION, LEFT_OUT
from csd_games.io.tables.values import NEGATIVE_ADVICE, Quantity, worth
from csd_games.model.security_game import PAYOFF_NAMES
from csd_games.support.numerals import as_written
from csd_games.support.text import brief, counted, listing

__all__ = ["Detecting", "Paying", "Valuing"]

_DETECTION = re.compile(r"p?detect(ion)?(prob(ability)?|rate|chance)?")
_NO_CHANCE = "is not from 0 to 1: {}. Write 80% as 80%, 0.8 or 4/5."
_VALUES, _CHANCES, _SECURITY = "Vertex values", "Imperfect detection", "Security games"


def _option(panel: str, help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel=panel)


def _table(panel: str, name: str) -> Any:
    return _option(panel, *TABLE_HELP[name])


@dataclass(frozen=True, kw_only=True)
class Valuing(TableOrAttribute):
    """Where the values of a game's vertices come from, if it has any."""

    NAME = "values"

    values: Annotated[
        str | None,
        _option(
            _VALUES, "A table of vertices and their worth, or a vertex attribute.", "FILE|ATTRIBUTE"
        ),
    ] = None
    value: Annotated[
        list[str] | None,
        _option(_VALUES, "Override one vertex's value. May be repeated.", "NAME=NUMBER"),
    ] = None
    values_negative: Annotated[
        str | None, _option(_VALUES, "What a negative load or demand is worth.", "zero|absolute")
    ] = None
    values_column: Annotated[str | None, _table(_VALUES, "column")] = None
    values_vertex_column: Annotated[str | None, _table(_VALUES, "vertex_column")] = None
    values_decimal: Annotated[str | None, _table(_VALUES, "decimal")] = None
    values_sheet: Annotated[str | None, _table(_VALUES, "sheet")] = None
    values_encoding: Annotated[str | None, _table(_VALUES, "encoding")] = None

    def __post_init__(self) -> None:
        worth(Fraction(0), self.values_negative)
        super().__post_init__()

    def table_options(self) -> dict[str, Any]:
        return {name: x for name, x in super().table_options().items() if name != "negative"}

    def of(self, graph: nx.Graph) -> dict[Any, Fraction] | str | None:
        """What ``DefenseGame`` takes as ``values`` for this graph."""
        changes = self._changes(graph)
        if self.values is None:
            return dict.fromkeys(graph, Fraction(1)) | changes if changes else None
        if name := self.attribute(graph):
            return self._from_attribute(graph, name, changes)
        options = {"negative": self.values_negative, "ignored": graph.graph.get(LEFT_OUT, ())}
        return read_values(self.source(), graph, **options, **self.table_options()) | changes

    def _changes(self, graph: nx.Graph) -> dict[Vertex, Fraction]:
        changes = parse_pairs("--value", self.value, graph) if self.value else {}
        if negative := [vertex for vertex, value in changes.items() if value < 0]:
            raise InvalidValueError(
                f"--value is negative at {listing(negative, 5)}. Use 0 for what is worth nothing."
            )
        if changes:
            pairs = [f"{vertex} is worth {brief(value)}" for vertex, value in changes.items()]
            LOG.info("--value: %s%s.", listing(pairs, 10), ", and all others 1" * (not self.values))
        return changes

    def _from_attribute(
        self, graph: nx.Graph, name: str, changes: dict[Vertex, Fraction]
    ) -> dict[Any, Fraction] | str:
        figures = nx.get_node_attributes(graph, name) | changes
        if caution := graph.graph.get(CAUTION.format(name)):
            note(f"Note: {caution}")
        negative = [vertex for vertex, figure in figures.items() if figure < 0]
        if negative and not self.values_negative:
            raise InvalidValueError(
                f"The {name} is negative at {counted(len(negative), 'vertex', 'vertices')}: "
                f"{listing(negative, 5)}. {NEGATIVE_ADVICE}"
            )
        if not negative and not caution and not changes:
            return name  # The game then names the attribute if some vertex lacks it.
        return {v: _worth(figure, self.values_negative) for v, figure in figures.items()}


def _worth(figure: Any, negative: str | None) -> Any:
    """What is no finite number is left for the game to refuse."""
    exact = as_written(figure)
    return figure if exact is None else worth(Fraction(exact), negative)


@dataclass(frozen=True, kw_only=True)
class Detecting(TableOrAttribute):
    """How often a scan notices an attacker who is in it."""

    NAME = "detection"
    OTHER_FORMS = "a number such as 0.8, nor a file,"

    detection: Annotated[
        str | None,
        _option(
            _CHANCES,
            "How often a scan notices an attacker in it: 0.8 or 80%, a table, or an attribute.",
            "CHANCE|FILE|ATTRIBUTE",
        ),
    ] = None
    detection_column: Annotated[str | None, _table(_CHANCES, "column")] = None
    detection_vertex_column: Annotated[str | None, _table(_CHANCES, "vertex_column")] = None
    detection_decimal: Annotated[str | None, _table(_CHANCES, "decimal")] = None
    detection_sheet: Annotated[str | None, _table(_CHANCES, "sheet")] = None
    detection_encoding: Annotated[str | None, _table(_CHANCES, "encoding")] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._chance is not None and not 0 <= self._chance <= 1:
            raise InvalidValueError(f"--detection {_NO_CHANCE.format(self.detection)}")

    @property
    def is_table(self) -> bool:
        return self._chance is None and super().is_table

    def of(self, graph: nx.Graph) -> dict[Vertex, Fraction] | Fraction | str | None:
        """What ``DefenseGame`` takes as ``detection`` for this graph."""
        if self.detection is None or self._chance is not None:
            return self._chance
        if name := self.attribute(graph):
            return name
        wanted = Quantity(
            "detection",
            "chances of detection",
            self.detection_column,
            heading=_DETECTION,
            fault=lambda chance: None if 0 <= chance <= 1 else _NO_CHANCE,
            if_missing="Write 1 where a scan misses nothing.",
        )
        return self.numbers(graph, wanted)[0]

    @property
    def _chance(self) -> Fraction | None:
        return None if self.detection is None else parse_share(self.detection)


@dataclass(frozen=True, kw_only=True)
class Paying(TableOption):
    """The table that makes the game a security game."""

    NAME = "payoffs"

    payoffs: Annotated[
        str | None,
        _option(
            _SECURITY,
            f"A row for each vertex, with the columns {', '.join(PAYOFF_NAMES)}.",
            "TABLE",
        ),
    ] = None
    payoffs_vertex_column: Annotated[str | None, _table(_SECURITY, "vertex_column")] = None
    payoffs_decimal: Annotated[str | None, _table(_SECURITY, "decimal")] = None
    payoffs_sheet: Annotated[str | None, _table(_SECURITY, "sheet")] = None
    payoffs_encoding: Annotated[str | None, _table(_SECURITY, "encoding")] = None

    def of(self, graph: nx.Graph) -> dict[str, Any]:
        """The four payoffs, as ``SecurityGame`` takes them."""
        wanted = (
            Quantity(f"{each} payoff", "payoffs", each, is_fixed=True) for each in PAYOFF_NAMES
        )
        return dict(zip(PAYOFF_NAMES, self.numbers(graph, *wanted), strict=True))
