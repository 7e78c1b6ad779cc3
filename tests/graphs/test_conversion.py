from fractions import Fraction
from io import BytesIO

import networkx as nx
import numpy as np
import pytest

from csd_games import CSDError, DefenseGame
from csd_games.io import read_scans, read_values
from csd_games.planning import fewest_teams, p_star_curve, smallest_lam
from csd_games.theory import is_defense_optimal, tree_partition

EDGES = [("a", "b"), ("b", "c"), ("c", "d")]


@pytest.mark.parametrize("kind", [list, iter, lambda edges: nx.Graph(edges).edges])
def test_a_list_of_edges_is_a_graph_wherever_one_is_taken(kind):
    assert list(DefenseGame(kind(EDGES), 2).graph.edges) == EDGES
    assert p_star_curve(kind(EDGES), [1, 2])[2].p_star == Fraction(1, 2)
    assert smallest_lam(kind(EDGES), 1) == 4
    assert fewest_teams(kind(EDGES), 2, 1) == 2
    assert is_defense_optimal(kind(EDGES), 2)
    assert len(tree_partition(kind(EDGES), 2)) == 2


def test_igraph_keeps_names_attributes_and_lone_vertices():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph(3, [(0, 1)], vertex_attrs={"load": [1, 2, 4]})
    assert DefenseGame(graph, 2, values="load").values == {0: 1, 1: 2, 2: 4}
    graph.vs["name"] = list("xyz")
    assert list(DefenseGame(graph, 2).graph.edges) == [("x", "y")]
    graph.vs["name"] = list("xxz")
    with pytest.raises(ValueError, match="missing or repeated"):
        DefenseGame(graph, 2)
    with pytest.raises(ValueError, match="directed"):
        DefenseGame(igraph.Graph([(0, 1)], directed=True), 2)


def test_rustworkx_keeps_indices_after_a_removal():
    rustworkx = pytest.importorskip("rustworkx")
    graph = rustworkx.PyGraph()
    graph.add_nodes_from([{"load": load} for load in (1, 2, 3, 4)])
    graph.add_edges_from_no_data([(0, 1), (2, 3)])
    graph.remove_node(1)
    game = DefenseGame(graph, 2, values="load")
    assert (game.values, list(game.graph.edges)) == ({0: 1, 2: 3, 3: 4}, [(2, 3)])
    with pytest.raises(ValueError, match="directed"):
        DefenseGame(rustworkx.generators.directed_path_graph(3), 2)


def test_an_igraph_made_from_networkx_keeps_the_names_it_had_there():
    graph = pytest.importorskip("igraph").Graph.from_networkx(nx.Graph([(2, 0), (0, 1)]))
    assert list(DefenseGame(graph, 2).graph.edges) == [(2, 0), (0, 1)]


def test_tables_are_read_for_an_igraph():
    graph = pytest.importorskip("igraph").Graph.TupleList(EDGES[:2])
    assert read_values(BytesIO(b"c,5\na,1\nb,2\n"), graph) == {"a": 1, "b": 2, "c": 5}
    assert read_scans(BytesIO(b"a,b\nc\n"), graph) == [{"a", "b"}, {"c"}]


@pytest.mark.parametrize("library", ["networkx", "igraph", "rustworkx", "rustworkx with a gap"])
def test_the_advice_for_a_directed_graph_keeps_its_vertices_and_edges(library):
    module, vertices = pytest.importorskip(library.split()[0]), [0, 1, 2, 3]
    if library == "networkx":
        graph = nx.compose(nx.empty_graph(4, nx.DiGraph), nx.DiGraph([(2, 3)]))
    elif library == "igraph":
        graph = module.Graph(4, [(2, 3)], directed=True)
    else:
        graph = module.PyDiGraph()
        graph.extend_from_edge_list([(2, 3)])
    if library.endswith("gap"):
        graph.remove_node(vertices.pop(1))
    with pytest.raises(ValueError, match="directed") as error:
        DefenseGame(graph, 2)
    line = str(error.value).split("Pass ")[1].removesuffix(".")
    game = DefenseGame(eval(line, {"networkx": nx, "graph": graph}), 2)
    assert (list(game.vertices), list(game.graph.edges)) == (vertices, [(2, 3)])


def test_the_line_for_a_data_frame_works():
    table = pytest.importorskip("pandas").DataFrame(EDGES, columns=["from", "to"])
    with pytest.raises(TypeError) as error:
        DefenseGame(table, 2)
    line = str(error.value).split("use ")[1].split(". If")[0]
    assert list(eval(line, {"networkx": nx, "table": table}).edges) == EDGES


@pytest.mark.parametrize(
    ("thing", "advice"),
    [
        (np.eye(2), "from_numpy_array"),
        (nx.to_scipy_sparse_array(nx.path_graph(2)), "from_scipy_sparse_array"),
        ({"a": ["b"]}, r"networkx.Graph\(mapping\)"),
        (["ab", "bc"], "holds 'ab', which is not a pair"),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "not a pair"),
        ([], "empty"),
        (DefenseGame(EDGES, 2, teams=2), "game.graph"),
    ],
)
def test_what_is_no_graph_gets_the_way_to_make_one(thing, advice):
    with pytest.raises(CSDError, match=advice):
        is_defense_optimal(thing, 1)
