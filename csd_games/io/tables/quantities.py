"""Read a column of numbers exactly, with one decimal mark and one unit for all its cells."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from csd_games.io.document import Document, shown
from csd_games.io.tables.cells import ERROR, NO_RESULT, Row, Table
from csd_games.io.tables.headings import MEASURE, PROBABILITY, is_headed
from csd_games.io.tables.units import CURRENCY, scales
from csd_games.support.numerals import is_number, read_number

__all__ = [
    "MISSING",
    "POINTED",
    "check_no_error",
    "holds_quantities",
    "is_missing",
    "is_quantity",
    "read_column",
]

MISSING = {"", "-", "–", "—", "?", "na", "n/a", "nan", "null", "none", "inf", "tbd"}
# What statistics offices print for a figure that they lack or withhold: x, :, .., (D), [c].
WITHHELD = re.compile(
    r"[xXC./…*]|\.{2,3}|:(?: ?[a-z]{1,3})?|[(\[][a-zA-Z]{1,2}[)\]]|n\.[adp]\."
    r"|[sS]uppressed|[cC]onfidential|[wW]ithheld"
)
# What they put after a figure: 834 p for provisional, 834*, 834 (e), 834 [1], 834¹.
# 1.2B may be billions.
FLAGGED = re.compile(
    r"(?P<number>.*[\d%])(?P<flag> [bcdefprsu]{1,3}| ?[eprAC-FPR]| ?[*†‡⁰¹²³⁴-⁹ᵃ-ᶻ]+"
    r"| ?\([a-zA-Z\d]\)| ?\[(?:note )?\w\w?\]| \d\))"
)
# Headings of things that come whole, so that 12.401 of them is many.
COUNTED = re.compile(
    r"(total)?(count|times|turns|visits|pop(ulation)?|number|residents|inhabitants|people|persons"
    r"|households|customers|employees|passengers|einwohner|bevölkerung|anzahl|habitant[es]+"
    r"|población|abitanti|popolazione|inwoners).*"
)
WITH_UNIT = re.compile(
    rf"(?P<sign>[-−]?)(?P<before>{CURRENCY})?\s?(?P<number>[-+−]?[\d.,][\d.,'’/\s]*+"
    rf"(?:[eE][-+]?\d+)?\s?%?)\s?(?P<after>{CURRENCY}|[^\W\d_][\w/.·^ $€£]{{0,19}})?"
)
POINTED = re.compile(r"-?[1-9]\d{0,2}(\.\d{3})+%?")
# What was meant as a number, though it may not be read as one: ~5, about 5, (5), 5-10, 5 °C, R$ 5.
ROUGH = re.compile(
    r"(?:[~≈<>≤≥=(]+|(?:about|approx\.?|ca\.?) )\s?\W?\d.*|[\d.,]+ ?(?:[-–+*?]|[-–] ?\d+)|=.+"
    r"|[\d.,]+ ?[^\d\s:/.,-].*|(?:\w{0,3}[$€£¥₹]|[A-Z]{3} |kr\.?) ?\d.*|#{3,}"
)


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number, a number with a unit, or was meant to be one."""
    parts = WITH_UNIT.fullmatch(cell)
    return is_number(parts["number"].strip()) if parts else bool(ROUGH.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no figure."""
    return cell.casefold() in MISSING or bool(WITHHELD.fullmatch(cell))


def holds_quantities(cells: Sequence[str]) -> bool:
    """Whether a column is meant for numbers, readable or not."""
    filled = [cell for cell in cells if not is_missing(cell)]
    return 3 * sum(is_quantity(c) or bool(ERROR.fullmatch(c)) for c in filled) >= len(filled)


def check_no_error(document: Document, cell: str, line: int) -> None:
    if cell == NO_RESULT:
        raise document.error(
            "A formula has no stored result. Open the workbook in a spreadsheet, and save it.", line
        )
    if ERROR.fullmatch(cell):
        raise document.error(f"A cell holds the error {cell}. Mend it, or delete the row.", line)


def read_column(
    table: Table, rows: Sequence[Row], column: int, heading: str | None, units: int | None = None
) -> list[Fraction | Decimal | None]:
    """Each row's number, or None where it has none. ``units`` is a column with their units."""
    document, stated = table.document, list[str | None]()
    cells = _without_flags(document, [row.cell(column) for row in rows])
    for place, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        if (row.line, column + table.margin) in document.merged:
            raise document.error(
                "A merged cell gives several rows one number, which they could each have or "
                "share. Give each row its own.",
                row.line,
            )
        unit = None  # Zero is the same in every unit, and what is no number has none.
        if parts := WITH_UNIT.fullmatch(cell):
            cells[place] = parts["sign"] + parts["number"].strip()
            if cells[place].strip("0.,"):
                unit = (parts["before"] or "") + (parts["after"] or "")
                unit = unit or ("" if units is None else row.cell(units))
        else:
            check_no_error(document, cell, row.line)
        stated.append(unit)
    _check_percent_signs(document, rows, cells)
    factors = scales(table, rows, stated)
    if max(factors) == 1 and (unit := max(filter(None, stated), default="")):
        document.notice(f"Read the numbers without their unit {shown(unit)}.")
    mark = _decimal_mark(table, rows, cells, heading)
    numbers = (read_number(cell, mark) for cell in cells)
    return [
        n if k == 1 or not n else Fraction(n) * k for n, k in zip(numbers, factors, strict=True)
    ]


def _check_percent_signs(document: Document, rows: Sequence[Row], cells: list[str]) -> None:
    """Refuse 45 among percentages, which would count a hundred times as much as 45%."""
    if 2 * sum(cell.endswith("%") for cell in cells) > len(cells):
        for row, cell in zip(rows, cells, strict=True):
            if not cell.endswith("%") and (read_number(cell) or 0) > 1:
                raise document.error(
                    f"{shown(cell)} has no % sign, unlike most of its column. Write all the "
                    "numbers with it, or all without.",
                    row.line,
                )


def _without_flags(document: Document, cells: list[str]) -> list[str]:
    """A letter after every number is a unit, and so is one beside a unit or a currency."""
    flagged = {i: m for i, cell in enumerate(cells) if (m := FLAGGED.fullmatch(cell))}
    flagged = {i: m for i, m in flagged.items() if is_number(m["number"])}
    flags = {match["flag"].strip() for match in flagged.values()}
    others = [cell for i, cell in enumerate(cells) if i not in flagged and cell.strip("0.,")]
    # And 1.2 b among whole numbers is on another scale.
    is_rescaled = all(map(str.isdecimal, others)) and all("." in cells[i] for i in flagged)
    is_unit = not any(map(is_number, others)) or (is_rescaled and len(others) > 1)
    if not flags or (len(flags) == 1 and min(flags).isalpha() and is_unit):
        return cells
    document.notice(f"Read the numbers without their flags {', '.join(map(shown, sorted(flags)))}.")
    return [flagged[i]["number"] if i in flagged else cell for i, cell in enumerate(cells)]


def _decimal_mark(table: Table, rows: Sequence[Row], cells: list[str], heading: str | None) -> str:
    """The mark under which the most cells are numbers. Only 1,250 and 1.250 fit both."""
    document = table.document
    if stated := document.options.decimal:
        return {"point": ".", "comma": ","}[stated]
    marked = [cell for cell in cells if "." in cell or "," in cell]
    if not any("," in cell for cell in marked) and not all(map(POINTED.fullmatch, marked)):
        _note_short_thousands(document, cells, marked)
        return "."  # The common case needs no counting.
    fits = {mark: sum(read_number(cell, mark) is not None for cell in marked) for mark in ".,"}
    open_cells = [c for c in marked if None not in (read_number(c, "."), read_number(c, ","))]
    # A sheet's own numbers have points, whatever marks its text cells have.
    is_mixed = (
        document.has_typed_numbers and fits[","] > fits["."] and any("." in c for c in open_cells)
    )
    if not open_cells or (fits["."] != fits[","] and not is_mixed):
        return max(fits, key=fits.__getitem__)
    cell = open_cells[0]
    mark = "," if "," in cell else "."
    are_all_alike = all(mark in each for each in cells if each.strip("0"))
    if mark == "." and not is_mixed and document.has_typed_numbers:
        return mark
    if mark == ",":
        is_decimal = are_all_alike and table.delimiter == ";"
    else:
        is_decimal = not is_mixed and _are_decimals(table, cells, heading, are_all_alike)
    if is_decimal:
        if table.delimiter == ";" or not are_all_alike:
            document.notice(f"Took {shown(cell)} as a decimal, not as thousands.")
        return mark
    point, comma = (document.options.spell("decimal", name) for name in ("point", "comma"))
    raise document.error(
        f"The {'comma' if mark == ',' else 'point'} in {shown(cell)} could mark decimals or "
        f"thousands. Use {point} for {read_number(cell, '.')}, or {comma} for "
        f"{read_number(cell, ',')}.",
        rows[cells.index(cell)].line,
    )


def _note_short_thousands(document: Document, cells: list[str], marked: list[str]) -> None:
    """A spreadsheet that took 12.400 and 45.215 for decimals saves 12.4 and 45.215, beside 834."""
    padded = [cell + "0" * (4 - len(cell) + cell.find(".")) for cell in marked]
    pointed = next(filter(POINTED.fullmatch, marked), None)
    whole = [len(cell) for cell in cells if cell.isdecimal()]
    if pointed and all(map(POINTED.fullmatch, padded)) and max(whole, default=0) == 3:
        document.notice(f"Took {shown(pointed)} as a decimal, not as thousands.")


def _are_decimals(table: Table, cells: list[str], heading: str | None, are_all_alike: bool) -> bool:
    """Whether numbers such as 12.401, which all have three places, are as programs write them."""
    if is_headed(heading, COUNTED):
        return False
    # Spreadsheets that part cells by semicolons or tabs may well group thousands with points.
    is_local = table.delimiter in ";\t"
    if are_all_alike:  # Fixed places. A wrong guess would scale all the numbers alike.
        are_round = all(cell.endswith("0") for cell in cells)
        is_exported = table.document.is_utf16 or (table.delimiter == ";" and are_round)
        is_measure = heading is None or is_headed(heading, MEASURE, PROBABILITY)
        return not is_local or (is_measure and not is_exported)
    # The fewest places, as in 1.125 beside 3, but never 1.200. And 834 would be out of scale.
    pointed = [cell for cell in cells if "." in cell]
    are_eighths = all(cell.endswith(("125", "375", "625", "875")) for cell in pointed)
    are_small = all(len(cell.lstrip("-")) < 2 for cell in cells if "." not in cell)
    is_large = any(cell.isdecimal() and len(cell) > 3 for cell in cells)  # And not grouped.
    is_padded = any(cell.endswith("0") for cell in pointed)
    return not is_local and not is_padded and (are_eighths or are_small or is_large)
