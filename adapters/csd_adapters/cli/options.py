"""The options that several commands share."""

import inspect
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, BadParameter, Option

from csd_adapters.cli.terminal import live_status
from csd_adapters.wording import rules
from csd_games import DefenseGame, InvalidValueError, Progress, Solution, available_methods, solve
from csd_games.solvers.refining import Refine
from csd_games.support.numerals import read_number
from csd_games.support.text import bounds, percent

__all__ = [
    "AsCsv",
    "AsJson",
    "Attackers",
    "Lam",
    "Refining",
    "Seed",
    "SolutionFile",
    "Solving",
    "Teams",
    "check_picture",
    "check_writable",
    "parse_range",
    "parse_share",
    "parse_target",
    "refuse_both",
    "with_groups_spread",
]

Lam = Annotated[int | None, Option("--lam", "-l", help="λ, the number of vertices in one scan.")]
Teams = Annotated[int, Option(min=1, metavar="D", help="The number of scans that run at once.")]
Attackers = Annotated[
    int, Option("--attackers", "-k", min=1, metavar="K", help="The number of attackers.")
]
Seed = Annotated[int, Option(help="Seeds the search.", rich_help_panel="Solving")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
AsCsv = Annotated[bool, Option("--csv", help="Print CSV, for a spreadsheet.")]
SolutionFile = Annotated[
    str, Argument(metavar="SOLUTION", help="A file from `solve --output`, or - for standard input.")
]

_RANGE = re.compile(r"([0-9]{1,7})(?:(?:-|\.\.)([0-9]{1,7})(?::([1-9][0-9]{0,6}))?)?")


def parse_share(text: str) -> Fraction | None:
    """A decimal, a fraction or a percentage, or None if the text is none of these.

    >>> {parse_share("0.25"), parse_share("1/4"), parse_share("25%")}
    {Fraction(1, 4)}
    """
    number = read_number(text.strip())
    return None if number is None else Fraction(number)


def parse_target(text: str) -> Fraction:
    """The probability that --target asks for."""
    wanted = parse_share(text)
    if wanted is None or not 0 <= wanted <= 1:
        raise InvalidValueError(
            f"--target {text} is not a probability. Write 25%, or 1/4 or 0.25 for 25%."
        )
    return wanted


def _gap(text: str | float) -> float:
    share = parse_share(str(text))
    if share is None or abs(share) > sys.float_info.max:
        raise BadParameter(f"{text} is not a share. Use a form such as 0.01, 1/100 or 1%.")
    return float(share)


def _solving(help: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=help, rich_help_panel="Solving", **more)


@dataclass(frozen=True, kw_only=True)
class Solving:
    """The options of :func:`csd_games.solve`, where only the bounds on p* are shown."""

    method: Annotated[
        str,
        _solving("One of `csd-games methods`.", "--method", "-m", autocompletion=available_methods),
    ] = "auto"
    time_limit: Annotated[
        float | None, _solving("Stop a search after this long.", metavar="SECONDS")
    ] = None
    gap: Annotated[
        float,
        _solving("Stop once the bounds are this close: 0.01 or 1%.", parser=_gap, metavar="SHARE"),
    ] = 0

    @property
    def refinement(self) -> Refine:
        return None

    def solve(
        self,
        game: DefenseGame,
        seed: int = 0,
        *,
        target: Fraction | None = None,
        start: Solution | None = None,
    ) -> Solution:
        """Solve a game, with live bounds on a terminal."""
        with live_status(f"Solving for {rules(game)}") as show:

            def progress(state: Progress) -> None:
                show(f"{rules(game)}: {_spelled(state, len(game.vertices))}")

            limits, refine = (self.time_limit, self.gap), self.refinement
            return solve(
                game,
                self.method,
                *limits,
                seed,
                progress,
                target=target,
                start=start,
                refine=refine,
            )


class _Refinement(StrEnum):
    AUTO = "auto"
    NONE = "none"
    TOTAL = "total"
    LEXIMIN = "leximin"


@dataclass(frozen=True, kw_only=True)
class Refining(Solving):
    """The options of :func:`csd_games.solve`, where the defense is used."""

    refine: Annotated[
        _Refinement,
        _solving(
            "Which of the best defenses: the least total loss, or the least worst loss, then "
            "second worst and so on. auto goes towards total for about as long as solving took.",
            metavar="auto|none|total|leximin",
        ),
    ] = _Refinement.AUTO

    @property
    def refinement(self) -> Refine:
        return None if self.refine == "none" else cast(Refine, self.refine.value)

    @property
    def wants_proof(self) -> bool:
        """Whether a refinement is asked for by name."""
        return self.refinement in ("total", "leximin")


def _spelled(state: Progress, vertices: int) -> str:
    if state.settled is not None:
        return f"leximin has settled {state.settled:,} of {vertices:,} vertices"
    gap = percent(1 - state.lower / state.upper, "ROUND_CEILING") if state.upper else "0%"
    return f"{bounds(state.lower, state.upper)}, gap {gap}"


def with_groups_spread(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of a command's dataclass parameters in their place, at any depth.

    typer has no groups of options, so each command would otherwise repeat every shared one.
    """

    @wraps(command)
    def run(**values: Any) -> None:
        _call(command, values)

    spread = [each.replace(kind=each.KEYWORD_ONLY) for each in _spread(command)]
    run.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in spread}
    return run


def _spread(function: Any) -> list[inspect.Parameter]:
    """A function's parameters, with those of each group in its place."""
    return [
        each
        for parameter in inspect.signature(function).parameters.values()
        for each in (
            _spread(parameter.annotation) if is_dataclass(parameter.annotation) else [parameter]
        )
    ]


def _call(function: Any, values: dict[str, Any]) -> Any:
    """Call a function with its share of the values, after building each of its groups."""
    arguments = {
        name: _call(each.annotation, values) if is_dataclass(each.annotation) else values[name]
        for name, each in inspect.signature(function).parameters.items()
    }
    return function(**arguments)


def parse_range(option: str, text: str) -> list[int]:
    """Values in rising order, from numbers and ranges with an optional step.

    >>> parse_range("--lam", "2-4,10-30:10,7")
    [2, 3, 4, 7, 10, 20, 30]
    """
    numbers: set[int] = set()
    for part in text.replace(" ", "").split(","):
        match = _RANGE.fullmatch(part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InvalidValueError(
                f"{option} {text} is not understood. Use numbers from 1 up and rising ranges, "
                "such as 5, 2,4,8 or 1-10, or 5-50:5 for steps of 5."
            )
        numbers.update(range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1)))
    return sorted(numbers)


def refuse_both(one: str, has_one: bool, other: str, has_other: bool) -> None:
    """Raise if two options that exclude each other are both given."""
    if has_one and has_other:
        raise InvalidValueError(f"{one} and {other} exclude each other. Use one of them.")


def check_writable(path: Path | None, *sources: str | None) -> None:
    """Refuse a hopeless output file now, and not after a long run."""
    if path is None:
        return
    if path.is_dir():
        raise InvalidValueError(f"Cannot write {path}: it is a folder. Name a file.")
    if not path.parent.is_dir():
        raise InvalidValueError(f"Cannot write {path}: there is no folder {path.parent}.")
    if path.is_file() and any(s and Path(s).is_file() and path.samefile(s) for s in sources):
        raise InvalidValueError(f"Cannot write {path}: it is the input. Use another name.")


def check_picture(path: Path | None, *sources: str | None) -> None:
    """Refuse a picture that could not be drawn or written."""
    if path is not None:
        from csd_adapters.plots.canvas import picture_format

        picture_format(path)
        check_writable(path, *sources)
