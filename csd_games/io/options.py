"""Check the arguments of a reader, before anything is opened."""

import io
import os
from collections.abc import Sequence

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.io.detection import FORMATS, format_named
from csd_games.io.document import Document, ReadOptions, option
from csd_games.io.unpacking import Source, source_name

__all__ = ["new_document"]

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


def new_document(
    source: Source,
    format: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
    sheet: str | int | None = None,
    member: str | None = None,
) -> Document:
    """A document with its name and its options, and as yet no text."""
    is_stream = hasattr(source, "read") and not isinstance(source, io.TextIOBase)
    if not is_stream and not isinstance(source, str | os.PathLike):
        raise InvalidTypeError(
            f"Cannot read from a {type(source).__name__}. "
            "Pass a path, '-' or a binary stream such as open(path, 'rb') or io.BytesIO(data)."
        )
    if format is not None and not format_named(str(format)):
        raise InvalidValueError(
            f"{option('format', format)} is not known. Use one of: {', '.join(FORMATS)}."
        )
    if header not in (None, True, False):
        raise InvalidTypeError(f"header={header!r} is not a truth value. Use True, False or None.")
    options = ReadOptions(
        format=format and format_named(str(format)),
        header=None if header is None else bool(header),
        columns=None if columns is None else _check_columns(columns),
        delimiter=None if delimiter is None else _check_delimiter(delimiter),
        encoding=None if encoding is None else _check_encoding(encoding),
        labels=labels,
        sheet=None if sheet is None else str(sheet),
        member=None if member is None else str(member),
    )
    return Document(source_name(source), options)


def _check_columns(columns: str | Sequence[str | int]) -> tuple[str, str]:
    pair = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(pair, Sequence) or len(pair) != 2:
        raise InvalidValueError(
            f"{option('columns', columns)} does not name two columns. "
            "Give two names or numbers, as in from,to or 2,3."
        )
    return str(pair[0]).strip(), str(pair[1]).strip()


def _check_delimiter(delimiter: str) -> str:
    character = DELIMITER_NAMES.get(str(delimiter), str(delimiter))
    if len(character) != 1 or character.isalnum() or character in "\"'\r\n":
        raise InvalidValueError(
            f"{option('delimiter', delimiter)} cannot part cells. "
            "Use one punctuation mark, 'tab' or 'space'."
        )
    return character


def _check_encoding(encoding: str) -> str:
    try:
        b"test".decode(encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InvalidValueError(
            f"{option('encoding', encoding)} is not a text encoding. "
            "Use one such as utf-8, utf-16, cp1251 or shift_jis."
        ) from None
    return encoding
