"""Split a cell into the names of the vertices that it lists."""

import re

from csd_games.io.naming import VertexFinder
from csd_games.support.numerals import is_number

__all__ = ["PADDING", "names_in"]

ARROW = r"<?[-=–—]*>|[→⇒➔➜↔⇄»]"
JOINER = re.compile(rf"{ARROW}|[-–—]+")
# Names hold the later marks more often, so these count only if every part is a vertex.
SURE_MARKS = [re.compile(marks) for marks in (r"[;|]", r"[,;|，、]", rf"{ARROW}|\s[-–—]+\s")]
DASH = r"(?!(?<![^\s,;])-\d)[-–—]"  # And not the sign of a number, such as the -1 that ends a tour.
AND = r",|\s(?:and|&)\s|\.$"  # As in a sentence: "a, b and c."
OTHER_MARKS = [
    re.compile(marks)
    for marks in (r"\s", r"[–—]|--", "[/+&]", rf"(?:{DASH})+", rf"{DASH}|\s", r"\sto\s", AND)
]
DATE = re.compile(r"(?:19|20)\d\d-[01]\d-[0-3]\d")
PADDING = "NA", "NaN", "nan"  # What R and pandas write after the end of a short scan.
WRAPPED = re.compile(
    r"(?:\w+\()?[\[{(](.*)[\]})](?:, dtype=[^()]*)?\)?|[\[{]*(.*?)[\]}]*", re.DOTALL
)
NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
ITEM = re.compile(r"""'([^']*)'|"((?:[^"\\]|\\.)*)"|(\([^()]*\))""")


def names_in(cell: str, finder: VertexFinder, has_comma_lists: bool = False) -> list[str]:
    """The names in a cell. If no mark parts it into vertices, some of them are no vertices.

    >>> finder = VertexFinder(nx.path_graph(["a", "b-1", "c d"]))
    >>> [names_in(cell, finder) for cell in ("['a' 'c d']", "a -> b-1", "a; x", "a x")]
    [['a', 'c d'], ['a', 'b-1'], ['a', 'x'], ['a x']]
    """
    is_pair = has_comma_lists and cell.endswith(",0") and finder.has("0")  # Or 7,0 stands for 7.
    if finder.has(cell) and not is_pair:
        return [cell]
    if not cell or cell in PADDING or JOINER.fullmatch(cell):
        return []
    if cell.isalnum() or DATE.fullmatch(cell):
        return [cell]
    wrapped = WRAPPED.fullmatch(NUMPY_SCALAR.sub(r"\1", cell))
    text = (wrapped[1] or wrapped[2] or "").strip("[]{} ") if wrapped else cell
    if not ITEM.sub("", text).strip(", \n"):  # Each name is quoted, or is a tuple.
        return [a or b.replace('\\"', '"') or c for a, b, c in ITEM.findall(text)]
    splits = []
    for marks in (*SURE_MARKS, *OTHER_MARKS):
        splits.append(parts := _parts(marks, text))
        if (
            all(map(finder.has, parts))
            and parts != [cell]
            and not (is_number(cell) and "/" in cell)
        ):
            return parts
    if text != cell:  # Brackets make a list of whatever they hold.
        return next((parts for parts in splits if parts[1:]), [text])
    partly = (p for p in splits[1 : len(SURE_MARKS)] if p[1:] and not is_number(cell))
    spaced = (p for p in splits[len(SURE_MARKS) :] if 2 * sum(map(finder.has, p)) > len(p))
    return next(partly, None) or ([cell] if is_number(cell) else next(spaced, [cell]))


def _parts(marks: re.Pattern[str], text: str) -> list[str]:
    return [name for part in marks.split(text) if (name := part.strip().strip("'\""))]
