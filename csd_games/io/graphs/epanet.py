"""EPANET's water networks. Pipes, pumps and valves are edges, open or closed.

Only the nodes, the links, the coordinates and what sets the demands are read.
wntr and EPANET's own toolkit also refuse a file for faults that matter to a simulation alone.
"""

import re
from collections.abc import Iterator

from csd_games.io.document import Document, shown
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.graphs.epanet_demands import Rows, add_demands

__all__ = ["SECTIONS", "read"]

NODES, LINKS = ("junction", "reservoir", "tank"), ("pipe", "pump", "valve")
DETAILS = "demand", "pattern", "option", "coordinate"
SECTIONS = (
    "junction|reservoir|tank|pipe|pump|valve|demand|coordinate|title|option|time|control|rule"
    "|status|source|reaction|energy|emitter|quality|mixing|report|vertice|label|backdrop|tag"
    "|leakage|roughness|pattern|curve|end"
)
FEWEST_WORDS = {"pipe": 3, "pump": 3, "valve": 5}
HEADING = re.compile(rf"\[({SECTIONS})s?\]", re.IGNORECASE)
WORD = re.compile(r'"([^"]*)"?|([^ \t]+)')


def read(document: Document) -> Iterator[GraphBuilder]:
    sections, builder = _sections(document), GraphBuilder(document)
    for line, words in (row for kind in NODES for row in sections[kind]):
        builder.declare(words[0], line)
    add_demands(builder, sections)
    for _, (name, *place) in sections["coordinate"]:
        if name in builder.vertices:
            builder.describe(name, dict(zip("xy", place, strict=False)))
    links = set()
    for line, (name, *ends) in (row for kind in LINKS for row in sections[kind]):
        if name in links:
            raise document.error(f"Two links have the id {shown(name)}.", line)
        links.add(name)
        builder.connect(ends[0], ends[1], line)
    if builder.vertices:
        yield builder


def _sections(document: Document) -> dict[str, Rows]:
    sections: dict[str, Rows] = {kind: [] for kind in (*NODES, *LINKS, *DETAILS)}
    kind = ""
    for number, line in document.lines((";",)):
        if heading := HEADING.match(line):
            if (kind := heading[1].lower()) == "end":
                return sections
        elif line.startswith("[") and kind != "title":
            raise document.error(f"EPANET has no section {shown(line)}.", number)
        elif kind in sections:
            cells = line.partition("\0")[0].partition(";")[0]
            words = [quoted or bare for quoted, bare in WORD.findall(cells)]
            if 0 < len(words) < FEWEST_WORDS.get(kind, 0):
                document.notice(f"Skipped line {number}, as EPANET does: it is too short.")
            elif words:
                sections[kind].append((number, words))
    document.notice("The file has no [END], so it may be cut short.")
    return sections
