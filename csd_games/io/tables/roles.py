"""The role that a heading gives its column, in a table that names the vertices of a known graph.

A heading is read word by word, so that ``stop_sequence`` is a sequence and ``Route A`` a scan.
These words only spare questions: under a heading that is not known, the cells must decide.
"""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from csd_games.io.tables import headings
from csd_games.io.tables.headings import is_headed

__all__ = ["YEAR", "Heading", "Role", "read_heading"]


class Role(StrEnum):
    """Its value says, in a message, what such a column holds."""

    VERTEX = "vertices"
    SCAN = "names of scans"
    SITE = "sites"  # A sensor may stand at the vertex that it is named for, or merely be numbered.
    LABEL = "labels"
    SEQUENCE = "an order"
    YEAR = "years"
    UNIT = "units"
    FIGURE = "figures"
    NOTE = "notes"
    UNKNOWN = "text"


def _words(text: str) -> re.Pattern[str]:
    """Any of these words, or its plural."""
    return re.compile(f"(?:{'|'.join(text.split())})(?:s|n|en)?")


YEAR = re.compile(r"(?:19|20)\d\d(?:\.0|[/-]\d\d(?:\d\d)?)?")  # As in 2022 or 2021/22.
RELATION = _words("from to via source target parent neighbou?r")
IDENTIFIER = _words("id name label no nr num number code short long nummer nom nombre nome")
ORDINAL = _words(
    "first second third fourth fifth last start middle end left right cent(?:er|re) "
    r"col column field var unnamed \d+ [a-z]"
)
NOUNS = {
    Role.VERTEX: _words(
        "node vertex vertices bus buses junction host router site (?:sub)?station airport city "
        "cities town stop member waypoint halte? haltestelle knoten bahnhof arr[eê]t gare sommet "
        "parada estaci[oó]n(?:es)? nodo fermat[ae] stazion[ei] przystan(?:ek|ki) остановк[аи]"
    ),
    Role.SCAN: _words(
        "scan route line trip tour patrol beat path itinerary linie strecke fahrt ligne parcours "
        "tournée l[ií]nea ruta linha rota percorso lijn linia linje маршрут"
    ),
    Role.SITE: _words("sensor camera detector monitor guard"),
    Role.SEQUENCE: _words(
        f"{headings.RANK.pattern} step leg reihenfolge folge ordre orden ordine volgorde"
    ),
    Role.YEAR: _words("year yr period jahr ann[ée]e a[ñn]o anno jaar år rok год"),
    Role.UNIT: _words(
        r"unit uom currency scalar scale mult multiplier \w*einheit unité unidad unità"
    ),
    Role.LABEL: _words(
        f"{headings.LABEL.pattern} {headings.TEAM.pattern} row index idx direction vehicle group "
        "cluster community colou?r"
    ),
    Role.NOTE: _words(
        f"{headings.TRAIT.pattern} description headsign flag status footnote bemerkung notiz"
    ),
    Role.FIGURE: _words(
        f"{headings.MEASURE.pattern} {headings.COUNT.pattern} length distance dist km mile "
        "duration minute hour headway timepoint total lat latitude lon longitude länge dauer "
        "longueur durée longitud lunghezza"
    ),
}
WORD = re.compile(r"\d+|[A-Z]+(?![a-z])(?=[A-Z])|[^\W\d_][^\W\d_A-Z]*")
QUALIFIER = re.compile(r"\s(?:of|on|in|per|by|at|along)\s.*")  # As in "stops on the route".
COUNTING = re.compile(r"(?:n|num|no\.? of|number of|anzahl)[ _]\w|#\s?\w", re.IGNORECASE)


class Heading(NamedTuple):
    role: Role
    stem: str  # What ``Stop 1`` and ``Stop 2`` share. It is empty for ``A``, ``2`` or ``first``.
    noun: str = ""  # The word that gives the role.
    is_relation: bool = False  # As ``from`` and ``neighbour`` are, which need another vertex.


@lru_cache(maxsize=1024)
def read_heading(text: str | None) -> Heading:
    """What a heading says. Its last noun counts.

    >>> [read_heading(x).role.name for x in ("route_id", "StopSequence", "from stop", "n_stops")]
    ['SCAN', 'SEQUENCE', 'VERTEX', 'FIGURE']
    """
    text = QUALIFIER.sub("", whole := headings.UNIT.sub("", (text or "")[:100]))
    words = [word.casefold() for word in WORD.findall(text.title() if text.isupper() else text)]
    if not (own := [word for word in words if not ORDINAL.fullmatch(word)]):
        is_series = words[1:] and words[0] not in "vx" and len(words[0]) == 1  # As in R1, R2.
        return Heading(Role.UNKNOWN, words[0] if is_series and words[0].isalpha() else "")
    stem, is_relation = " ".join(own), any(map(RELATION.fullmatch, own))
    if COUNTING.match(whole) or is_headed(text, headings.COUNT, headings.PROBABILITY):
        return Heading(Role.FIGURE, stem)
    nouns = [word for word in own if not IDENTIFIER.fullmatch(word)]
    for noun in ("".join(nouns), *reversed(nouns)):
        for role, pattern in NOUNS.items():
            if pattern.fullmatch(noun):
                return Heading(role, stem, noun, is_relation)
    is_bare_relation = is_relation and all(map(RELATION.fullmatch, nouns))
    if is_bare_relation or is_headed(text, headings.MEMBER, headings.VERTEX):
        return Heading(Role.VERTEX, stem, stem, is_relation)
    return Heading(Role.UNKNOWN if nouns else Role.LABEL, stem)
