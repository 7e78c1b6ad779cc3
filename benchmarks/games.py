"""The benchmark's games.

Their networks and known values are read from ``../shared``. Without that folder no value is
known, and the networks are built from the packages that ship them, into ``build/networks``.
"""

import csv
import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx

from benchmarks.networks import edge_list, why_not_built

NETWORKS = Path(__file__).resolve().parents[2] / "shared" / "networks"
BUILT = Path(__file__).resolve().parents[1] / "build" / "networks"

LAMS = {
    "Abilene": (2, 3, 5, 8),
    "karate": (3, 4, 5, 10),
    "Geant2012": (3, 5, 10, 20),
    "germany50": (7, 10, 20),
    "Forthnet": (3, 5, 8, 10, 20, 30),
    "lesmis": (3, 5, 10),
    "VtlWavenet2011": (10, 30),
    "Net3": (5, 10, 20),
    "case118": (3, 8, 20),
    "TataNld": (3, 10, 20, 40, 70),
    "brain": (10, 20),
    "iceland": (5, 10, 15, 20),
    "Cogentco": (5, 10, 20),
    "case300": (5, 8, 10, 15, 20),
    "as7018": (3, 5, 10, 30),
    "Kdl": (5, 10, 20),
    "ky4": (5, 10, 15, 30),
    "tree1000": (10, 25),
    "case1354pegase": (5, 10, 15),
    "case2869pegase": (5, 8),
    "Net6": (5, 10),
    "world": (5, 8),
    "case9241pegase": (5,),
}


@dataclass(frozen=True)
class KnownGame:
    network: str
    vertices: int
    lam: int
    p_star: Fraction | None = None
    reached: float = 0
    """A float lower bound on p*, to seven decimals."""


def known_games() -> list[KnownGame]:
    if not NETWORKS.is_dir():
        sizes = {name: len(read_network(name)) for name in filter(is_available, LAMS)}
        return [KnownGame(name, n, lam) for name, n in sizes.items() for lam in LAMS[name]]
    with (NETWORKS / "values.tsv").open(encoding="utf-8") as table:
        return [
            KnownGame(
                row["network"],
                int(row["vertices"]),
                int(row["lam"]),
                Fraction(row["p_star"]) if row["p_star"] else None,
                float(row["reached"]),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


@cache
def is_available(name: str) -> bool:
    """Whether the network can be read. If not, say once that it is skipped, and why."""
    if NETWORKS.is_dir() or (reason := why_not_built(name)) is None:
        return True
    print(f"Skipping {name}: ../shared is absent, and {reason}.", file=sys.stderr)
    return False


@cache
def network_file(name: str) -> Path:
    """The network's edge list."""
    if NETWORKS.is_dir():
        return NETWORKS / f"{name}.edges"
    if reason := why_not_built(name):
        sys.exit(f"This part needs {name}, but ../shared is absent, and {reason}.")
    path = BUILT / f"{name}.edges"
    BUILT.mkdir(parents=True, exist_ok=True)
    path.write_text(edge_list(name), encoding="utf-8")
    return path


def read_network(name: str) -> nx.Graph:
    """The network, with its vertices numbered from 0."""
    return nx.convert_node_labels_to_integers(nx.read_edgelist(network_file(name)))
