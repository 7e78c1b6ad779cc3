"""The figure that every picture is drawn on, and how it is saved."""

import io
import os
from pathlib import Path
from typing import TypeAlias

from matplotlib.figure import Figure

from csd_games.errors import InvalidValueError
from csd_games.io.atomic import atomic_writer

__all__ = ["BLUE", "GREY", "INK", "RED", "Canvas", "Target", "picture_format"]

Target: TypeAlias = str | os.PathLike[str] | None

BLUE, RED, GREY, INK = "#1f6fb2", "#d1352b", "#b4b9c0", "#33383f"

_FORMATS = ("png", "svg", "pdf")
_DPI = 150


class Canvas(Figure):
    """A figure that a notebook can show without pyplot."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__((width, height), _DPI, facecolor="white")

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()

    def saved(self, path: Target) -> Figure:
        """This figure, after writing it to the path if there is one."""
        if path is not None:
            kind = picture_format(path)
            with atomic_writer(path) as stream:
                self.savefig(stream, format=kind)
        return self


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InvalidValueError(
            f"Cannot tell the picture format of {path}. End the name in .png, .svg or .pdf."
        )
    return kind
