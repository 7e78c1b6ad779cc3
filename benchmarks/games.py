"""The real networks in ``../shared``, and their known values."""

import csv
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import networkx as nx

NETWORKS = Path(__file__).resolve().parents[2] / "shared" / "networks"


@dataclass(frozen=True)
class KnownGame:
    network: str
    vertices: int
    lam: int
    tier: str
    p_star: Fraction | None
    reached: float
    """A float lower bound on p*, to seven decimals."""


def known_games() -> list[KnownGame]:
    if not NETWORKS.is_dir():
        sys.exit("The networks are read from ../shared/networks, which is absent.")
    with (NETWORKS / "values.tsv").open(encoding="utf-8") as table:
        return [
            KnownGame(
                row["network"],
                int(row["vertices"]),
                int(row["lam"]),
                row["tier"],
                Fraction(row["p_star"]) if row["p_star"] else None,
                float(row["reached"]),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def read_network(name: str) -> nx.Graph:
    """The network, with its vertices numbered from 0."""
    return nx.convert_node_labels_to_integers(nx.read_edgelist(NETWORKS / f"{name}.edges"))
