"""Rewrite scans that come as JSON, after a colon or in brackets as the cells of a table."""

import json
import re
from typing import Any

from csd_games.io import json_values
from csd_games.io.document import Document, shown
from csd_games.io.naming import VertexFinder

__all__ = ["rewrite"]

JSON = re.compile(r"""\s*(\[\s*[\[{]|\{\s*["'][^\n:]*:)""")
PRINTED_MATRIX = re.compile(r"\s*\[\s*\[(?:[\[\]\s,]|[01]\.?0?\b\.?|true|false)++", re.IGNORECASE)
LABELLED = re.compile(
    r'(?P<label>[^:=,;|\t"\[]++|"[^"]*" *)(?::|=(?!>))\s*+(?P<scan>(?:[^:=]|=>)*+)'
)
TIME = re.compile(r"(?![01]:)\d\d?:[0-5]\d\b")
BULLET = re.compile(r"^ *(?:[-*•]|\d+[.)]) +(?=[^\W\d]|\[|\d+\b(?!\.))", re.MULTILINE)
OPEN_ARROW = re.compile(r"([-=]>|→) *\n *(?=\S)")
LONG_LIST = re.compile(r"\[[^\[\]\n]*+\n[^\[\]]*+\]")
LABEL_LINE = re.compile(r"^(\w[^:,;\t\n]*): *$", re.MULTILINE)
BRACKETED = re.compile(r"(?:(?<=[,;\t ])|^)(?:\[++[^\[\]\n]*+\]++|\{[^{}\n]*+\})(?=[,;\t ]|$)")


def rewrite(document: Document, finder: VertexFinder) -> bool:
    """Change the document's text where it needs that. Returns whether labels start its rows."""
    text = document.text
    if document.options.delimiter:  # As in a sheet, whose cells are known.
        return False
    if PRINTED_MATRIX.fullmatch(text):
        rows = (row.replace(",", " ").split() for row in re.findall(r"\[([^\[\]]*)\]", text))
        document.text, document.has_lines = "".join("\t".join(row) + "\n" for row in rows), False
        return False
    if JSON.match(text) and ("," in text or ":" in text):  # NumPy prints its arrays without.
        (document.text, has_labels), document.has_lines = _from_json(document, finder), False
        return has_labels
    if (joined := _with_lines_joined(text, finder)) != text:
        document.text, document.has_lines = (text := joined), False
    lines = [line for _, line in document.lines()]
    bulleted = [line for line in lines if BULLET.match(line) and not finder.has(line.split()[0])]
    if 2 * len(bulleted) > len(lines) and not finder.has_mark(".)*•"):
        document.notice("Skipped the numbers or bullets that start the lines.")
        text = BULLET.sub("", text)
    labelled = [line for line in lines if LABELLED.fullmatch(line) and not TIME.match(line)]
    has_labels = 0 < len(lines) <= 2 * len(labelled) and not finder.has_mark(":=")
    if has_labels:
        text = "\n".join(map(_label_and_scan, text.split("\n")))
    elif re.search(r"[\[{]", text) and not finder.has_mark("[{"):
        text = "\n".join(map(_with_lists_quoted, text.split("\n")))
    document.text = text
    return has_labels


def _with_lines_joined(text: str, finder: VertexFinder) -> str:
    """One line for a scan that runs on after an arrow or in brackets, or stands below its label."""
    text = OPEN_ARROW.sub(r"\1 ", text)
    if not finder.has_mark("["):
        text = LONG_LIST.sub(lambda found: found[0].replace("\n", " "), text)
    before, *parts = LABEL_LINE.split(text)
    if before.strip() or len(parts) < 4 or finder.has_mark(":"):
        return text
    bodies = [list(map(str.strip, BULLET.sub("", x).strip().split("\n"))) for x in parts[1::2]]
    if any(lines[1:] and not all(map(finder.has, lines)) for lines in bodies):
        return text  # A label may head several scans.
    scans = map(", ".join, bodies)
    return "".join(f"{label}: {scan}\n" for label, scan in zip(parts[::2], scans, strict=True))


def _label_and_scan(line: str) -> str:
    if line.lstrip().startswith("#") or not line.strip():
        return line
    if not (parts := LABELLED.fullmatch(line.strip())):
        return _quoted(line)
    return _quoted(parts["label"].strip('" ')) + "\t" + _quoted(parts["scan"].rstrip(",;"))


def _with_lists_quoted(line: str) -> str:
    """A list in brackets is one cell, even where it holds the delimiter."""

    def quoted(found: re.Match[str]) -> str:
        is_in_quotes = line.count('"', 0, found.start()) % 2
        return found[0] if is_in_quotes else _quoted(found[0])

    return BRACKETED.sub(quoted, line)


def _from_json(document: Document, finder: VertexFinder) -> tuple[str, bool]:
    """A list of scans, a map from names to scans, or a list of records, perhaps under one key.

    Also returns whether the names are vertices, which may then belong to their scans.
    """
    if '"' not in document.text:  # As Python prints its lists.
        document.text = document.text.replace("'", '"')
    values = list(json_values.parse(document))
    found = values[0] if len(values) == 1 else values
    while isinstance(found, dict) and (key := _wrapping_key(found)):
        if len(found) > 1:
            document.notice(f"Took the scans from the key {shown(key)} alone.")
        found = found[key]
    entries = found.items() if isinstance(found, dict) else ((None, each) for each in found)
    are_vertices = isinstance(found, dict) and all(map(finder.has, found))
    records = [
        ({"key" if are_vertices else "scan": name} if name else {})
        | (each if isinstance(each, dict) else {"stops": each})
        for name, each in entries
    ]
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = [keys, *([_as_cell(document, record.get(key)) for key in keys] for record in records)]
    return "".join("\t".join(map(_quoted, row)) + "\n" for row in rows), are_vertices


def _wrapping_key(record: dict[str, Any]) -> str | None:
    """The only key whose list or map holds lists or maps in turn."""
    inner = {k: v.values() if isinstance(v, dict) else v for k, v in record.items() if _nests(v)}
    keys = [key for key, items in inner.items() if any(map(_nests, items))]
    return keys[0] if len(keys) == 1 else None


def _nests(value: Any) -> bool:
    return isinstance(value, list | dict)


def _as_cell(document: Document, value: Any) -> str:
    if not isinstance(value, list | dict):
        return "" if value is None else json_values.name_of(value) or str(value)
    names = list(map(json_values.name_of, value)) if isinstance(value, list) else [None]
    if None in names:
        raise document.error(
            "The JSON is no list of scans. Give each scan as a list of vertices, such as "
            '[["a", "b"], ["c"]] or {"north": ["a", "b"]}.'
        )
    return json.dumps(names, ensure_ascii=False)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
