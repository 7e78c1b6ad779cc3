import io
import pickle
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from csd_games import DefenseGame, InvalidValueError, load_solution, save_solution, solve
from csd_games.model.game import in_walking_order
from tests.oracles import connected_graphs


def test_a_scan_is_a_path_where_it_has_one_and_else_each_vertex_touches_an_earlier_one():
    for graph in connected_graphs(6):
        order = in_walking_order(DefenseGame(graph, 1), frozenset(graph))
        assert sorted(order) == sorted(graph)
        assert all(set(graph[v]) & set(order[:at]) for at, v in enumerate(order) if at)
        has_path = any(all(graph.has_edge(*e) for e in pairwise(p)) for p in permutations(graph))
        assert nx.is_path(graph, order) == has_path


def test_a_route_keeps_its_order_in_a_copy_and_in_a_file():
    game = DefenseGame(nx.path_graph("adbc"), allowed=[list("cabc"), set("abd")])
    save_solution(solve(game), stream := io.BytesIO())
    stored = load_solution(io.BytesIO(stream.getvalue())).game
    for each in game, pickle.loads(pickle.dumps(game)), game.with_values(None), stored:
        assert ["".join(in_walking_order(each, scan)) for scan in each.allowed] == ["cab", "adb"]


@pytest.mark.parametrize("dtype", [bool, int, float])
def test_an_incidence_matrix_is_not_taken_for_the_vertices_0_and_1(dtype):
    matrix = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [0, 1, 1, 0]], dtype)
    for allowed in matrix, matrix.T, matrix.tolist():
        with pytest.raises(InvalidValueError, match="incidence matrix"):
            DefenseGame(nx.path_graph(4), allowed=allowed)
    assert DefenseGame(nx.path_graph(2), allowed=[[0, 1], [1, 0]]).allowed == ({0, 1},)
