"""Parse JSON, and get names and fields out of it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from csd_games.io import limits
from csd_games.io.document import Document, shown

__all__ = ["fields_of", "flattened", "name_of", "parse"]

SPACE = re.compile(r"\s*")


def parse(document: Document) -> Iterator[Any]:
    """Each value of the file. Numbers stay as they are spelled, since they may be names."""
    text, position = document.text, 0
    document.check_limit(sum(map(text.count, ",[{")), limits.MAX_JSON_VALUES, "values")

    def whole_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            for key, value in pairs:
                if isinstance(value, list | dict) and value and value != record[key]:
                    raise document.error(f"An object has the key {shown(key)} twice. Merge them.")
        return record

    decoder = json.JSONDecoder(
        parse_int=str,
        parse_float=str,
        parse_constant=str,
        strict=False,
        object_pairs_hook=whole_object,
    )
    while (space := SPACE.match(text, position)) and space.end() < len(text):
        try:
            value, position = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            cause = re.sub(r"( starting)? at$", "", error.msg[0].lower() + error.msg[1:])
            raise document.error(
                f"The JSON is broken at column {error.colno}: {cause}.", error.lineno
            ) from None
        except RecursionError:
            raise document.error(
                f"The JSON passes the limit of {limits.MAX_NESTING} levels."
            ) from None
        yield value


def flattened(record: Any) -> dict[str, Any]:
    """An object's fields, with those that some writers put a level down."""
    if not isinstance(record, dict):
        return {}
    inner = record.get("data", record.get("attributes", record.get("metadata")))
    return inner | record if isinstance(inner, dict) else record


def fields_of(record: Any) -> dict[str, Any]:
    """Those fields under lower-case keys."""
    return {key.lower(): value for key, value in flattened(record).items()}


def name_of(value: Any, depth: int = 0) -> str | None:
    """A value as a name. networkx writes a tuple as a list, and D3 a link's end as its node."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()  # JSON allows half a character.
    if depth < limits.MAX_NESTING:
        if isinstance(value, list):
            return f"({', '.join(str(name_of(item, depth + 1)) for item in value)})"
        if isinstance(value, dict):
            return name_of(value.get("id", value.get("index")), depth + 1)
    return None
