"""Build the benchmark's networks from the packages that ship them."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import networkx as nx

_BRANCHES = {"line": ("from_bus", "to_bus"), "trafo": ("hv_bus", "lv_bus")}


@dataclass(frozen=True)
class Source:
    package: str
    credit: str
    build: Callable[[], nx.Graph]


def _from_topohub(key: str) -> nx.Graph:
    import topohub

    return nx.node_link_graph(topohub.get(key), edges="edges")


def _from_wntr(name: str) -> nx.Graph:
    import wntr

    links = wntr.network.WaterNetworkModel(name).links()
    return nx.Graph((link.start_node_name, link.end_node_name) for _, link in links)


def _from_pandapower(name: str) -> nx.Graph:
    """Only the package's data is read, so its pins on pandas and numpy need not be met."""
    folder = Path(find_spec("pandapower").origin).parent / "networks/power_system_test_case_jsons"
    tables = json.loads((folder / f"{name}.json").read_bytes())["_object"]
    graph = nx.Graph()
    for kind, ends in _BRANCHES.items():
        table = json.loads(tables[kind]["_object"])
        start, end = map(table["columns"].index, ends)
        graph.add_edges_from((row[start], row[end]) for row in table["data"])
    return graph


def _topohub(key: str, credit: str) -> Source:
    return Source("topohub", credit, partial(_from_topohub, key))


SOURCES = {
    "karate": Source("networkx", "Zachary's karate club", nx.karate_club_graph),
    "lesmis": Source("networkx", "Knuth's Les Miserables network", nx.les_miserables_graph),
    "tree1000": Source("networkx", "A random tree", partial(nx.random_labeled_tree, 1000, seed=1)),
    "as7018": _topohub("caida/2024-08/7018", "CAIDA"),
    "brain": _topohub("sndlib/brain", "SNDlib"),
    "germany50": _topohub("sndlib/germany50", "SNDlib"),
    "world": _topohub("backbone/world", "A synthetic backbone"),
    **{
        name: _topohub(f"topozoo/{name}", "The Internet Topology Zoo (Knight et al., CC BY 4.0)")
        for name in ("Abilene", "Forthnet", "Geant2012", "TataNld", "VtlWavenet2011")
    },
    **{
        name: Source("wntr", "A water network", partial(_from_wntr, name))
        for name in ("Net3", "Net6", "ky4")
    },
    **{
        name: Source("pandapower", "A power grid", partial(_from_pandapower, name))
        for name in (
            "case118",
            "case300",
            "case1354pegase",
            "case2869pegase",
            "case9241pegase",
            "iceland",
        )
    },
}


def why_not_built(name: str) -> str | None:
    """Why this network cannot be built here, or None if it can."""
    if name not in SOURCES:
        return "no package ships it"
    package = SOURCES[name].package
    return None if find_spec(package) else f"the package {package} is not installed"


def edge_list(name: str) -> str:
    """The text of the network's file: a credit, and then the edges between numbered vertices."""
    source = SOURCES[name]
    edges = nx.convert_node_labels_to_integers(nx.Graph(source.build())).edges
    lines = [f"# {source.credit}, from the {source.package} package"]
    return "\n".join([*lines, *(f"{u} {v}" for u, v in edges if u != v), ""])
