"""The game that a command works on: its graph file, and the options that set its rules."""

from dataclasses import dataclass
from itertools import compress
from typing import Annotated, Any

import networkx as nx
from typer import BadParameter, Option

from csd_adapters.cli.graphs import GraphFile
from csd_adapters.cli.options import Lam, Teams
from csd_adapters.cli.stakes import Detecting, Paying, Valuing
from csd_adapters.cli.table_options import TableOption
from csd_games import DefenseGame, InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.io.tables.scans.allowed import read_ordered_scans
from csd_games.io.tables.scans.choice import Stated
from csd_games.io.tables.scans.table import LAYOUTS
from csd_games.security import SecurityGame

__all__ = ["Allowing", "AnyGameFile", "GameFile", "Setting", "check_one_from_stdin"]


class _MissingLam(BadParameter):
    """A usage error, as for any required option."""

    def format_message(self) -> str:
        return "Missing option '--lam' / '-l'. Give λ, or list the scans with --allowed."


def _allowing(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Allowed scans")


@dataclass(frozen=True, kw_only=True)
class Allowing(TableOption):
    """Where the list of the only scans comes from, if the game has one."""

    NAME = "allowed"

    allowed: Annotated[
        str | None,
        _allowing("A table or JSON list of the only scans. --lam defaults to the largest.", "FILE"),
    ] = None
    allowed_layout: Annotated[
        str | None, _allowing(f"That table's layout: {', '.join(LAYOUTS)}.", "LAYOUT")
    ] = None
    allowed_vertex_column: Annotated[
        str | None, _allowing("Its columns of vertices, as in stop or from,to or 2-5.", "COLUMNS")
    ] = None
    allowed_scan_column: Annotated[
        str | None, _allowing("Its columns in which the rows of one scan agree.", "COLUMNS")
    ] = None
    allowed_sheet: Annotated[
        str | None, _allowing("Its sheet in a workbook, by name or from 1.", "SHEET")
    ] = None
    allowed_encoding: Annotated[
        str | None, _allowing("Its text encoding, such as cp1251.", "NAME")
    ] = None

    def check_lam(self, lam: object) -> None:
        """Raise if neither --lam nor a list says what a scan is."""
        if lam is None and self.allowed is None:
            raise _MissingLam("")

    def of(self, graph: nx.Graph, lam: int | None = None) -> list[tuple[Vertex, ...]] | None:
        """What ``DefenseGame`` takes as ``allowed`` for this graph, with the stops in order."""
        if self.allowed is None:
            return None
        stated = Stated(self.allowed_layout, self.allowed_vertex_column, self.allowed_scan_column)
        options = {"sheet": self.allowed_sheet, "encoding": self.allowed_encoding}
        return read_ordered_scans(self.source(), graph, lam, stated, **options)


@dataclass(frozen=True, kw_only=True)
class Setting:
    """All of a game that comes from files: the graph, its values, detection and scans."""

    graph: GraphFile
    valuing: Valuing
    detecting: Detecting
    allowing: Allowing

    def __post_init__(self) -> None:
        check_one_from_stdin(*self.sources)

    @property
    def sources(self) -> list[str | None]:
        """The files that the game may be read from."""
        return [self.graph.file, self.valuing.file, self.detecting.file, self.allowing.file]

    @property
    def stake_flags(self) -> list[str]:
        """Those of the options for values and detection that are given."""
        given = self.valuing.values, self.valuing.value, self.detecting.detection
        return list(compress(("--values", "--value", "--detection"), given))

    def tables(self, network: nx.Graph, lam: int | None = None) -> dict[str, Any]:
        """The keywords ``values``, ``detection`` and ``allowed`` of a game on this graph."""
        stakes = {"values": self.valuing.of(network), "detection": self.detecting.of(network)}
        return stakes | {"allowed": self.allowing.of(network, lam)}


@dataclass(frozen=True, kw_only=True)
class GameFile(Setting):
    """One game."""

    lam: Lam = None
    teams: Teams = 1

    @property
    def has_scans(self) -> bool:
        """Whether the options say what a scan is, as a game needs."""
        return self.lam is not None or self.allowing.allowed is not None

    def read(self, attackers: int = 1) -> DefenseGame:
        self.allowing.check_lam(self.lam)
        return self.on(self.graph.read(), attackers)

    def on(self, network: nx.Graph, attackers: int = 1) -> DefenseGame:
        """The game, once its graph has been read."""
        tables = self.tables(network, self.lam)
        return DefenseGame(network, self.lam, attackers, teams=self.teams, **tables)


@dataclass(frozen=True, kw_only=True)
class AnyGameFile(GameFile):
    """One game, which ``--payoffs`` makes a security game."""

    paying: Paying

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.paying.given and (others := self.stake_flags):
            raise InvalidValueError(
                f"--payoffs says all that is at stake, so it and {others[0]} exclude each other."
            )

    @property
    def sources(self) -> list[str | None]:
        return [*super().sources, self.paying.file]

    def read_any(self, attackers: int = 1) -> DefenseGame | SecurityGame:
        self.allowing.check_lam(self.lam)
        return self.any_on(self.graph.read(), attackers)

    def any_on(self, network: nx.Graph, attackers: int = 1) -> DefenseGame | SecurityGame:
        if self.paying.given is None:
            return self.on(network, attackers)
        rules = self.paying.of(network)
        rules["allowed"] = self.allowing.of(network, self.lam)
        return SecurityGame(network, self.lam, attackers=attackers, teams=self.teams, **rules)


def check_one_from_stdin(*sources: str | None) -> None:
    """Raise if several files would share standard input."""
    if sources.count("-") > 1:
        raise InvalidValueError("Only one file can come from standard input. Name the others.")
