"""A solution as a screenful of text."""

from fractions import Fraction
from itertools import islice

from csd_adapters.cli.terminal import note, say, table
from csd_adapters.wording import (
    amount,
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
from csd_games.model.game import in_graph_order
from csd_games.model.solution import facts, most_attacked
from csd_games.support.text import bounds, counted, guarantee, listing, percent, with_decimal

__all__ = [
    "by_expected_loss",
    "note_unreachable",
    "print_kept",
    "print_summary",
    "print_value",
    "print_weakest",
]

_LONGEST_FRACTION = 60
_COMPONENTS_NAMED = 5
_TEAMS_NAMED = 4


def print_summary(solution: Solution, top: int) -> None:
    """The value, then the ``top`` likeliest moves and levels of attack."""
    game, attacked = solution.game, most_attacked(solution)
    print_value(solution)
    if not top:
        return
    say()
    cut = f", likeliest {top} shown" if top < len(solution.defense) else ""
    say(f"Defense: {moves_played(solution)}{cut}", "bold")
    table(
        (f"  {sure(probability)}", _shortened(game, move))
        for move, probability in islice(solution.defense.items(), top)
    )
    say()
    shown = sum(len(vertices) for _, vertices in attacked[:top])
    cut = f", likeliest {shown:,} shown" if top < len(attacked) else ""
    say(f"Attack: {counted(len(solution.attack), 'vertex', 'vertices')}{cut}", "bold")
    table(
        (f"  {sure(p)}{' each' if len(vertices) > 1 else ''}", listing(vertices, 2 * top))
        for p, vertices in attacked[:top]
    )


def print_value(solution: Solution) -> None:
    """What is proven about p*, and about which game."""
    game, rows = solution.game, facts(solution)
    if game.has_equal_values:
        top = size_bound(game)
        reached = f"{sure(top)}, reached: the graph is defense-optimal"
        rows.append(
            (
                f"Bound {size_bound_name(game)}",
                reached if is_optimal(solution) else with_decimal(top),
            )
        )
    say(_headline(solution), "bold")
    table(rows)


def print_kept(subject: str, plan: Solution, lower: Fraction, upper: Fraction) -> None:
    """What a defense guarantees, beside the bounds on p*."""
    game, is_exact = plan.game, lower == upper
    if not upper:
        say(f"{subject} guarantees nothing, and no defense does.", "bold")
    else:
        least = "" if is_exact or not plan.lower else "at least "
        say(f"{subject} keeps {least}{sure_percent(plan.lower / upper)} of p*.", "bold")
    most = with_decimal(upper, "ROUND_FLOOR" if is_exact else "ROUND_CEILING")
    rows = [
        facts(plan)[0],
        ("Guarantee", sure(plan.lower)),
        ("p*", most if is_exact else f"at most {most}"),
    ]
    if game.values is not None:
        best = amount(game.largest_value * (1 - upper), "ROUND_FLOOR")
        rows.append(("Loss", f"{amount(plan.loss)}, and no defense loses less than {best}"))
    table(rows)


def by_expected_loss(solution: Solution) -> list[tuple[Fraction, list[Vertex]]]:
    """What an attacker can expect to destroy, highest first, with the vertices where it can."""
    game, groups = solution.game, dict[Fraction, list[Vertex]]()
    for vertex, value in zip(game.vertices, game.relative_values, strict=True):
        groups.setdefault(value * (1 - solution.coverage[vertex]), []).append(vertex)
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
    table(rows, ("Expected loss" if valued else "Coverage", "Weakest vertices"))
    if never := [vertex for vertex, share in solution.coverage.items() if not share]:
        say(f"Never scanned: {listing(never, named)}", "yellow")


def note_unreachable(game: DefenseGame) -> None:
    """Name the vertices that no scan reaches, if there are any."""
    small, cause = game.small_components, "p* = 0, since no" if game.has_equal_values else "No"
    if small:
        named = "; ".join(f"{{{listing(vertices, 10)}}}" for vertices in small[:_COMPONENTS_NAMED])
        more = f" and {len(small) - _COMPONENTS_NAMED:,} more" if small[_COMPONENTS_NAMED:] else ""
        note(
            f"Note: {cause} scan can reach {counted(len(small), 'component')} with fewer "
            f"than {game.lam} vertices: {named}{more}. Use --largest-component to solve the rest."
        )
    elif game.unreachable:
        way_out = " Allow more scans, or give such vertices the value 0 with --values."
        note(
            f"Note: {cause} allowed scan reaches "
            f"{counted(len(game.unreachable), 'vertex', 'vertices')}: "
            f"{listing(game.unreachable, 10)}.{way_out if game.has_equal_values else ''}"
        )


def _shortened(game: DefenseGame, move: Subgraph) -> str:
    """The first vertices of the first teams."""
    scans = scans_of(move)
    named = [listing(in_graph_order(game, scan)) for scan in scans[:_TEAMS_NAMED]]
    more = len(scans) - len(named)
    return " | ".join([*named, f"and {counted(more, 'more team')}"] if more else named)


def _headline(solution: Solution) -> str:
    if solution.p_star is None:
        known = bounds(solution.lower, solution.upper)
        return f"{known}, proven, with a gap of {percent(solution.gap, 'ROUND_CEILING')}"
    exact, decimal = stored_fraction(solution.p_star), guarantee(solution.p_star)
    if len(exact) > _LONGEST_FRACTION:
        return f"p* ≈ {decimal}, proven as a fraction of {len(exact) - 1:,} digits (see --json)"
    return f"p* = {exact}{'' if exact == decimal else f' ({decimal})'}, proven exactly"
