"""A solution as a screenful of text."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from csd_adapters.cli.answers import Answer
from csd_adapters.cli.flags import in_flags
from csd_adapters.cli.terminal import note, say, table
from csd_adapters.wording import (
    amount,
    described,
    is_optimal,
    moves_played,
    size_bound,
    size_bound_name,
    sure,
    sure_percent,
)
from csd_games import DefenseGame, Solution
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.solutions.fields import stored_fraction
from csd_games.model.deployment import scans_of
from csd_games.model.game import Game, in_walking_order
from csd_games.model.solution import facts, most_attacked
from csd_games.security import SecuritySolution
from csd_games.support.text import (
    bounds,
    counted,
    guarantee,
    listing,
    percent,
    rounded,
    with_decimal,
)

__all__ = [
    "Rows",
    "by_expected_loss",
    "minimums_rows",
    "note_unreachable",
    "print_kept",
    "print_stages",
    "print_strategies",
    "print_value",
    "print_weakest",
    "print_with_minimums",
    "refinement_rows",
]

_LONGEST_FRACTION = 60
_SHORT_TERMS = 10**4
_COMPONENTS_NAMED = 5
_TEAMS_NAMED = 4
_PROVEN = {
    "total": "total, proven: no best defense has a smaller total loss",
    "leximin": "leximin, proven: the worst loss is least, then the second worst, and so on",
}

Rows = Sequence[tuple[str, str]]


def print_strategies(solution: Answer, top: int) -> None:
    """The ``top`` likeliest moves and levels of attack."""
    game, attacked = solution.game, most_attacked(solution)
    if not top:
        return
    say()
    cut = f", likeliest {top} shown" if top < len(solution.defense) else ""
    say(f"Defense: {moves_played(solution)}{cut}", "bold")
    table(
        (f"  {sure(probability)}", _shortened(game, move))
        for move, probability in islice(solution.defense.items(), top)
    )
    if isinstance(solution, SecuritySolution) and solution.target is not None:
        return  # The attack is the target alone.
    say()
    shown = sum(len(vertices) for _, vertices in attacked[:top])
    cut = f", likeliest {shown:,} shown" if top < len(attacked) else ""
    say(f"Attack: {counted(len(solution.attack), 'vertex', 'vertices')}{cut}", "bold")
    table(
        (f"  {sure(p)}{' each' if len(vertices) > 1 else ''}", listing(vertices, 2 * top))
        for p, vertices in attacked[:top]
    )


def print_value(solution: Answer, more: Rows = ()) -> None:
    """What is proven, and about which game. With values the loss comes first."""
    if isinstance(solution, SecuritySolution):
        _print_payoffs(solution)
        return
    game, rows = solution.game, facts(solution)
    if game.values is not None:
        rows = [row for row in rows if row[0] != "Loss"] + [("p*", _p_star(solution))]
    if game.has_equal_values and game.has_certain_detection:
        top, name = size_bound(game), f"Bound {size_bound_name(game)}"
        reached = f"{sure(top)}, reached: the graph is defense-optimal"
        rows.append((name, reached if is_optimal(solution) else with_decimal(top)))
    say(_headline(solution), "bold")
    table([*rows, *more])


def refinement_rows(solution: Answer, asked: str | None) -> Rows:
    """The total loss and what is proven of it, unless every defense has the same."""
    if not isinstance(solution, Solution):
        return []
    game = solution.game
    if game.has_standard_moves and len(game.payoffs.terms) == 1 and asked in (None, "auto"):
        return []
    if solution.refinement:
        outcome = _PROVEN[solution.refinement]
    elif asked in _PROVEN:
        outcome = f"{asked} is not proven: this is the best defense that was found"
    else:
        outcome = "none is proven; --refine total finds the least total loss"
    total = f"{amount(solution.total_loss)}, summed over all vertices"
    return [("Total loss", total), ("Refinement", outcome)]


def print_with_minimums(plan: Solution, minimums: Mapping[Vertex, Any], more: Rows) -> None:
    """What a defense with minimums guarantees, and what they cost against p*."""
    lower, bound = max(stage.lower for stage in plan.stages), plan.stages[-1].upper
    least, most = max(lower - bound, Fraction(0)), plan.upper - plan.lower
    if plan.game.values is None:
        cost = f"{with_decimal(most, 'ROUND_CEILING')} below p*"
    else:
        cost = f"{amount(plan.game.largest_value * most)} more loss"
    rows = [("Cost", "at most " * (least < most) + cost if most else "nothing")]
    if plan.lower < bound:
        limit = rounded(bound, "ROUND_CEILING")
        rows.append(("Still open", f"another defense may meet them and guarantee up to {limit}"))
    subject = f"With the minimums, {'the best' if plan.lower == bound else 'this'} defense"
    print_kept(subject, plan, lower, plan.upper, [*minimums_rows(plan, minimums), *rows, *more])


def minimums_rows(plan: Solution, minimums: Mapping[Vertex, Any] | None) -> Rows:
    """The coverage that the vertices with a minimum get."""
    got = [f"{sure_percent(plan.coverage[v])} at {v}" for v, x in (minimums or {}).items() if x]
    return [("Minimums", f"met, with the coverage {listing(got, 5)}")] if got else []


def print_stages(solution: Answer) -> None:
    """What ran, how long it took, its counted steps, and the bounds after it."""
    rows = (
        [
            stage.name,
            f"{stage.seconds:.3f}",
            f"{stage.work:,}" if stage.work else "",
            guarantee(stage.lower),
            rounded(stage.upper, "ROUND_FLOOR" if stage.lower == stage.upper else "ROUND_CEILING"),
            f"failed: {in_flags(stage.failure)}" if stage.failure else "",
        ]
        for stage in solution.stages
    )
    say()
    table(rows, ("Stage", "Seconds", "Work", "Lower", "Upper", ""))
    if isinstance(solution, SecuritySolution):
        say("The bounds are on p* of the zero-sum game, or for a target on the defender's payoff.")


def print_kept(
    subject: str, plan: Solution, lower: Fraction, upper: Fraction, more: Rows = ()
) -> None:
    """What a defense guarantees, beside the bounds on p*."""
    game, is_exact = plan.game, lower == upper
    if not upper:
        say(f"{subject} guarantees nothing, and no defense does.", "bold")
    else:
        least = "" if is_exact or not plan.lower else "at least "
        say(f"{subject} keeps {least}{sure_percent(plan.lower / upper)} of p*.", "bold")
    most = with_decimal(upper, "ROUND_FLOOR" if is_exact else "ROUND_CEILING")
    rows = [
        *(row for row in facts(plan) if row[0] in ("Game", "Detection")),
        ("Guarantee", sure(plan.lower)),
        ("p*", most if is_exact else f"at most {most}"),
    ]
    if game.values is not None:
        best = amount(game.largest_value * (1 - upper), "ROUND_FLOOR")
        rows.insert(0, ("Loss", f"{amount(plan.loss)}, and no defense loses less than {best}"))
    table([*rows, *more])


def by_expected_loss(solution: Solution) -> list[tuple[Fraction, list[Vertex]]]:
    """What an attacker can expect to destroy, highest first, with the vertices where it can."""
    game, groups = solution.game, dict[Fraction, list[Vertex]]()
    for vertex, (missed, gain) in zip(game.vertices, game.payoffs.each, strict=True):
        groups.setdefault(1 - missed - gain * solution.coverage[vertex], []).append(vertex)
    return [(game.largest_value * loss, groups[loss]) for loss in sorted(groups, reverse=True)]


def print_weakest(solution: Solution, top: int) -> None:
    """The ``top`` highest levels of expected loss, and the vertices that are never scanned."""
    if not top:
        return
    say()
    valued, named = solution.game.values is not None, max(10, 2 * top)
    rows = (
        (amount(loss) if valued else sure(1 - loss), listing(group, named))
        for loss, group in by_expected_loss(solution)[:top]
    )
    chance = "Coverage" if solution.game.has_certain_detection else "Catch chance"
    table(rows, ("Expected loss" if valued else chance, "Weakest vertices"))
    if never := [vertex for vertex, share in solution.coverage.items() if not share]:
        say(f"Never scanned: {listing(never, named)}", "yellow")


def note_unreachable(game: Game) -> None:
    """Name the vertices that no scan reaches, if there are any."""
    is_lost = isinstance(game, DefenseGame) and game.has_equal_values
    small, cause = game.small_components, "p* = 0, since no" if is_lost else "No"
    if small:
        named = "; ".join(f"{{{listing(vertices, 10)}}}" for vertices in small[:_COMPONENTS_NAMED])
        more = f" and {len(small) - _COMPONENTS_NAMED:,} more" if small[_COMPONENTS_NAMED:] else ""
        note(
            f"Note: {cause} scan can reach {counted(len(small), 'component')} with fewer "
            f"than {game.lam} vertices: {named}{more}. Use --largest-component to solve the rest."
        )
    elif game.unreachable:
        way_out = " Allow more scans, or give such vertices the value 0 with --value."
        note(
            f"Note: {cause} allowed scan reaches "
            f"{counted(len(game.unreachable), 'vertex', 'vertices')}: "
            f"{listing(game.unreachable, 10)}.{way_out if is_lost else ''}"
        )


def _shortened(game: Game, move: Subgraph) -> str:
    """The first vertices of the first teams."""
    scans = scans_of(move)
    named = [listing(in_walking_order(game, scan)) for scan in scans[:_TEAMS_NAMED]]
    more = len(scans) - len(named)
    return " | ".join([*named, f"and {counted(more, 'more team')}"] if more else named)


def _headline(solution: Solution) -> str:
    game, exact = solution.game, solution.p_star
    if game.values is not None:
        if exact is not None:
            return f"Least loss {_in_full(solution.loss, 'ROUND_CEILING')}"
        least = amount(game.largest_value * (1 - solution.upper), "ROUND_FLOOR")
        return (
            f"Loss at most {amount(solution.loss)}, proven, and no defense loses less than {least}"
        )
    if exact is not None:
        return f"p* {_in_full(exact, 'ROUND_FLOOR')}"
    gap = percent(solution.gap, "ROUND_CEILING")
    return f"{bounds(solution.lower, solution.upper)}, proven, with a gap of {gap}"


def _in_full(number: Fraction, rounding: str) -> str:
    """A long fraction comes after its decimal, and one that would fill the line is left out."""
    exact, decimal = stored_fraction(number), rounded(number, rounding)
    if len(exact) > _LONGEST_FRACTION:
        return f"≈ {decimal}, proven as a fraction of {len(exact) - 1:,} digits (see --json)"
    if number.denominator == 1:
        return f"= {exact}, proven exactly"
    if max(number.as_integer_ratio()) < _SHORT_TERMS:
        return f"= {exact} ({decimal}), proven exactly"
    return f"{'=' if Fraction(decimal) == number else '≈'} {decimal} ({exact}), proven exactly"


def _p_star(solution: Solution) -> str:
    known = f"{guarantee(solution.lower)} to {rounded(solution.upper, 'ROUND_CEILING')}"
    known = known if solution.p_star is None else sure(solution.lower)
    return f"{known}, which is 1 − loss/largest value"


def _print_payoffs(found: SecuritySolution) -> None:
    """Both sides' payoffs, and after an early stop what each might still gain."""
    is_nash = found.target is None
    if found.is_proven:
        say(f"{'Nash' if is_nash else 'Strong Stackelberg'} equilibrium, proven exactly", "bold")
    elif is_nash:
        say("Not proven to be a Nash equilibrium: the search stopped early", "bold")
    else:
        say("The best commitment so far, which is not proven to be the best", "bold")
    rows = [("Game", described(found.game)), ("Method", found.method)]
    for side, payoff, most, way in (
        ("Defender", found.defender_payoff, found.upper, "move" if is_nash else "commitment"),
        ("Attacker", found.attacker_payoff, found.attacker_upper, "vertex"),
    ):
        doubt = f"; no {way} earns more than {rounded(most, 'ROUND_CEILING')}" * (most > payoff)
        each = " for each attacker" * (found.game.attackers > 1)
        rows.append((f"{side}'s payoff", with_decimal(payoff) + each + doubt))
    if found.target is not None:
        rows.append(
            ("Target", f"{found.target}, with coverage {sure(found.coverage[found.target])}")
        )
    table(rows)
