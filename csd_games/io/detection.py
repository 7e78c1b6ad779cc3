"""Find a file's format from its content and its name."""

import re
from pathlib import PurePath

from csd_games.io.document import Document, option

__all__ = ["FORMATS", "MODULES", "detect_format", "format_named", "format_of_ending", "is_graph6"]

#: The module in ``formats`` that reads each format.
MODULES = {
    "edgelist": "tabular",
    "adjlist": "tabular",
    "matrix": "tabular",
    "gml": "gml",
    "graphml": "graphml",
    "gexf": "gexf",
    "pajek": "pajek",
    "mtx": "matrix_market",
    "dimacs": "dimacs",
    "metis": "metis",
    "sif": "sif",
    "json": "node_link",
    "graph6": "graph6",
    "dot": "dot",
}
FORMATS = tuple(MODULES)

ALIASES = {
    "adj": "adjlist",
    "net": "pajek",
    "paj": "pajek",
    "mm": "mtx",
    "matrixmarket": "mtx",
    "pace": "dimacs",
    "gr": "dimacs",
    "col": "dimacs",
    "clq": "dimacs",
    "nodelink": "json",
    "jsonl": "json",
    "cyjs": "json",
    "g6": "graph6",
    "s6": "graph6",
    "sparse6": "graph6",
    "gv": "dot",
}

_COMMENTS = r"(?:\s++|[#%][^\n]*+)*+"
_C_COMMENTS = r"(?:\s++|(?:#|//)[^\n]*+|/\*.*?\*/)*+"
_XML_PROLOG = r"(?:\s++|<!--.*?-->|<\?.*?\?>)*+<(?:!DOCTYPE\s+)?(?:\w+:)?"
SIGNATURES = {
    "graphml": _XML_PROLOG + r"graphml\b",
    "gexf": _XML_PROLOG + r"gexf\b",
    "mtx": r"\s*+%++ *MatrixMarket",
    "pajek": _COMMENTS + r"\*(?:vertices|network)\b",
    "dimacs": r"(?:\s++|[c#%][^\n]*+)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+\s",
    "gml": rf'{_COMMENTS}(?:\w++\s++(?:"[^"]*+"|[\d.]++){_COMMENTS})*+graph\s*+\[{_COMMENTS}[\w\]]',
    "dot": _C_COMMENTS + r'(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^\n]*"|[\w.]++)?\s*+\{',
    "json": r'\s*+(?:\{\s*+["}]|\[\s*+[{\[\]])',
}
# Formats that are not read, and whose lines could pass for edges.
FOREIGN = {
    "GDF": r"\s*+nodedef>",
    "UCINET's DL": r"\s*+dl[\s,]++n[rcm]?\s*+=",
    "LEDA": _COMMENTS + r"LEDA\.GRAPH",
    "VNA": r"\s*+\*(?:node|tie) data",
    "Tulip": r"\s*+\(tlp\b",
    "EPANET's input": r"(?:\s++|;[^\n]*+)*+\[(?:title|junctions)\]",
    "MATLAB code": _COMMENTS + r"function \w+ *=",
    "a Python list": r"\s*+\[\s*+\(",
}
FOREIGN_ENDINGS = {"tgf": "the Trivial Graph Format", "lgl": "LGL"}
# These endings are put on plain edge lists as well, so they count only with the content.
LOOSE_ENDINGS = {"net", "gr", "col", "mm"}


def format_named(name: str) -> str | None:
    """The format that a name or a file ending stands for."""
    name = re.sub(r"[-_. ]", "", name.lower())
    return name if name in MODULES else ALIASES.get(name)


def is_graph6(name: str, head: str) -> bool:
    """Whether a file with this name and this start holds graph6 or sparse6 lines."""
    if format_of_ending(name) == "graph6" or head.lstrip().startswith(">>"):
        return True
    *whole, last = head.split("\n")
    lines = [line.strip() for line in whole if line.strip()][:20] or [last.strip()]
    if not all(re.fullmatch(r"[:;&]?[?-~]+", line) for line in lines):
        return False
    order = ord(lines[0][0]) - 63
    return not 0 <= order < 63 or len(lines[0]) == 1 + (order * (order - 1) // 2 + 5) // 6


def detect_format(document: Document) -> str | None:
    """The format of a file, or None for a table, whose rows must show what it is."""
    if format := _first_match(SIGNATURES, document.text):
        return format
    if re.match(r"\s*+<(\?xml|!--|!DOCTYPE|html)", document.text, re.IGNORECASE):
        return "graphml"  # Its reader says what the document is instead.
    if kind := _first_match(FOREIGN, document.text) or FOREIGN_ENDINGS.get(_ending(document.name)):
        raise document.error(
            f"The file looks like {kind}, which is not read. Save it as GraphML or as an edge "
            f"list, or if it is one already, use {option('format', 'edgelist')}."
        )
    return format_of_ending(document.name)


def format_of_ending(name: str) -> str | None:
    """The format that a file's name settles, if it settles one."""
    ending = _ending(name)
    return None if ending in LOOSE_ENDINGS else format_named(ending)


def _first_match(signatures: dict[str, str], text: str) -> str | None:
    flags = re.IGNORECASE | re.DOTALL
    return next((kind for kind, start in signatures.items() if re.match(start, text, flags)), None)


def _ending(name: str) -> str:
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix[1:]
