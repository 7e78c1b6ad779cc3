"""p* as λ or the number of teams grows."""

from collections.abc import Callable, Iterable, Mapping
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from csd_adapters.plots.canvas import TEAM_COLORS, Target, listed_axes, new_figure, saved
from csd_adapters.plots.titles import detection
from csd_adapters.wording import size_bound, size_bound_name
from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, Solution
from csd_games.security import SecuritySolution
from csd_games.support.text import counted

__all__ = ["plot_curve"]


def plot_curve(
    solutions: Iterable[Solution] | Mapping[int, Solution],
    path: Target = None,
    *,
    ax: Axes | None = None,
) -> Figure:
    """Draw p* over λ beside the bound λ/n, from solutions on one graph.

    If they differ only in the number of teams, that takes the place of λ. If they differ in both,
    each number of teams gets a line, and so does each detection. Where a solution leaves p* open, a
    bar spans its proven bounds. With unequal values λ/n is no bound, and a second axis gives the
    loss.

    >>> from csd_games import DefenseGame, solve
    >>> figure = plot_curve(solve(DefenseGame(nx.star_graph(5), lam)) for lam in range(1, 7))
    """
    curve = _in_order(solutions)
    (axes,) = listed_axes(ax, most=1) or [_new_axes(path)]
    first, size = curve[0].game, f"n = {len(curve[0].game.vertices):,}"
    shown = "p*" if first.values is None else "Loss and p*"
    if first.teams < curve[-1].game.teams and all(each.game.lam == first.lam for each in curve):
        _draw_lines(axes, _lines(curve, by_teams=False), lambda game: game.teams)
        axes.set(
            xlabel="d, the teams", title=f"{shown} over the teams, for {size} and λ = {first.lam}"
        )
    else:
        _draw_lines(axes, _lines(curve, by_teams=curve[-1].game.teams > 1), lambda game: game.lam)
        axes.set(xlabel="λ, the vertices in one scan", title=f"{shown} over λ, for {size}")
    axes.set_ylabel("Chance of catching an attacker")
    if first.values is not None:
        most = float(first.largest_value)
        to_and_from = (lambda share: most * (1 - share), lambda loss: 1 - loss / most)
        axes.secondary_yaxis("right", functions=to_and_from).set_ylabel("Loss to one attacker")
        axes.set_ylabel("p*, the share of the largest value that is safe")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left" if first.values is None else "lower right")
    return saved(axes.figure.figure, path)


def _in_order(solutions: object) -> list[Solution]:
    """Solutions on one graph, by their teams and then by λ."""
    found = solutions.values() if isinstance(solutions, Mapping) else solutions
    curve: list[Any] = list(found) if isinstance(found, Iterable) else [found]
    for each in curve:
        if isinstance(each, SecuritySolution):
            raise InvalidTypeError(
                "plot_curve draws p*, which a SecurityGame does not have. For the payoffs of "
                "several of its solutions, use to_frame(solutions)."
            )
        if not isinstance(each, Solution):
            raise InvalidTypeError(
                f"Expected solutions, not {type(each).__name__}. Draw p_star_curve(graph, lams)."
            )
    sizes = {len(solution.game.vertices) for solution in curve}
    if len(sizes) != 1:
        raise InvalidValueError(
            f"The solutions come from graphs of {len(sizes)} sizes. "
            "Pass one or more solutions on the same graph."
        )
    return sorted(curve, key=lambda solution: (solution.game.teams, solution.game.lam))


def _lines(curve: list[Solution], by_teams: bool) -> dict[str, list[Solution]]:
    """The solutions of each line, under the words that set it apart."""
    lines: dict[str, list[Solution]] = {}
    for each in curve:
        teams = f", {counted(each.game.teams, 'team')}" * by_teams
        lines.setdefault(teams + detection(each.game), []).append(each)
    return lines


def _new_axes(path: Target) -> Axes:
    figure = new_figure(7, 4.5, path)
    figure.set_layout_engine("constrained")
    return figure.subplots()


def _draw_lines(
    axes: Axes, lines: dict[str, list[Solution]], x_of: Callable[[DefenseGame], int]
) -> None:
    """Draw each line, with its key at the end of its labels. A single one also gets its bound."""
    games = [solution.game for line in lines.values() for solution in line]
    if len(lines) == 1 and games[0].has_equal_values:
        bound, label = [float(size_bound(game)) for game in games], size_bound_name(*games)
        axes.plot(
            list(map(x_of, games)), bound, "_--", color="dimgrey", lw=1, label=f"the bound {label}"
        )
    for (which, line), color in zip(lines.items(), cycle(TEAM_COLORS)):
        axes.plot([x_of(s.game) for s in line], [float(s.lower) for s in line], color=color, lw=1)
        if exact := [(x_of(s.game), float(s.lower)) for s in line if not s.gap]:
            size = 5 if len(line) <= 60 else 2
            axes.plot(*zip(*exact, strict=True), "o", color=color, ms=size, label=f"p*{which}")
        if spans := [
            (x_of(s.game), float(s.lower), float(s.upper - s.lower)) for s in line if s.gap
        ]:
            x, lower, rise = zip(*spans, strict=True)
            errors, label = [[0] * len(x), rise], f"bounds on p*{which}"
            axes.errorbar(x, lower, errors, fmt="none", color=color, capsize=4, label=label)
