"""The refinements of the valued games: what they cost, what they gain, and a check in floats."""

from functools import partial
from statistics import fmean, geometric_mean
from typing import Any

import networkx as nx
import numpy as np

from benchmarks import contenders
from benchmarks.isolation import median_time
from benchmarks.valued import VALUED, known_rows, valued_game

MINUTE = 60
MOST_LEXIMIN_VERTICES = 300
MOST_LISTED = 700_000
SLACK = 1e-9  # By which the floats may miss a level that they have reached before.


class ListedProgram:
    """The LP over all scans, with a row for each vertex: saved value + level >= value."""

    def __init__(self, game: Any) -> None:
        graph = nx.convert_node_labels_to_integers(game.graph)
        self.sets = contenders.listed(graph, game.lam)
        self.worth, self.n = np.array(game.relative_values, float), len(graph)
        self.highs, self.gains = contenders.empty_lp(self.n + 1), np.zeros(len(self.sets))
        self.highs.setOptionValue("simplex_strategy", 4)
        for vertex, worth in enumerate(self.worth):
            self.highs.changeRowBounds(vertex, worth, np.inf)
        self.highs.changeRowBounds(self.n, 1, 1)
        self.highs.addCol(1, 0, np.inf, self.n, np.arange(self.n), np.ones(self.n))
        self.used: list[int] = []
        self._add(np.array([0]))

    def least(self) -> tuple[float, np.ndarray]:
        """The optimum over all scans by sifting, and the vertices' prices."""
        while True:
            self.highs.run()
            prices = np.array(self.highs.getSolution().row_dual)
            weights = (prices[:-1] * self.worth)[self.sets].sum(axis=1) + prices[-1] + self.gains
            weights[self.used] = 0
            if not len(new := np.flatnonzero(weights > 1e-9)):
                return self.highs.getObjectiveValue(), prices[:-1]
            self._add(np.random.default_rng(0).permutation(new)[:2000])

    def total(self) -> float:
        level, _ = self.least()
        self.highs.changeColBounds(0, level + SLACK, level + SLACK)
        self.gains = self.worth[self.sets].sum(axis=1)
        costs = np.append(0, -self.gains[self.used])
        self.highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        return self.worth.sum() + self.least()[0]

    def leximin(self) -> np.ndarray:
        losses = np.full(self.n, np.nan)
        while np.isnan(losses).any():
            level, prices = self.least()
            for vertex in np.flatnonzero(np.isnan(losses) & ((prices > 1e-6) | (level < 1e-7))):
                losses[vertex] = level
                self.highs.changeCoeff(vertex, 0, 0)
                self.highs.changeRowBounds(vertex, self.worth[vertex] - level - SLACK, np.inf)
        return losses

    def _add(self, new: np.ndarray) -> None:
        rows = np.c_[self.sets[new], np.full(len(new), self.n)]
        entries, starts = np.append(self.worth, 1)[rows], np.arange(0, rows.size, rows.shape[1])
        bounds = np.zeros(len(new)), np.full(len(new), np.inf)
        self.highs.addCols(
            len(new), -self.gains[new], *bounds, rows.size, starts, rows.ravel(), entries.ravel()
        )
        self.used += new.tolist()


def agrees(solution: Any) -> bool | None:
    """Whether the LP over all scans gives the same, or None if they are too many to list."""
    game = solution.game
    if game.count_subgraphs(limit=MOST_LISTED + 1) > MOST_LISTED:
        return None
    program = ListedProgram(game)
    losses = program.worth * (1 - np.array(list(solution.coverage.values()), float))
    if solution.refinement == "total":
        return bool(np.isclose(losses.sum(), program.total(), rtol=1e-6))
    return np.allclose(losses, program.leximin(), rtol=0, atol=1e-4)


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    from csd_games import solve

    if not VALUED.is_dir():
        print("Skipping this part: its values are in ../shared, which is absent.")
        return 0
    contenders.warm_up_ours()
    print("Seconds, and in brackets the covered value as a share of that of 'total'.\n")
    print("| Network | n | λ | None | auto | total | leximin |\n| --- " + "| ---: " * 6 + "|")
    shares, ratios, checks = [], [], []
    for row in known_rows():
        if quick and row["network"] != "Net3":
            continue
        game, runs, cells = valued_game(row["network"], int(row["lam"])), {}, []
        is_small = len(game.vertices) <= MOST_LEXIMIN_VERTICES
        for refine in [None, "auto", "total", "leximin"][: 3 + is_small]:
            runs[refine] = median_time(partial(solve, game, time_limit=MINUTE, refine=refine))
        covered = {r: sum(game.values.values()) - run[0].total_loss for r, run in runs.items()}
        for refine, (solution, seconds) in runs.items():
            cells.append(f"{seconds:.3f} ({float(covered[refine] / covered['total']):.1%})")
            if refine in ("total", "leximin"):
                checks.append(solution.refinement == refine and agrees(solution))
                cells[-1] += {True: "", None: ", not listed", False: ", FAILED"}[checks[-1]]
        shares.append(float(covered["auto"] / covered["total"]))
        ratios.append(runs["auto"][1] / runs[None][1])
        print(f"| {row['network']} | {row['vertices']} | {game.lam} | {' | '.join(cells)} |")
    print(
        f"\nThe default covers {fmean(shares):.1%} on average and {min(shares):.1%} at least. It "
        f"takes {geometric_mean(ratios):.2f} times as long as None in the geometric mean, and "
        f"{fmean(ratios):.2f} in the arithmetic one. The LP over all scans confirms "
        f"{checks.count(True)} of {len(checks)} refinements."
    )
    return False in checks
