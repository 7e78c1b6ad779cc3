"""The commands ``sweep`` and ``fewest-teams``: choose λ and the number of teams."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
from typer import BadParameter, Exit, Option

from csd_adapters.cli.games import Setting
from csd_adapters.cli.graphs import tables_read
from csd_adapters.cli.options import (
    AsCsv,
    AsJson,
    Lam,
    Solving,
    check_picture,
    parse_range,
    parse_share,
    parse_target,
    refuse_both,
)
from csd_adapters.cli.spreadsheet import print_csv
from csd_adapters.cli.summary import note_unreachable
from csd_adapters.cli.terminal import INTERRUPTED, live_status, note, say, table
from csd_adapters.cli.typesetting import Typesetting
from csd_adapters.wording import amount, size_bound, size_bound_name, sure_percent
from csd_games import DefenseGame, Interrupted, InvalidValueError, Solution
from csd_games.graphs.network import Subgraph
from csd_games.io.solutions.fields import stored_fraction
from csd_games.io.solutions.file import stored_bounds
from csd_games.support.text import bounds, brief, counted, guarantee, rounded

__all__ = ["fewest_teams_file", "sweep"]

_DEFAULT_LAMS = 10


@dataclass(frozen=True)
class _Goal:
    """What is enough: a ``target`` for p*, or a ``max_loss``."""

    name: str
    number: Fraction
    words: str

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def keyword(self) -> dict[str, Any]:
        return {self.name: self.number}

    def p_star(self, game: DefenseGame) -> Fraction:
        if self.name == "target":
            return self.number
        return max(1 - self.number / game.largest_value, Fraction(0))


def _goal(target: str | None, max_loss: str | None) -> _Goal | None:
    refuse_both("--target", target is not None, "--max-loss", max_loss is not None)
    if target is not None:
        return _Goal("target", parse_target(target), f"p* >= {target}")
    if max_loss is None:
        return None
    loss = None if {"%", ","} & set(max_loss) else parse_share(max_loss)
    if loss is None or loss < 0:
        raise InvalidValueError(
            f"--max-loss {max_loss} is not a loss. Write a number from 0 up in the unit of the "
            "values, without commas, such as 1500 or 2.5."
        )
    return _Goal("max_loss", loss, f"a loss of at most {max_loss}")


def sweep(
    setting: Setting,
    solving: Solving,
    typesetting: Typesetting,
    lam: Annotated[
        str | None,
        Option("--lam", "-l", metavar="RANGE", help="As in 2,4,8 or 5-50:5. By default 1-10."),
    ] = None,
    teams: Annotated[
        str, Option(metavar="RANGE", help="The scans that run at once: a number, or a range.")
    ] = "1",
    target: Annotated[
        str | None,
        Option(metavar="P", help="Find the smallest λ whose p* reaches 0.25, 1/4 or 25%."),
    ] = None,
    max_loss: Annotated[
        str | None, Option(metavar="LOSS", help="Find the smallest λ that loses at most this.")
    ] = None,
    as_json: AsJson = False,
    as_csv: AsCsv = False,
    plot: Annotated[
        Path | None, Option(metavar="PICTURE", help="Draw the curve: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Show how p* grows with λ or with the teams, or find the smallest λ that is enough."""
    refuse_both("--json", as_json, "--csv", as_csv)
    typesetting.check(json=as_json, csv=as_csv)
    check_picture(plot, *setting.sources)
    counts, goal = parse_range("--teams", teams), _goal(target, max_loss)
    if goal and (lam or setting.allowing.allowed or counts[1:]):
        raise InvalidValueError(
            f"{goal.flag} looks for λ, so it and --lam, --allowed or a range of --teams exclude "
            "each other. To look for the number of teams, use `csd-games fewest-teams`."
        )
    network = setting.graph.read()
    tables, wanted = setting.tables(network), None
    if goal is None:
        lams = _lams(network, lam, tables["allowed"])
        for extreme in {lams[0], lams[-1]}:  # Refuses a bad λ before the others are solved.
            DefenseGame(network, extreme, **tables)
    else:
        lams = [_enough(network, solving, teams=counts[0], **goal.keyword, **_stakes(tables))]
        wanted = goal.p_star(DefenseGame(network, lams[0], **tables))
        solving = replace(solving, gap=0)  # Only the target may end the solve, or its row is short.
    games = (DefenseGame(network, size, teams=d, **tables) for d in counts for size in lams)
    curve, interrupted = _curve(games, solving, wanted)
    if not typesetting.latex:
        _print_curve(curve, as_json, as_csv, tables["values"] is not None, has_teams=counts != [1])
    elif curve:
        typesetting.print(curve)
    if goal and not (as_json or as_csv or typesetting.latex):
        say(f"The smallest λ with {goal.words} is {lams[0]}.", "bold")
    if cut_off := next((each for each in curve if each.game.unreachable), None):
        note_unreachable(cut_off.game)
    if plot is not None and curve:
        from csd_adapters.plots import plot_curve

        plot_curve(curve, plot)
    if interrupted:
        raise Exit(INTERRUPTED)


def fewest_teams_file(
    setting: Setting,
    target: Annotated[
        str | None, Option(metavar="P", help="The p* to reach: 0.5, 1/2 or 50%.")
    ] = None,
    max_loss: Annotated[
        str | None, Option(metavar="LOSS", help="Or the most to lose, in the unit of the values.")
    ] = None,
    lam: Lam = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each number of teams that is tried.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the fewest teams that reach a p* or a loss. Fails unless it can prove that number."""
    from csd_games.planning import fewest_teams

    setting.allowing.check_lam(lam)
    if not (goal := _goal(target, max_loss)):
        raise BadParameter("Give --target or --max-loss.")
    network = setting.graph.read()
    tables = setting.tables(network, lam)
    game = DefenseGame(network, lam, **tables)
    note_unreachable(game)
    with live_status("Searching for the fewest teams"):
        teams = fewest_teams(
            network, game.lam, time_limit=time_limit, **goal.keyword, **_stakes(tables)
        )
    if as_json:
        record = {"lam": game.lam, "target": stored_fraction(goal.p_star(game)), "teams": teams}
        record[goal.name] = stored_fraction(goal.number)
        print(json.dumps(record | tables_read()))
    else:
        say(f"With λ = {game.lam}, {goal.words} takes {counted(teams, 'team')}.", "bold")


def _stakes(tables: dict[str, Any]) -> dict[str, Any]:
    return {name: x for name, x in tables.items() if x is not None}


def _lams(network: nx.Graph, text: str | None, allowed: list[Subgraph] | None) -> list[int]:
    if text is not None:
        return parse_range("--lam", text)
    if allowed is not None:
        return [DefenseGame(network, allowed=allowed).lam]
    largest = max(map(len, nx.connected_components(network)), default=1)
    return list(range(1, min(largest, _DEFAULT_LAMS) + 1))


def _enough(network: nx.Graph, solving: Solving, **rules: Any) -> int:
    from csd_games.planning import smallest_lam

    with live_status("Searching for the smallest λ"):
        return smallest_lam(network, method=solving.method, time_limit=solving.time_limit, **rules)


def _curve(
    games: Iterable[DefenseGame], solving: Solving, target: Fraction | None
) -> tuple[list[Solution], bool]:
    """The solutions, each begun from the last, and whether Ctrl-C cut them short."""
    curve: list[Solution] = []
    try:
        for game in games:
            start = curve[-1] if curve else None
            curve.append(_closed(solving.solve(game, target=target, start=start), target))
    except KeyboardInterrupt as stop:
        note("Interrupted. This is the curve so far.")
        return ([*curve, stop.solution] if isinstance(stop, Interrupted) else curve), True
    return curve, False


def _closed(solution: Solution, target: Fraction | None) -> Solution:
    """A listing method has found p* whatever the target. Its proof is only one more look."""
    if target is None or solution.method not in ("nashpy", "sympy"):
        return solution
    return replace(solution, upper=solution.game.best_response(solution.attack)[1])


def _print_curve(
    curve: list[Solution], as_json: bool, as_csv: bool, valued: bool, has_teams: bool
) -> None:
    """With values the loss takes the place of λ/n, which is then no bound."""
    headings = {"lam": "λ", "teams": "Teams"} if has_teams else {"lam": "λ"}

    def rules(solution: Solution) -> dict[str, int]:
        return {name: getattr(solution.game, name) for name in headings}

    if as_json:
        print(json.dumps([rules(each) | stored_bounds(each) | tables_read() for each in curve]))
    elif as_csv:  # Decimals, since a spreadsheet takes 3/7 for a date.
        numbers = ((s, s.loss if valued else size_bound(s.game)) for s in curve)
        print_csv(
            [*headings, "lower", "upper", "loss" if valued else "ceiling"],
            ([*rules(s).values(), *map(float, (s.lower, s.upper, last))] for s, last in numbers),
        )
    else:
        bound = size_bound_name(*(each.game for each in curve))
        last = ["Loss"] if valued else [bound, f"Share of {bound}"]
        rows = ([*map(str, rules(each).values()), *_cells(each, valued)] for each in curve)
        table(rows, [*headings.values(), "p*", "Guarantee", *last])


def _cells(solution: Solution, valued: bool) -> list[str]:
    lower, top = solution.lower, size_bound(solution.game)
    is_open = solution.p_star is None
    value = bounds(lower, solution.upper) if is_open else brief(lower, "ROUND_FLOOR")
    if valued:
        last = [amount(solution.loss)]
    elif lower == top:
        last = [guarantee(top), "optimal"]
    else:
        last = [rounded(top), sure_percent(lower / top)]
    return [value, guarantee(lower), *last]
