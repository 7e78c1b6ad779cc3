"""A solution as a screenful of text."""

from fractions import Fraction
from itertools import islice

from csd_adapters.cli.terminal import note, say, table
from csd_games import DefenseGame, Solution
from csd_games.io.solution_values import stored_fraction
from csd_games.model.game import in_graph_order
from csd_games.model.solution import facts, most_attacked
from csd_games.support.text import bounds, counted, listing, percent, rounded, with_decimal

__all__ = ["note_small_components", "print_summary", "print_value"]

_LONGEST_FRACTION = 60
_COMPONENTS_NAMED = 5


def print_summary(solution: Solution, top: int) -> None:
    """The value, then the ``top`` likeliest subgraphs and levels of attack."""
    game, attacked = solution.game, most_attacked(solution)
    print_value(solution)
    if not top:
        return
    say()
    subgraphs = counted(len(solution.defense), "subgraph")
    cut = f", likeliest {top} shown" if top < len(solution.defense) else ""
    say(f"Defense: {subgraphs}{cut}", "bold")
    table(
        (f"  {with_decimal(probability)}", listing(in_graph_order(game, subgraph)))
        for subgraph, probability in islice(solution.defense.items(), top)
    )
    say()
    shown = sum(len(vertices) for _, vertices in attacked[:top])
    cut = f", likeliest {shown:,} shown" if top < len(attacked) else ""
    say(f"Attack: {counted(len(solution.attack), 'vertex', 'vertices')}{cut}", "bold")
    table(
        (f"  {with_decimal(p)}{' each' if len(vertices) > 1 else ''}", listing(vertices, 2 * top))
        for p, vertices in attacked[:top]
    )


def print_value(solution: Solution) -> None:
    """What is proven about p*, and about which game."""
    ceiling = Fraction(solution.game.lam, len(solution.game.vertices))
    verdict = ", reached: the graph is defense-optimal" if solution.lower == ceiling else ""
    say(_headline(solution), "bold")
    table([*facts(solution), ("Ceiling λ/n", with_decimal(ceiling) + verdict)])


def note_small_components(game: DefenseGame) -> None:
    """Name the components that make p* zero, if there are any."""
    small = game.small_components
    if not small:
        return
    named = "; ".join(f"{{{listing(vertices, 10)}}}" for vertices in small[:_COMPONENTS_NAMED])
    more = f" and {len(small) - _COMPONENTS_NAMED:,} more" if small[_COMPONENTS_NAMED:] else ""
    note(
        f"Note: p* = 0, since no scan can reach {counted(len(small), 'component')} with fewer "
        f"than {game.lam} vertices: {named}{more}. Use --largest-component to solve the rest."
    )


def _headline(solution: Solution) -> str:
    if solution.p_star is None:
        known = bounds(solution.lower, solution.upper)
        return f"{known}, proven, with a gap of {percent(solution.gap)}"
    exact, decimal = stored_fraction(solution.p_star), rounded(solution.p_star)
    if len(exact) > _LONGEST_FRACTION:
        return f"p* ≈ {decimal}, proven as a fraction of {len(exact) - 1:,} digits (see --json)"
    return f"p* = {exact}{'' if exact == decimal else f' ({decimal})'}, proven exactly"
