"""The tuning parameters of the engine, by stage. They change its speed, and never what it proves.

Work is counted in *steps*, of which a core takes about two billion a second. Errors are shares of a
usual vertex's demand. The parameters of one kernel or one algorithm stand in its own module.
"""

from fractions import Fraction

# ---- The order of the stages (loop.py)
ROUGH, FAIR = 1e-3, 5e-5  # The errors that the floats aim at first.
SMALL_ROUGH = 5  # In a small game pivots are cheap, and the first aim is this over n·λ.
ATTEMPTS = (1e-7, 1e-7, 1e-8, 1e-8, 1e-9, *[1e-10] * 5)  # And before each try of the exact stages.
USABLE = 1e-5  # With a larger error, the exact stages are not tried.
PATIENCE = (4, 12, 64)  # Epochs without progress: when rough, when usable, and at the most.
SMALL_LP = 1_000_000  # Up to so many rows times λ², the simplex method gets an early try,
QUICK_CROSSOVER = 10**9  # if its crossover takes at most so many steps.
# Up to so many rows times λ², up to this λ, and on a forest, rough floats suffice for that try.
TINY_LP, SHORT_SCAN = 100_000, 10
EARLY_PIVOTS, LATER_PIVOTS = 4, 25  # For each row, the pivots of that try and of the later ones.
EARLY_PROOF, EARLY_PROOFS = 10**9, 2  # Its steps for one proof, and how many such it may spend.
NEAR_TIES = 2  # After so many tries end at a tie too close for floats, the exact LP takes over.
GRIDS = (60, 2**10, 2**18)  # Prices are rounded to 1/(λ·grid). Coarse ones give simple fractions.
STEPS_TO_CROSS_OVER = 5  # Times λ and the square of the edges at needy vertices: a rough fit.
STEPS_PER_IDLE_EPOCH = (
    10**7
)  # For so many steps of a crossover, the floats may idle one more epoch.

# ---- The augmented Lagrangian method (lagrangian.py, rounds.py)
ROUNDS_PER_EPOCH = 20
# The penalty parameter, times a set's needy vertices. Each stall moves it on to the next of these:
# a low one lets the amounts travel, and a high one the prices.
PENALTIES = (1.5, 1.5, 7, 7)
# In longer sets than this, prices differ by as little as 1/λ, which the amounts are slow to follow.
# So the low penalty shrinks in proportion, except where the floats need only get rough.
LONG_SET = 7
HIGH_PENALTIES = (7, 40, 200, 40, 200, 7, 1.5)  # For prices that must cross a large network,
LARGE_CROSSOVER = 10**10  # which is one whose crossover would take more steps than this.
NEWTON_DAMPING = 0.2  # With values, the share of a Newton step that the guarantee takes each round.
LEAST_UNCERTAINTY = 1e-8  # However small the error, the cover's value may be off by this share.
RESTART_ERROR = 1e-4  # At this error the multipliers start anew from the plain prices.
SETS_PER_VERTEX = 5  # With fewer in the pool, the cover has too few ways to move.
IMPROVED_SHARE = 0.025  # For each needy vertex, how many played sets a round tries to improve,
GROWN_SHARE = 0.01  # and how many it grows from nothing.
# Sets that follow every ripple in the prices come out long and winding. Compact ones overlap less,
# which speeds the sweeps up and lets several teams keep apart. So a set's radius, about √λ steps,
# costs this many times the mean distance of a trial price from its multiplier.
PULL = 30
SEARCH_SHARE = 0.25  # The exact searches for missed sets get this share of the work.
FRUITLESS_SEARCH = 4  # One that finds nothing is charged so many times its work.
SEARCH_PASSES = 40  # The most that one of them may take, in passes of the walk relaxation.
LONG_LIFETIME = 30  # The rounds for which a set that was dear to find waits to be played.
WORKING_ERROR = 0.9  # A working set holds this share of the error,
WORKING_SHARE = (0.1, 1 / 3)  # and costs at least and at most this share of a sweep over all sets.
LARGE = 30_000  # From so many vertices times λ, working sets and a second thread pay off.
# A member of a set in a round's sweeps, and in growing; a vertex of the network in a move of the
# local search on shortest paths; the Python of one round.
STEPS_TO_SWEEP, STEPS_TO_GROW, STEPS_TO_REROUTE, STEPS_PER_ROUND = 10, 250, 200, 50_000

# ---- Few and distant demands (loop.py, rounds.py, master.py)
FEW_NEEDY = 0.5  # Up to this share of the vertices, sets come from local search on shortest paths.
MOVES = (4, 32)  # The length of that search, and that of a last try before a proof.
SWEEPS_PER_SEARCH = 4  # Such sets are dear, so the pool is swept this many times as often.
REROUTED_LIFETIME = 200  # And such a set waits for so many of those sweeps to be played.
REROUTED_TRIES = 10  # While the error stays rough, the floats get up to so many tries.
SEARCHES_PER_ROUND = 50  # The sets that the simplex method's pricing starts it from.

# ---- The simplex method (master.py, restricted.py)
TOLERANCE = 2e-7  # A set is violated if it weighs so much over 1. HiGHS's own is just below.
STABILITY_PENALTY = 1e-5  # For each vertex, up to doubled at random so that no two tie.
NEARLY_EVEN = 0.02  # A center within this share of 1/λ is put at 1/λ, for a shorter proof.
SHORT_PROOF = 200_000_000  # The steps that a proof gets before the heuristics have another turn.
NEW_ENTRIES = 100_000  # The most sets times λ that one heuristic tries in a round.
LEAST_ROOTS, ROOT_SHARE = 50, 0.25  # The vertices around which a round grows a set from nothing.
STEPS_PER_CELL = 1000  # What a round costs for each row times λ.
CROSSOVER_SETS = 1.1  # For each row, how many sets a crossover is given. Each costs it a pivot.
SETS_PER_ROW = 20  # With more, those that are farthest from entering the basis are dropped.

# ---- The exact cover (loop.py). Its own parameters are in exact_cover.py.
THINNED_ERROR = 1e-4  # The pool is thinned for as long as the error returns to this,
THINNING_ROUNDS = 100  # within so many rounds.
POLISHED = 1e-13  # If those pools fail, the floats go on to this error if it comes quickly.

# ---- Bounds along the way (rounding.py)
FIRST_ROUNDING = 200_000_000  # The steps before the first,
LATER_WITHOUT_GAP = 4  # or so many times that if no gap will suffice: most runs end before then.
ROUNDING_INTERVALS = (2, 1.4)  # The work grows so much between two: without a gap, and with one.
PROOF_SHARE = 0.25  # Of the work so far, a rounding may spend this share on proofs.
FEW_NEEDY_PROOF_SHARE = 0.1  # Or this, with no gap and few needy vertices, whose proofs are dear.
MARGINS = tuple(Fraction(1, 2**power) for power in (3, 5, 6, 7, 8, 9, 10, 12, 15))  # Gaps to try.
REPAIRS = 2  # The passes of the walk relaxation that look for prices to lower before a proof.
LAST_SECONDS, LAST_STEPS = 0.3, 300_000_000  # What the last rounding may take once time is up.
