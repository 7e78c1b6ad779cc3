"""Get an answer in spite of Ctrl-C, and keep it in files in spite of a failing one."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Annotated, TypeAlias, TypeVar

from typer import Option

from csd_adapters.cli.graphs import tables_read
from csd_adapters.cli.options import check_picture, check_writable
from csd_adapters.cli.terminal import note
from csd_games import Interrupted, InvalidValueError, Solution, save_solution
from csd_games.io.atomic import atomic_writer
from csd_games.io.solutions.fields import stored_fraction
from csd_games.security import SecuritySolution

__all__ = [
    "Answer",
    "Keeping",
    "Plot",
    "as_file",
    "best_found",
    "draw",
    "note_unsaved",
    "of_refinement",
    "unsaved",
]

Answer: TypeAlias = Solution | SecuritySolution
Found = TypeVar("Found", bound=Answer)

Plot = Annotated[
    Path | None, Option(metavar="PICTURE", help="Draw the answer: .png, .svg or .pdf.")
]

_TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")
_PICTURES = (".png", ".svg", ".pdf")

unsaved: set[Path] = set()
"""The solution files that this run was asked for, and has not yet written."""


@dataclass(frozen=True, kw_only=True)
class Keeping:
    """The files that an answer goes to."""

    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the solution, as JSON.")
    ] = None
    plot: Plot = None

    def check(self, *sources: str | None) -> None:
        """Refuse hopeless files now, and not after a long run."""
        ending = self.output.suffix.lower() if self.output else ""
        if self.output and ending in _TABLES + _PICTURES:
            stored = self.output.with_suffix(".json")
            table = f"`csd-games show {stored} --csv > {stored.with_suffix('.csv')}`"
            way = f"Save {stored}, and get the table from {table}."
            raise InvalidValueError(
                f"--output writes a solution file, which is JSON and not {ending}. "
                + (way if ending in _TABLES else f"Use --plot {self.output} for a picture.")
            )
        check_writable(self.output, *sources)
        check_picture(self.plot, *sources)
        unsaved.update([self.output] if self.output else [])

    @contextmanager
    def kept(self, solution: Answer) -> Iterator[None]:
        """Save, let the block print, and draw. If one fails, the others still get the answer."""
        try:
            if self.output is not None:
                with atomic_writer(self.output) as stream:
                    stream.write(as_file(solution))
                unsaved.discard(self.output)
        finally:
            try:
                yield
            finally:
                draw(solution, self.plot)


def as_file(solution: Answer) -> bytes:
    """The solution file, which ends with what only this run knows."""
    save_solution(solution, stream := BytesIO())
    fields = {**of_refinement(solution), **tables_read()}
    if isinstance(solution, Solution) and solution.method == "minimums":
        fields["upper_with_minimums"] = stored_fraction(solution.stages[-1].upper)
    more = "".join(f',\n "{name}": {json.dumps(x)}' for name, x in fields.items())
    return stream.getvalue().removesuffix(b"\n}\n") + f"{more}\n}}\n".encode("ascii")


def of_refinement(solution: Answer) -> dict[str, object]:
    """The fields that say how the defense does apart from its worst case, and what is proven."""
    if not isinstance(solution, Solution):
        return {}
    return {"total_loss": stored_fraction(solution.total_loss), "refinement": solution.refinement}


def note_unsaved() -> None:
    """After Ctrl-C, say so if it came before the solution was written."""
    for path in unsaved:
        note(f"Nothing was saved to {path}." + " That file is as it was." * path.exists())


def best_found(search: Callable[[], Found]) -> tuple[Found, bool]:
    """What a search returns or had found by Ctrl-C, and whether it was interrupted."""
    try:
        return search(), False
    except Interrupted as stop:
        note("Interrupted. This is the best defense so far.")
        return stop.solution, True
    except KeyboardInterrupt:
        note("Interrupted before any defense was found.")
        raise


def draw(solution: Answer, path: Path | None, zones: bool | None = None) -> None:
    """Draw the zones, or the coverage and the attack. By default a routine gets its zones."""
    if path is not None:
        from csd_adapters.plots import plot_solution, plot_zones

        zones = solution.method in ("roster", "assess") if zones is None else zones
        (plot_zones if zones else plot_solution)(solution, path)
