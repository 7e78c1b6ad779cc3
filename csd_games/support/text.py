"""Put numbers and names into words, for terminals, pictures and notebooks."""

import html
from collections.abc import Iterable, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction

__all__ = [
    "apart",
    "beside",
    "bounds",
    "brief",
    "counted",
    "guarantee",
    "html_table",
    "in_full",
    "listing",
    "percent",
    "printable",
    "rounded",
    "with_decimal",
]

_READABLE = 10**12  # Nobody reads a fraction whose terms are longer.
_SHORT = 10**4  # With longer terms, the size of a fraction is not seen at a glance.
_DIGITS = 6


def printable(thing: object) -> str:
    r"""A vertex or a message as text, with control characters spelled out.

    >>> print(printable("Zürich\x1b[2J"))
    Zürich\x1b[2J
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(thing))


def counted(count: int, one: str, many: str | None = None) -> str:
    """A number with its noun."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def brief(value: Fraction, rounding: str = "ROUND_HALF_EVEN") -> str:
    """The fraction if it is short enough to read, and otherwise a decimal marked as rounded.

    >>> brief(Fraction(3, 7)), brief(Fraction(10**5000, 3 * 10**5000 + 1))
    ('3/7', '≈0.333333')
    """
    return str(value) if _is_readable(value) else f"≈{rounded(value, rounding)}"


def beside(value: Fraction, wanted: Fraction | int) -> str:
    """A number that is not the one wanted. If rounding hides that, the difference shows it.

    >>> beside(Fraction(3, 4), 1), beside(1 - Fraction(1, 10**20), 1)
    ('3/4, not to 1', '1 − 1e-20, not to 1')
    """
    return f"{apart(value, Fraction(wanted))}, not to {brief(Fraction(wanted))}"


def apart(value: Fraction, other: Fraction) -> str:
    """Like :func:`brief`, but told from another number that would round to the same digits."""
    if _is_readable(value) or value == other or Decimal(rounded(value)) != Decimal(rounded(other)):
        return brief(value)
    return f"{brief(other)} {'+' if value > other else '−'} {rounded(abs(value - other))}"


def with_decimal(value: Fraction, rounding: str = "ROUND_HALF_EVEN") -> str:
    """Like :func:`brief`, with the decimal after a short fraction and before a long one.

    >>> with_decimal(Fraction(3, 8)), with_decimal(Fraction(12345, 99991))
    ('3/8 (0.375)', '0.123461 (12345/99991)')
    """
    if value.denominator == 1 or not _is_readable(value):
        return brief(value, rounding)
    decimal = rounded(value, rounding)
    return f"{value} ({decimal})" if _is_readable(value, _SHORT) else f"{decimal} ({value})"


def rounded(value: Fraction, rounding: str = "ROUND_HALF_EVEN") -> str:
    """A fraction of any length as a decimal with six significant digits."""
    return f"{Context(_DIGITS, rounding).divide(value.numerator, value.denominator):g}"


def guarantee(value: Fraction) -> str:
    """What a defense is sure of, as a decimal that is rounded down so that it stays true.

    >>> guarantee(Fraction(2, 3))
    '0.666666'
    """
    return rounded(value, "ROUND_FLOOR")


def in_full(value: Fraction) -> str:
    """A fraction with all its digits. ``str`` refuses one with more than 4,300."""
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def percent(share: Fraction | float, rounding: str | None = None) -> str:
    """A share as a percentage with three significant digits.

    >>> percent(Fraction(9999, 10000)), percent(Fraction(9999, 10000), "ROUND_FLOOR")
    ('100%', '99.9%')
    """
    if rounding is not None:
        share = Fraction(Context(3, rounding).divide(*share.as_integer_ratio()))
    return f"{float(100 * share):.3g}%"


def bounds(lower: Fraction, upper: Fraction) -> str:
    """What is known of p*. Bounds are rounded outwards, so that they stay true.

    >>> bounds(Fraction(2, 3), Fraction(5, 6))
    '0.666666 <= p* <= 0.833334'
    """
    if lower != upper:
        return f"{guarantee(lower)} <= p* <= {rounded(upper, 'ROUND_CEILING')}"
    if _is_readable(lower, _SHORT):
        return f"p* = {lower}"
    return f"p* ≈ {guarantee(lower)}" + (f" ({lower})" if _is_readable(lower) else "")


def listing(vertices: Sequence[object], most: int = 30) -> str:
    """The first vertices by name, and how many more there are."""
    names = ", ".join(map(printable, vertices[:most]))
    return names if len(vertices) <= most else f"{names} and {len(vertices) - most:,} more"


def html_table(sections: Mapping[str, Iterable[tuple[str, str]]]) -> str:
    """A table for a notebook: each heading, and under it pairs of a label and a text."""
    left, rows = 'style="text-align: left"', []
    for heading, pairs in sections.items():
        rows.append(f'<tr><th colspan="2" {left}>{html.escape(heading)}</th></tr>')
        for label, text in pairs:
            rows.append(
                f"<tr><td>{html.escape(label)}</td><td {left}>{html.escape(text)}</td></tr>"
            )
    # The classes keep MathJax from reading a name between dollar signs as a formula.
    return '<table class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(rows) + "\n</table>"


def _is_readable(value: Fraction, limit: int = _READABLE) -> bool:
    return max(abs(value.numerator), value.denominator) < limit
