"""The stages for one team, in their order. A run ends as soon as its bounds suffice.

Floats come close to the optimum. Then a small LP is finished by the simplex method, and a large one
by aggregation and an exact cover. The exact LP is the last resort, and settles any tie.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np

from csd_games.generation.exact_cover import cover_exactly
from csd_games.generation.lagrangian import RESTART_ERROR, USABLE, USABLE_PATIENCE
from csd_games.generation.master import Guess, Master
from csd_games.generation.rounding import has_few_needy
from csd_games.generation.run import Run, Stage
from csd_games.generation.simplex import (
    SHORT_PROOF,
    aggregate,
    cross_over_and_pivot,
    has_many_prices,
)
from csd_games.response.pricing.pricer import on_grid

__all__ = ["EXACT_LP", "approach", "one_team", "solve_exactly"]

GRIDS = (60, 2**10, 2**18)  # Prices are rounded to 1/(λ·grid). Coarse ones give simple fractions.


def one_team() -> Iterator[Stage]:
    """Each condition is tested when its stage is reached."""
    yield Stage("start", _take_over, lambda run: run.start)
    yield Stage("approach", _approach_roughly, _needs_floats, lambda _: HASTY)
    yield Stage("approach", partial(approach, error=FAIR), _has_uneven_prices, lambda _: HASTY)
    yield Stage("simplex", _pivot_early, _is_small, lambda _: EARLY_PIVOTS)
    yield Stage("reroute", _reroute, _has_few_needy, lambda _: REROUTED_TRIES)
    yield Stage("simplex", partial(cross_over_and_pivot, grid=GRIDS[1]), _has_few_needy)
    for attempt, error in enumerate(ATTEMPTS):
        grids = GRIDS[max(0, attempt - 1) :] or GRIDS[-1:]
        yield Stage("approach", partial(approach, error=error), _goes_on, _patience)
        by_classes = partial(aggregate, grids=grids)
        yield Stage("aggregate", by_classes, _lacks_prices, lambda _: COARSE_PIVOTS)
        yield Stage("exact cover", cover_exactly, _lacks_cover)
        pivot = partial(cross_over_and_pivot, grid=grids[0])
        yield Stage("simplex", pivot, partial(_may_pivot, attempt), partial(_pivots, attempt))
    yield EXACT_LP


# ---- start


def _take_over(run: Run, _: float) -> None:
    """Begin with the scans of a like game."""
    assert run.start is not None
    columns, rows = run.pricer.adapted(run.start.table)
    if len(rows):
        amounts = run.start.amounts_of_scans()[rows]
        run.incumbents.offer_cover(columns, amounts)
        if not run.is_over:
            run.floats.start_from(columns, (amounts / amounts.sum()).astype(float))


# ---- approach

ROUGH, FAIR = 1e-3, 5e-5  # The errors that the floats aim at first.
SMALL_ROUGH = 5  # In a small game pivots are cheap, and the first aim is this over n·λ.
ATTEMPTS = (2e-6, 1e-7, 1e-8, 1e-8, 1e-9, *[1e-10] * 5)  # And before each try of the exact stages.
HASTY, MOST_PATIENCE = 4, 64  # The epochs without progress: at first, and at the most.
STEPS_PER_IDLE_EPOCH = 10**7  # For so many steps of a crossover, the floats may idle once more.
SHORT_SCAN, TINY_LP = 10, 100_000  # Up to this λ, or rows times λ², any prices are quick to prove.
NEAR_TIES = 2  # After so many tries end at a tie too close for floats, the exact LP takes over.


def approach(run: Run, patience: float, error: float) -> None:
    """Bring the floats to this error, unless so many epochs in a row fail to halve it."""
    run.deadline.check()
    floats, work = run.floats, run.floats.work
    for _ in floats.approach(error, patience, run.hints):
        latest = floats.sets, floats.amounts, floats.demand, floats.prices
        floats.admit(run.rounding.note(*latest, floats.work - work))
        work = floats.work
        if run.is_over:
            return
    run.hints = run.pricer.no_columns


def _approach_roughly(run: Run, patience: float) -> None:
    approach(run, patience, max(ROUGH, SMALL_ROUGH / (run.pricer.slots * run.pricer.width)))


def _needs_floats(run: Run) -> bool:
    needs = run.demands.float_needs(float(run.incumbents.upper))
    return run.pricer.needs_floats(int(np.count_nonzero(needs > 0)))


def _has_uneven_prices(run: Run) -> bool:
    """Whether rough floats would make the proof of a small game long."""
    if not run.demands.scales or not _is_small(run) or run.floats.meets_bound:
        return False
    lam = run.pricer.width
    return lam > SHORT_SCAN and not run.pricer.is_quick and _rows(run) * lam**2 > TINY_LP


def _goes_on(run: Run) -> bool:
    return run.has_floats and run.near_ties < NEAR_TIES


def _patience(run: Run) -> float:
    """The dearer pivots are, the longer the floats may go without progress."""
    return min(MOST_PATIENCE, USABLE_PATIENCE // 2 + _crossover(run) // STEPS_PER_IDLE_EPOCH)


# ---- reroute

REROUTED_TRIES = 10  # While the error stays rough, the floats get up to so many tries.


def _reroute(run: Run, tries: float) -> None:
    """Go on with sets from a local search on shortest paths. It suits few and distant demands."""
    run.floats.reroute()
    for _ in range(int(tries)):
        approach(run, USABLE_PATIENCE, RESTART_ERROR)
        if run.is_over or run.floats.error < ROUGH:
            return


def _has_few_needy(run: Run) -> bool:
    return run.pricer.reroutes or (run.pricer.is_local and has_few_needy(run.floats.demand))


# ---- aggregate, and exact cover

COARSE_PIVOTS = 1  # For each row of the LP on a coarse grid.


def _lacks_prices(run: Run) -> bool:
    return _is_usable(run) and not run.floats.meets_bound


def _lacks_cover(run: Run) -> bool:
    return _is_usable(run) and run.floats.meets_bound


def _is_usable(run: Run) -> bool:
    return _goes_on(run) and run.pricer.is_local and run.floats.error <= USABLE


# ---- simplex

SMALL_LP = 1_000_000  # Up to so many rows times λ², the simplex method gets an early try,
QUICK_CROSSOVER = 10**9  # if its crossover takes at most so many steps.
EARLY_PIVOTS, LATER_PIVOTS = 4, 25  # For each row, the pivots of that try and of the later ones.
EARLY_PROOF = 10**9  # The steps for one proof of the early try.
STEPS_TO_CROSS_OVER = 5  # Times λ and the square of the edges at needy vertices: a rough fit.


def _pivot_early(run: Run, pivots: float) -> None:
    cross_over_and_pivot(run, pivots, GRIDS[0], SHORT_PROOF if _has_few_needy(run) else EARLY_PROOF)


def _is_small(run: Run) -> bool:
    is_short = run.has_floats and _rows(run) * run.pricer.width**2 <= SMALL_LP
    return is_short and _crossover(run) <= QUICK_CROSSOVER


def _may_pivot(attempt: int, run: Run) -> bool:
    """Whether the floats have cost as much as a crossover, or have had half of their attempts."""
    if not _goes_on(run) or not run.pricer.is_local or 2 * attempt >= len(ATTEMPTS):
        return _goes_on(run)
    if _lacks_prices(run) and has_many_prices(run, GRIDS[-1]):  # Aggregation would not help.
        return True
    has_just_got_prices = run.floats.meets_bound and not attempt  # They often settle the cover.
    return run.floats.work > _crossover(run) and not has_just_got_prices


def _pivots(attempt: int, run: Run) -> float:
    return LATER_PIVOTS if attempt + 1 < len(ATTEMPTS) else math.inf


def _rows(run: Run) -> int:
    return int(np.count_nonzero(run.floats.demand > 0))


def _crossover(run: Run) -> float:
    """About how many steps it takes. Long scans and wide networks fill up a basis's factors."""
    lam, edges = run.pricer.width, _rows(run) * run.pricer.density
    return STEPS_TO_CROSS_OVER * edges**2 * min(lam, 8 * (run.pricer.slots - lam))


# ---- exact LP

PROGRESS = Fraction(4, 5)  # A float defense is checked if it leaves at most this share of the gap,
TINY_WORK = 10**7  # and the LP has taken so many steps. Before that it would only delay the end.


def solve_exactly(run: Run, most_work: float) -> None:
    """Column generation on the master, within so many steps."""
    run.deadline.check()
    incumbents, demands = run.incumbents, run.demands
    master = Master(run.family, run.pricer, demands, incumbents.upper)
    rows = int(np.count_nonzero(demands.is_needy(incumbents.upper)))
    master.add(np.vstack([run.family.columns(incumbents.first), run.hints]))
    master.add(run.family.columns(islice(incumbents.defense, 2 * rows)))
    work = 0
    for point in master.rounds():
        if isinstance(point, Guess):
            left = incumbents.upper - Fraction(point.level)
            is_progress = work > TINY_WORK and left < PROGRESS * (
                incumbents.upper - incumbents.lower
            )
            if is_progress or work > most_work:
                incumbents.offer_cover(master.columns, on_grid(point.amounts))
            if point.bar > 0:
                cover = master.columns, point.amounts, demands.float_needs(point.level)
                prices = np.maximum(point.prices, 0) * demands.matters / point.bar
                run.rounding.note(*cover, prices, master.work - work)
            if work > most_work:
                return
            work = master.work
        elif point.search is None:
            incumbents.offer_defense(point.defense)
        else:
            weights = (np.array(point.weights, object) * demands.matters).tolist()
            incumbents.offer_packing(weights, point.search.ceiling, point.search.proof)
        if run.is_over:
            return


EXACT_LP = Stage("exact LP", solve_exactly)
