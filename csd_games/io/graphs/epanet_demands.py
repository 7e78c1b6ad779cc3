"""The demands of an EPANET network: as the file states them, and as their mean over time."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from csd_games.io.document import Document, shown
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.support.numerals import PLAIN
from csd_games.support.text import counted, rounded

__all__ = ["Rows", "add_demands"]

Rows = list[tuple[int, list[str]]]  # Each line's number, and its words.


class Demand(NamedTuple):
    base: Fraction
    pattern: str | None  # None stands for the default pattern.


def add_demands(builder: GraphBuilder, sections: Mapping[str, Rows]) -> None:
    """Give each declared node its base ``demand``, and its ``mean_demand`` where that is known."""
    demands = _demands(builder, sections)
    bases = {name: sum((d.base for d in each), Fraction()) for name, each in demands.items()}
    for name, base in bases.items():
        builder.set_figure(name, "demand", base)
    factors, multiplier = _pattern_means(sections), _multiplier(sections)
    used = {demand.pattern for each in demands.values() for demand in each if demand.base}
    if (unusable := sorted(map(str, used - factors.keys()))) or multiplier is None:
        cause = f"the pattern {shown(unusable[0])}" if unusable else "the demand multiplier"
        builder.cautions["demand"] = (
            f"The demand is the base demand. There is no mean_demand, as {cause} is missing or "
            "not in numbers."
        )
        return
    means = {
        name: multiplier * sum(d.base * factors[d.pattern] for d in each if d.base)
        for name, each in demands.items()
    }
    for name, mean in means.items():
        builder.set_figure(name, "mean_demand", mean)
    if changed := [name for name in means if means[name] != bases[name]]:
        most = max(changed, key=lambda name: abs(means[name] - bases[name]))
        builder.cautions["demand"] = (
            "The demand is the base demand, which patterns or the multiplier change at "
            f"{counted(len(changed), 'junction')}: {shown(most)} has {rounded(bases[most])}, but "
            f"draws {rounded(means[most])} on average. For the water drawn, use mean_demand."
        )


def _demands(builder: GraphBuilder, sections: Mapping[str, Rows]) -> dict[str, list[Demand]]:
    """Each node's demands, one for each category."""
    document = builder.document
    own = {words[0]: [_demand(document, words[2:], line)] for line, words in sections["junction"]}
    listed = defaultdict[str, list[Demand]](list)  # These replace the junction's own demand.
    for line, (name, *rest) in sections["demand"]:
        if name in own:
            listed[name].append(_demand(document, rest, line))
        elif name not in builder.vertices and not name.upper().startswith("MULT"):
            raise document.error(f"The demand is at {shown(name)}, which is no node.", line)
    return {name: listed.get(name) or own.get(name, []) for name in builder.vertices}


def _demand(document: Document, words: list[str], line: int) -> Demand:
    if words and not PLAIN.fullmatch(words[0]):
        raise document.expected("a number for the demand", words[0], line)
    return Demand(Fraction(words[0] if words else 0), words[1] if words[1:] else None)


def _pattern_means(sections: Mapping[str, Rows]) -> dict[str | None, Fraction]:
    """The mean factor of each sound pattern. A pattern repeats, so this is its mean over time."""
    patterns = defaultdict[str, list[str]](list)
    for _, (name, *factors) in sections["pattern"]:
        patterns[name] += factors
    means: dict[str | None, Fraction] = {
        name: sum(map(Fraction, factors), Fraction()) / len(factors) if factors else Fraction(1)
        for name, factors in patterns.items()
        if all(map(PLAIN.fullmatch, factors))
    }
    stated = [w[1] for _, w in sections["option"] if w[0].upper().startswith("PATT") and w[1:]]
    default = stated[-1] if stated else "1"
    if default in means or default not in patterns:  # EPANET then keeps the demand constant.
        means[None] = means.get(default, Fraction(1))
    return means


def _multiplier(sections: Mapping[str, Rows]) -> Fraction | None:
    """The last factor on all demands, from the options or, as in old files, from the demands."""
    junctions = {words[0] for _, words in sections["junction"]}
    rows = [(n, w[1:]) for n, w in sections["option"] if w[0].upper().startswith("DEMA")]
    rows += [(n, w) for n, w in sections["demand"] if w[0] not in junctions]
    stated = [w[1] for _, w in sorted(rows) if w[1:] and w[0].upper().startswith("MULT")]
    last = stated[-1] if stated else "1"
    return Fraction(last) if PLAIN.fullmatch(last) else None
