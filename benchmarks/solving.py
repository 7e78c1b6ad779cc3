"""Race the library against the baselines on the real networks, and check every value."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean

import networkx as nx

from benchmarks import contenders
from benchmarks.games import KnownGame, known_games, read_network
from benchmarks.isolation import MEMORY_CAP, Measurement, measure

CAP = 60
BASELINE_CAP = 120
SIDE_CAP = 10  # For a baseline that no ratio depends on any more.
QUICK = {("karate", 5), ("Net3", 10), ("TataNld", 10), ("case300", 8), ("case300", 15)}

# A baseline is not started where these lower limits on its cost already pass a cap.
_SECONDS_PER_SUBSET = 5e-7
_BYTES_PER_LISTED_SET = 80  # A Python list, before the 8 bytes of each member.


@dataclass(frozen=True)
class Race:
    game: KnownGame
    subgraphs: str
    ours: Measurement
    paper: Measurement
    nashpy: Measurement
    highs: Measurement
    sifting: Measurement

    @property
    def gap(self) -> float:
        return float(1 - self.ours.value[0] / self.ours.value[1]) if self.ours.value else math.inf

    @property
    def one_lp_seconds(self) -> float:
        return min(self.nashpy.seconds or math.inf, self.highs.seconds or math.inf)

    @property
    def is_right(self) -> bool:
        """Whether our bounds hold the known value, and every baseline's value too."""
        if not self.ours.value:
            return False
        lower, upper = self.ours.value
        floats = [m.value for m in (self.paper, self.nashpy, self.highs, self.sifting) if m.value]
        return (
            (self.game.p_star is None or lower <= self.game.p_star <= upper)
            and self.game.reached <= upper + 1e-7
            and all(lower * (1 - 1e-5) <= value <= upper * (1 + 1e-5) for value in floats)
        )

    def __str__(self) -> str:
        verdict = "WRONG" if not self.is_right else f"gap {self.gap:.1e}" if self.gap else "exact"
        times = self.ours, self.paper, self.nashpy, self.highs, self.sifting
        cells = (
            self.game.network,
            self.game.vertices,
            self.game.lam,
            self.subgraphs,
            verdict,
            *times,
        )
        return f"| {' | '.join(map(str, cells))} |"


def run_race(game: KnownGame, before: Race | None) -> Race:
    """``before`` is the race on the same network with the next smaller λ."""
    from csd_games import DefenseGame  # Not at the top, where every contender would import it.

    graph, lam = read_network(game.network), game.lam
    most = MEMORY_CAP // (_BYTES_PER_LISTED_SET + 8 * lam)
    count = DefenseGame(graph, lam).count_subgraphs(limit=most)

    def baseline(name: str, way: Callable[..., float], cap: float, hopeless: bool) -> Measurement:
        if hopeless or (before is not None and getattr(before, name).failure):
            return Measurement(failure="–")
        return measure(partial(way, graph, lam), partial(way, nx.cycle_graph(5), 2), cap)

    ours = measure(partial(contenders.ours, graph, lam, CAP - 2), contenders.warm_up_ours, CAP)
    too_many_subsets = math.comb(len(graph), lam) * _SECONDS_PER_SUBSET > SIDE_CAP
    paper = baseline("paper", contenders.paper, SIDE_CAP, too_many_subsets)
    sifting = baseline("sifting", contenders.sifting, BASELINE_CAP, count == most)
    highs = baseline("highs", contenders.with_highs, BASELINE_CAP, count == most)
    nashpy_cap = max(SIDE_CAP, highs.seconds or 0)  # Only the faster of the two counts.
    too_many_cells = count == most or 8 * count * len(graph) > MEMORY_CAP
    nashpy = baseline("nashpy", contenders.with_nashpy, nashpy_cap, too_many_cells)
    subgraphs = f"{'over ' * (count == most)}{count:,}"
    return Race(game, subgraphs, ours, paper, nashpy, highs, sifting)


def print_speed_up(label: str, pairs: list[tuple[float, Race]], least: float) -> None:
    ratios = [
        seconds / (race.ours.seconds or math.inf)
        for seconds, race in pairs
        if least <= seconds <= BASELINE_CAP
    ]
    if ratios:
        print(
            f"- Where {label} takes {least} to {BASELINE_CAP} s ({len(ratios)} games): "
            f"{geometric_mean(ratios):.0f}× as fast in the geometric mean, "
            f"from {min(ratios):.1f}× to {max(ratios):.0f}×."
        )


def print_summary(races: list[Race]) -> None:
    print_speed_up("the faster of nashpy and HiGHS", [(r.one_lp_seconds, r) for r in races], 3)
    print_speed_up("sifting", [(r.sifting.seconds or math.inf, r) for r in races], 1)
    print(
        f"- {sum(not race.gap for race in races)} of {len(races)} are exact, in at most "
        f"{max(race.ours.seconds or math.inf for race in races):.3g} s and "
        f"{max(race.ours.megabytes or math.inf for race in races):.0f} MB."
    )


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Network | n | λ | Subgraphs | Value | csd-games | Paper | nashpy | HiGHS | Sifting |")
    print("| --- | ---: | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    races: list[Race] = []
    for game in known_games():
        if not quick or (game.network, game.lam) in QUICK:
            same_network = races and races[-1].game.network == game.network
            races.append(run_race(game, races[-1] if same_network else None))
            print(races[-1], flush=True)
    print()
    print_summary(races)
    return 0 if all(race.is_right for race in races) else 1
