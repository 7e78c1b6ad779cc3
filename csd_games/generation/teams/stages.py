"""The stages for d teams, in their order.

The *overlap-free relaxation* is the game of one team whose visits count d times. Its value is an
upper bound on p*, which a timetable for its scans nearly always reaches. If that fails, as it may
with long scans or in a crowded game, the stages of one team run with whole moves as their sets.
Only a game whose moves can be listed is searched to the end.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from csd_games.generation.exact_cover import cover_exactly
from csd_games.generation.incumbents import Goal, Incumbents
from csd_games.generation.lagrangian import USABLE
from csd_games.generation.run import Run, Stage
from csd_games.generation.stages import approach, one_team, solve_exactly
from csd_games.generation.teams.grouping import grouped
from csd_games.generation.teams.rota import evenly_drawn, improved_rotas, wrapped_around
from csd_games.generation.teams.timetable import Timetable
from csd_games.model.demands import Demands
from csd_games.model.distributions import normalised
from csd_games.model.families.local_search import LocalSearch
from csd_games.model.families.union_pricer import UnionPricer, as_columns
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import on_grid
from csd_games.support.collector import collector_paused
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["several_teams"]

UNCROWDED = Fraction(1, 3)  # Up to this bound, the teams can be expected to lose nothing.
EXTRA_EFFORT = 10  # Then the stages get so many times their usual budgets.


def several_teams(
    seconds: float, known: tuple[TabledDefense, list[int], int] | None
) -> Iterator[Stage]:
    """The relaxation gets so many ``seconds``. Its answer may be ``known``, with its packing."""
    yield Stage("relax", partial(_relax, known=known), budget=lambda _: seconds)
    yield Stage("timetable", _timetable, lambda run: run.relaxed, _timetable_work)
    yield Stage("group", _group, _falls_short)
    for before, error in zip((math.inf, *ERRORS), ERRORS, strict=False):
        goes_on = partial(_has_reached, before)
        yield Stage("approach", partial(_approach, error=error), goes_on, _patience)
        yield Stage("exact cover", cover_exactly, partial(_meets_bound, error))
    yield Stage("exact LP", solve_exactly, _suits_lp, _lp_work)
    yield Stage(
        "rota", _rota, lambda run: _falls_short(run) and not _suits_lp(run), lambda _: SWEEPS
    )


def _effort(run: Run) -> int:
    return EXTRA_EFFORT if run.incumbents.upper <= UNCROWDED else 1


def _relaxed(run: Run) -> Incumbents:
    assert run.relaxed is not None
    return run.relaxed


def _falls_short(run: Run) -> bool:
    return run.relaxed is not None and run.incumbents.lower < run.relaxed.lower


# ---- relax


def _relax(run: Run, seconds: float, known: tuple[TabledDefense, list[int], int] | None) -> None:
    """Solve the relaxation by the stages of one team. Its upper bounds hold for all the teams."""
    scans, teams, outer, n = (
        run.family.scans,
        run.family.teams,
        run.incumbents,
        len(run.family.network),
    )

    def suffices(lower: Fraction, upper: Fraction) -> bool:
        packing = inner.incumbents.packing
        weights = packing.weights[:n] + [0] * (run.pricer.slots - n)
        if packing.value < outer.packing.value:
            outer.offer_packing(weights, teams * packing.ceiling, packing.proof)
        if upper <= UNCROWDED:
            return run.is_over or run.goal.is_met_by(lower, upper)
        # Overlaps may cost the other half of the gap.
        return run.is_over or lower >= upper * (1 - Fraction(run.goal.gap) / 2)

    demands = Demands(run.demands.payoffs, scans.unreachable, run.demands.floors, teams)
    means = replace(run.means, deadline=Deadline(seconds, run.deadline))
    pricer = scans.pricer(means) if known else scans.quick_pricer(means)
    first = outer.first.of_one_team() if demands.floors else None
    inner = Run(scans, demands, pricer, Goal(suffices, run.goal.gap / 2), first)
    run.relaxed = inner.incumbents
    if known is not None:
        inner.incumbents.offer_defense(known[0])
        inner.incumbents.offer_packing(*known[1:])
    inner.execute(one_team())
    for record in inner.records:  # Their lower bounds are not yet those of the teams.
        run.records.append(replace(record, name=f"relax: {record.name}", lower=outer.lower))
    if isinstance(run.pricer, UnionPricer):
        run.pricer.good_scans = inner.incumbents.defense.table


# ---- timetable, and group

# A timetable's tests for a conflict, of which 20 million take a second: at least, and for each
# vertex of each move. With more, it would take longer than the floats.
TIMETABLE_WORK, WORK_PER_ENTRY = 5_000_000, 4


@collector_paused()
def _timetable(run: Run, most_tests: float) -> None:
    relaxed, seed = _relaxed(run), int(run.means.random.integers(2**31))
    with suppress(OutOfTime):  # The next stage needs no time.
        needs = run.demands.needs(relaxed.lower)[: len(run.family.network)]
        timetable = Timetable(run.family, relaxed.defense, needs, seed, run.deadline)
        timetable.fill(int(most_tests))
        run.incumbents.offer_defense(timetable.defense())


def _timetable_work(run: Run) -> float:
    extra = WORK_PER_ENTRY * len(_relaxed(run).defense.amounts) * run.family.size
    if _may_approach(run):
        return TIMETABLE_WORK + extra * (run.incumbents.upper <= UNCROWDED)
    return (TIMETABLE_WORK + extra) * _effort(run)


def _group(run: Run, _: float) -> None:
    """A quick defense, which is also where the floats start."""
    run.start = grouped(run.family, _relaxed(run).defense, run.means.random)
    run.incumbents.offer_defense(run.start)


# ---- approach, and exact cover

ERRORS = (USABLE, 1e-7, 1e-9, 1e-11)  # What the floats aim at before each try of an exact cover.
PENALTY = 0.4  # Lower than for one team, since the prices begin at the relaxation's optimum.
PATIENCE = 12  # The epochs without progress.
LARGEST_POOL = 20_000_000  # The vertices times the size of a move. So many take about 2 GB.


def _approach(run: Run, patience: float, error: float) -> None:
    """New moves are old ones in which some scans are regrown around the others."""
    run.deadline.check()
    if not run.has_floats and (start := run.start) is not None:
        floats, packing = run.floats, run.incumbents.packing
        columns = as_columns(start.table[start.moves], len(run.family.network))
        floats.start_from(columns, np.array([amount / start.total for amount in start.amounts]))
        floats.adopt(np.array([weight / packing.ceiling for weight in packing.weights]))
        floats.penalty, floats.balances = PENALTY, False
    approach(run, patience, error)
    run.incumbents.offer_cover(
        run.floats.sets, on_grid(run.floats.amounts / run.floats.amounts.sum())
    )


def _may_approach(run: Run) -> bool:
    return run.family.scans.is_local and len(run.family.network) * run.family.size <= LARGEST_POOL


def _has_reached(error: float, run: Run) -> bool:
    if error == math.inf:
        return _falls_short(run) and _may_approach(run)
    return _falls_short(run) and _meets_bound(error, run)


def _meets_bound(error: float, run: Run) -> bool:
    return run.has_floats and run.floats.error < error and run.floats.meets_bound


def _patience(run: Run) -> float:
    return PATIENCE * _effort(run)


# ---- exact LP, and rota

LP_WORK = 10**10  # The steps for the LP, unless the moves can be listed.
LARGEST_LP = 8 * 10**7  # Its rows times its entries. A larger one would get too few rounds.
ROTA_ENTRIES, LEAST_MOVES, MOST_MOVES = 500_000, 20, 1000
SWEEPS, IDLE_SWEEPS = 40, 6


def _suits_lp(run: Run) -> bool:
    rows = int(np.count_nonzero(run.demands.is_needy(run.incumbents.upper)))
    is_small = rows**2 * min(rows, run.family.size) <= LARGEST_LP * _effort(run)
    is_wanted = run.relaxed is None or _falls_short(run)
    return (is_small and is_wanted) or run.family.is_tractable(run.deadline)


def _lp_work(run: Run) -> float:
    return math.inf if run.family.is_tractable(run.deadline) else LP_WORK * _effort(run)


def _rota(run: Run, sweeps: float) -> None:
    """Local search on a fixed number of equally likely moves, for so many sweeps."""
    run.deadline.check()
    family, single = run.family, _relaxed(run).defense
    size = min(MOST_MOVES, max(LEAST_MOVES, ROTA_ENTRIES // family.size))
    rota = wrapped_around(family, evenly_drawn(single, size * family.teams))
    search = LocalSearch(family, single, run.means)
    for turns in improved_rotas(run.demands, search, rota, int(sweeps), IDLE_SWEEPS):
        run.incumbents.offer_defense(TabledDefense.of(family.network, normalised(turns)))
        if run.is_over:
            return
