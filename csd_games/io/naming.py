"""Choose the names of a file's vertices from their ids and their labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

__all__ = ["look_alike", "name_vertices"]

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
SERIAL_NUMBER = re.compile(r"-?\d+(\.0)?|n\d+(::n\d+)*")  # As in 7, Gephi's 7.0, yEd's n2::n7.
WHOLE_FLOAT = re.compile(r"(-?\d+)\.0+")


def name_vertices(
    ids: list[str], labels: Mapping[int, str]
) -> tuple[Sequence[str | int], str | None]:
    """A distinct name for each vertex, and one of those that had to be made distinct.

    Labels, given by the vertex's place, stand in for ids that are mere serial numbers. Where
    most of them are repeats they are classes and not names, and the ids stay.
    """
    names, renamed = ids, None
    are_names = labels and 2 * len(set(labels.values())) >= len(labels)
    if are_names and all(map(SERIAL_NUMBER.fullmatch, ids)):
        names = [labels.get(place, vertex) for place, vertex in enumerate(ids)]
        uses = Counter(names)
        for place, name in enumerate(names):
            if uses[name] > 1:
                while name in uses:
                    name = f"{name} ({ids[place]})"
                uses[name] = 1
                names[place] = name
                renamed = renamed or name
    if all(map(PLAIN_INTEGER.fullmatch, names)):
        return list(map(int, names)), renamed
    return names, renamed


def look_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Two names that differ only in how a letter or a space is encoded, or as 7 and 7.0 do."""
    spellings: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).replace("\u200b", "")
        if whole := WHOLE_FLOAT.fullmatch(plain):
            plain = whole[1]
        if (other := spellings.setdefault(plain, name)) != name:
            return other, name
    return None
