"""Games with vertex values: those whose loss is known, and long scans on the same networks."""

import csv
from fractions import Fraction
from functools import partial
from typing import Any

from benchmarks import contenders
from benchmarks.games import NETWORKS
from benchmarks.isolation import measure

VALUED = NETWORKS.with_name("valued")
LONG_SCANS = (20, 50)
CAP = 120


def known_rows() -> list[dict[str, str]]:
    with (VALUED / "values.tsv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def valued_game(name: str, lam: int) -> Any:
    from csd_games import DefenseGame, read_graph
    from csd_games.io import read_values

    graph = read_graph(VALUED / f"{name}.edges")
    return DefenseGame(graph, lam, values=read_values(VALUED / f"{name}.csv", graph))


def loss(name: str, lam: int) -> Fraction | None:
    """The least loss, or None if the bounds have not met in time. Reading the files counts."""
    from csd_games import solve

    solution = solve(valued_game(name, lam), time_limit=CAP, refine=None)
    return solution.loss if solution.lower == solution.upper else None


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    if not VALUED.is_dir():
        print("Skipping this part: its values are in ../shared, which is absent.")
        return 0
    rows = known_rows()
    print("| Network | n | λ | Loss | csd-games |\n| --- | ---: | ---: | --- | ---: |")
    status = 0
    for name, n in {row["network"]: int(row["vertices"]) for row in rows}.items():
        known = {int(row["lam"]): Fraction(row["loss"]) for row in rows if row["network"] == name}
        lams = [*known, *(lam for lam in LONG_SCANS if lam < n)]
        for lam in lams if not quick or name == "Net3" else ():
            run = measure(partial(loss, name, lam), contenders.warm_up_ours, 2 * CAP)
            is_wrong = lam in known and run.value != known[lam]
            verdict = "WRONG" if is_wrong else "not closed" if run.value is None else "exact"
            print(f"| {name} | {n:,} | {lam} | {verdict} | {run} |", flush=True)
            status |= is_wrong
    return status
