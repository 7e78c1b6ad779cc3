"""Matrix Market, also as network collections publish it: without the banner or the size line."""

import re
from collections.abc import Iterator
from itertools import chain

from csd_games.io.document import Document, shown
from csd_games.io.draft import Draft, to_number

__all__ = ["read"]

Lines = Iterator[tuple[int, list[str]]]
Entries = Iterator[tuple[str, str, list[str], int]]  # The row, column, value and line of each.


def read(document: Document) -> Iterator[Draft]:
    banner = re.match(r"\s*%+ *MatrixMarket(.*)", document.text, re.IGNORECASE)
    traits = banner[1].lower().split() if banner else []
    lines = _lines(document)
    if (first := next(lines, None)) is None:
        return
    draft = Draft(document)
    if "array" in traits:
        entries = _dense_entries(draft, first, lines, traits)
    elif len(first[1]) == 2:
        document.notice("The size line is missing, so the largest number is the vertex count.")
        draft.declare_numbered(_largest_number(document), first[0])
        entries = _sparse_entries(draft, chain([first], lines))
    else:
        _read_size(draft, first, words=3)
        _check_count(document, first[0], int(first[1][2]))
        entries = _sparse_entries(draft, lines)
    pairs = []
    for row, column, words, line in entries:
        value = [to_number(word) for word in words]
        if None in value:
            raise document.error(f"Expected a number, not {shown(' '.join(words))}.", line)
        if any(value) or not value:
            pairs.append((row, column))
            draft.weighted |= value not in ([], [1])
        elif "array" not in traits:
            document.notice("Entries with the value 0 were not taken as edges.")
    draft.add_entries(pairs)
    if "general" in traits:
        draft.directed = set(pairs) != {(column, row) for row, column in pairs}
    yield draft


def _lines(document: Document) -> Lines:
    return ((number, line.split()) for number, line in document.lines())


def _read_size(draft: Draft, size_line: tuple[int, list[str]], words: int) -> None:
    line, size = size_line
    if len(size) != words or not all(re.fullmatch(r"[0-9]{1,100}", word) for word in size):
        raise draft.document.error(
            f"Expected the size of the matrix, not {shown(' '.join(size))}.", line
        )
    if int(size[0]) != int(size[1]):
        raise draft.document.error(
            f"The matrix is {size[0]} by {size[1]}, but an adjacency matrix is square.", line
        )
    draft.declare_numbered(size[0], line)


def _check_count(document: Document, size_line: int, promised: int) -> None:
    found = sum(1 for _ in document.lines()) - 1
    if found != promised:
        raise document.error(
            f"The size line calls for {promised:,} entries, but {found:,} follow.", size_line
        )


def _largest_number(document: Document) -> str:
    words = (word.lstrip("0") for _, words in _lines(document) for word in words[:2])
    return max(filter(str.isdecimal, words), key=lambda word: (len(word), word), default="0")


def _sparse_entries(draft: Draft, lines: Lines) -> Entries:
    for line, words in lines:
        if len(words) < 2:
            raise draft.document.error("An entry needs a row and a column.", line)
        yield draft.numbered(words[0], line), draft.numbered(words[1], line), words[2:], line


def _dense_entries(
    draft: Draft, size_line: tuple[int, list[str]], lines: Lines, traits: list[str]
) -> Entries:
    """The values go down each column; with a symmetry, only the lower triangle is stored."""
    _read_size(draft, size_line, words=2)
    size = len(draft.vertices)
    if "skew-symmetric" in traits:
        first_rows = [column + 1 for column in range(size)]
    elif "symmetric" in traits or "hermitian" in traits:
        first_rows = list(range(size))
    else:
        first_rows = [0] * size
    _check_count(draft.document, size_line[0], sum(size - first for first in first_rows))
    for column, first in enumerate(first_rows):
        for row, (line, words) in zip(range(first, size), lines, strict=False):
            yield str(row + 1), str(column + 1), words, line
