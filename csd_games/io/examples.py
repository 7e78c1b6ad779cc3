"""Real networks that ship with the package. ``data/README.md`` credits their sources."""

import json
from importlib.resources import files

import networkx as nx

from csd_games.errors import InvalidValueError

__all__ = ["EXAMPLE_NETWORKS", "example_network"]

EXAMPLE_NETWORKS = ("abilene", "forthnet", "germany50")


def example_network(name: str) -> nx.Graph:
    """The backbone ``abilene``, ``forthnet`` or ``germany50``.

    The vertices are place names, and their attribute ``pos`` is (longitude, latitude). In
    ``germany50`` they also have ``traffic``, the demand that starts or ends there.

    >>> len(example_network("abilene"))
    11
    """
    if name not in EXAMPLE_NETWORKS:
        raise InvalidValueError(
            f"There is no example network {name!r}. Use one of: {', '.join(EXAMPLE_NETWORKS)}."
        )
    text = (files("csd_games") / "data" / f"{name}.json").read_text(encoding="utf-8")
    return nx.node_link_graph(json.loads(text), multigraph=False, edges="edges")
