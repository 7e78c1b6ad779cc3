"""The option ``--at-least``: how often chosen vertices must be scanned."""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
from typer import Option

from csd_adapters.cli.options import parse_share
from csd_adapters.cli.table_options import TABLE_HELP, TableOrAttribute, parse_pairs
from csd_games import InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.io.tables.values import Quantity
from csd_games.support.text import listing

__all__ = ["Requiring"]

_HEADING = re.compile(r"(atleast|least|min|minimum)(coverage|share)?")
_ADVICE = "Write 25% as 25%, 0.25 or 1/4."


def _option(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Minimum coverage")


@dataclass(frozen=True, kw_only=True)
class Requiring(TableOrAttribute):
    """Pairs, which override one table, attribute or share for all vertices."""

    NAME = "at_least"
    OTHER_FORMS = "of the form NAME=SHARE, nor a file,"

    at_least: Annotated[
        list[str] | None,
        _option(
            "Scan a vertex at least so often, as in depot=25%. May be repeated. Or a table, an "
            "attribute, or one share for all.",
            "NAME=SHARE|FILE",
        ),
    ] = None
    at_least_column: Annotated[str | None, _option(*TABLE_HELP["column"])] = None
    at_least_vertex_column: Annotated[str | None, _option(*TABLE_HELP["vertex_column"])] = None
    at_least_decimal: Annotated[str | None, _option(*TABLE_HELP["decimal"])] = None
    at_least_sheet: Annotated[str | None, _option(*TABLE_HELP["sheet"])] = None
    at_least_encoding: Annotated[str | None, _option(*TABLE_HELP["encoding"])] = None

    @property
    def given(self) -> str | None:
        """The one text that holds no pairs."""
        others = [text for text in self.at_least or () if not _is_pairs(text)]
        if others[1:]:
            raise InvalidValueError(
                f"--at-least has both {others[0]!r} and {others[1]!r}. Give one table, or pairs "
                "such as depot=25%."
            )
        return others[0] if others else None

    def of(self, graph: nx.Graph) -> dict[Vertex, Any] | None:
        """The ``minimums`` of a plan on this graph, or None if the option is not given."""
        if not self.at_least:
            return None
        pairs = parse_pairs("--at-least", list(filter(_is_pairs, self.at_least)), graph)
        minimums = self._for_many(graph) | pairs
        if wrong := [vertex for vertex, share in minimums.items() if not 0 <= share <= 1]:
            raise InvalidValueError(
                f"--at-least is not from 0 to 1 at {listing(wrong, 5)}. {_ADVICE}"
            )
        return minimums

    def _for_many(self, graph: nx.Graph) -> dict[Vertex, Any]:
        if self.given is None:
            return {}
        if not self.is_table and (share := parse_share(self.given)) is not None:
            return dict.fromkeys(graph, share)
        if name := self.attribute(graph):
            return dict(nx.get_node_attributes(graph, name))
        wanted = Quantity(
            "minimum",
            "minimums",
            self.at_least_column,
            heading=_HEADING,
            fault=_fault,
            if_missing="Write 0 where there is none.",
            is_optional=True,
        )
        return self.numbers(graph, wanted)[0]


def _is_pairs(text: str) -> bool:
    return "=" in text and not Path(text[:255]).is_file()


def _fault(share: Fraction) -> str | None:
    return None if 0 <= share <= 1 else "is not from 0 to 1: {}. " + _ADVICE
