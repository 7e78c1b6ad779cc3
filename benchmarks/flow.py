"""Race the library against column generation priced by a flow MIP, which also lists nothing."""

import math
from functools import partial
from itertools import islice
from statistics import geometric_mean
from typing import Any

import networkx as nx
import numpy as np

from benchmarks import contenders
from benchmarks.games import known_games, read_network
from benchmarks.isolation import measure

CAP = 120
MOST_VERTICES = 200
QUICK = {("karate", 5), ("Geant2012", 5)}
_VIOLATION = 1e-6


def by_flow(graph: nx.Graph, lam: int) -> float:
    """A warm LP, which starts with a set around each vertex and takes all that the MIP meets.

    The MIP stops at its first violated set, and the loop stops as soon as it reaches λ/n.
    """
    n, master, pricer = len(graph), contenders.empty_lp(len(graph)), _flow_model(graph, lam)
    master.setOptionValue("simplex_strategy", 4)
    new = [list(islice(nx.bfs_tree(graph, root), lam)) for root in graph]
    while new:
        contenders.add_and_solve(master, np.array(new))
        if master.getObjectiveValue() < n / lam + _VIOLATION:
            break
        prices = np.array(master.getSolution().row_dual)
        pricer.changeColsCost(n, np.arange(n), -prices)
        pricer.clearSolver()
        pricer.run()
        met = [*pricer.getSavedMipSolutions(), pricer.getSolution()]
        sets = {tuple(np.flatnonzero(np.array(each.col_value[:n]) > 0.5)) for each in met}
        new = [s for s in sets if len(s) == lam and prices[list(s)].sum() > 1 + _VIOLATION]
    return 1 / master.getObjectiveValue()


def _flow_model(graph: nx.Graph, lam: int) -> Any:
    """One chosen vertex is the root, and sends a unit of flow to each of the others."""
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_improving_solution_save", True)
    model.setOptionValue("objective_target", -1 - 10 * _VIOLATION)
    model.setOptionValue("objective_bound", -1 - _VIOLATION)
    chosen, root = ([model.addBinary() for _ in range(len(graph))] for _ in range(2))
    flow = {arc: model.addVariable(0, lam - 1) for arc in graph.to_directed().edges}
    model.addConstr(sum(chosen) == lam)
    model.addConstr(sum(root) == 1)
    for vertex in graph:
        entering = sum(flow[other, vertex] for other in graph[vertex])
        leaving = sum(flow[vertex, other] for other in graph[vertex])
        model.addConstr(entering + lam * root[vertex] - leaving == chosen[vertex])
        model.addConstr(entering <= (lam - 1) * (chosen[vertex] - root[vertex]))
    return model


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Network | n | λ | csd-games | Flow MIP |\n| --- | ---: | ---: | ---: | ---: |")
    ratios, hopeless, status = [], set(), 0
    for game in known_games():
        name, lam = game.network, game.lam
        if (
            game.vertices > MOST_VERTICES
            or name in hopeless
            or (quick and (name, lam) not in QUICK)
        ):
            continue
        graph = read_network(name)
        ours = measure(partial(contenders.ours, graph, lam), contenders.warm_up_ours, CAP)
        theirs = measure(partial(by_flow, graph, lam), partial(by_flow, nx.path_graph(5), 2), CAP)
        agrees = theirs.failure or math.isclose(theirs.value, ours.value[0], rel_tol=1e-4)
        print(
            f"| {name} | {len(graph)} | {lam} | {ours} | {theirs if agrees else 'WRONG'} |",
            flush=True,
        )
        status |= not agrees
        if theirs.failure:
            hopeless.add(name)
        elif theirs.seconds >= 1:
            ratios.append(theirs.seconds / ours.seconds)
    if ratios:
        print(
            f"\nWhere the MIP takes 1 to {CAP} s ({len(ratios)} games): "
            f"{geometric_mean(ratios):.0f}× as fast in the geometric mean, "
            f"from {min(ratios):.0f}× to {max(ratios):.0f}×."
        )
    return status
