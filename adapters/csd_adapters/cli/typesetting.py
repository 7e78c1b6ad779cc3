"""The options ``--latex`` and ``--digits``."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from csd_adapters.cli.answers import Answer
from csd_adapters.cli.options import refuse_both
from csd_games import InvalidValueError, Solution

__all__ = ["Typesetting"]


@dataclass(frozen=True, kw_only=True)
class Typesetting:
    """Whether a table is printed for a paper, and how."""

    latex: Annotated[bool, Option("--latex", help="Print a table for LaTeX.")] = False
    digits: Annotated[
        int | None,
        Option(min=0, max=100, metavar="N", help="With --latex, decimals in place of fractions."),
    ] = None

    def check(self, **others: bool) -> None:
        """Refuse the other flags that say what is printed."""
        if self.digits is not None and not self.latex:
            raise InvalidValueError("--digits is for the table of --latex. Add --latex.")
        for name, is_given in others.items():
            refuse_both("--latex", self.latex, f"--{name}", is_given)

    def print(self, subject: Answer | list[Solution], top: int | None = None) -> None:
        from csd_adapters import to_latex

        print(to_latex(subject, digits=self.digits, top=top))
