"""Prove every claim of a csd-games solution file, in exact arithmetic.

This file stands alone: `python -I -S checker.py FILE` needs Python 3.11 and nothing else. It exits
with 0 if every claim holds, 1 if one is false or the file is broken, and 3 if its --time-limit or
the memory ends first.

Part 1 reads the file. Part 2 checks the claims, all of them by adding up but the bounds that say
that no move of the defender is too heavy. Part 3 proves that for one scan, and part 4 for several.
Part 5 is the command line. With --plain, that is all that runs. Part 6 only adds speed.
"""

import argparse
import dataclasses
import gc
import json
import math
import random
import re
import reprlib
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from heapq import heappop, heappush, nlargest
from itertools import accumulate, chain, combinations, pairwise, product
from operator import add
from pathlib import Path
from typing import Any

Graph = dict[int, set[int]]  # The neighbors of each vertex. The file's are numbered from 1.
Weights = dict[int, int]  # The weight of each vertex. None is negative.
Scan = frozenset[int]
Move = tuple[list[Scan], Fraction]  # The scan of each team, and the probability.
Fractions = dict[int, Fraction]  # One for each vertex, or for each of some.
Numbers = dict[Any, int]  # The number of each vertex, by its name in the file.

ROOT = 0  # Stands for all the vertices that the search has taken into the set.
PAYOFFS = "defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered"
MOST_DIGITS = 500_000  # Arithmetic on longer numbers would take minutes, and could not be stopped.


class Rejected(Exception):
    """The file is broken, or one of its claims is false."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


class Audit:
    """One run of the checker: its deadline, its mode, and the ways in which it proved a bound."""

    def __init__(self, deadline: float = math.inf, is_plain: bool = False) -> None:
        self.deadline, self.is_plain = deadline, is_plain
        self.proofs: set[str] = set()

    def check_time(self) -> None:
        if time.monotonic() >= self.deadline:
            raise TimeoutError


# ---- Part 1. Reading the file ----


@dataclass(frozen=True)
class Game:
    graph: Graph
    numbers: Numbers
    lam: int
    values: Fractions | None
    teams: int
    allowed: set[Scan] | None  # None allows every connected set of lam vertices.
    detection: Fractions | None = None


def read_json(content: bytes, audit: Audit) -> Any:
    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        audit.check_time()
        return unique("field", pairs)

    try:
        return json.loads(content, object_pairs_hook=record)
    except ValueError as error:
        raise Rejected(f"It is not JSON ({error}).") from None


def unique(what: str, pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """The pairs as a mapping. No key may come twice."""
    mapping = {}
    for key, value in pairs:
        if key in mapping:
            raise Rejected(f"The {what} {reprlib.repr(key)} is listed twice.")
        mapping[key] = value
    return mapping


def field(record: Any, name: str, kind: type | None = None) -> Any:
    require(isinstance(record, dict) and name in record, f"The field {name!r} is missing.")
    require(kind is None or type(record[name]) is kind, f"The field {name!r} has the wrong type.")
    return record[name]


def read_count(record: Any, name: str) -> int:
    count: int = field(record, name, int)
    require(count >= 1, f"The field {name!r} is below 1.")
    return count


def read_integer(digits: str) -> int:
    """Python refuses to read very many digits at once, so long numbers are read in halves."""
    if len(digits) < 600:
        return int(digits)
    half = len(digits) // 2
    high = read_integer(digits[:-half])
    low = read_integer(digits[-half:])
    return int(high * 10**half + low)


def read_fraction(text: object, name: str, signed: bool = False) -> Fraction:
    if signed and isinstance(text, str) and text.startswith("-"):
        return -read_fraction(text[1:], name)
    match = re.fullmatch(r"([0-9]+)(?:/(0*[1-9][0-9]*))?", text) if isinstance(text, str) else None
    if match is None:
        raise Rejected(f'The field {name!r} holds {reprlib.repr(text)}, not a fraction like "3/7".')
    numerator, denominator = match.groups(default="1")
    digits = max(len(numerator), len(denominator))
    if digits > MOST_DIGITS:
        raise Rejected(
            f"The field {name!r} holds a number of {digits:,} digits. "
            f"This checker reads at most {MOST_DIGITS:,}."
        )
    return Fraction(read_integer(numerator), read_integer(denominator))


def fraction_field(record: Any, name: str, signed: bool = False) -> Fraction:
    return read_fraction(field(record, name), name, signed)


def read_name(stored: Any) -> Any:
    """A vertex's name. As in Python, 1, 1.0 and true are one name, and "1" is another."""
    if isinstance(stored, dict):
        return frozenset(map(read_name, field(stored, "set", list)))
    if isinstance(stored, list):
        return tuple(map(read_name, stored))
    return stored


def read_vertices(stored: Any, numbers: Numbers) -> tuple[int, ...]:
    require(isinstance(stored, list), "An edge or a scan is not a list of vertices.")
    try:
        return tuple(numbers[read_name(name)] for name in stored)
    except KeyError as error:
        raise Rejected(f"{reprlib.repr(error.args[0])} is not a vertex of the graph.") from None


def read_scan(stored: Any, numbers: Numbers) -> Scan:
    vertices = read_vertices(stored, numbers)
    require(len(set(vertices)) == len(vertices), "A scan lists a vertex twice.")
    return frozenset(vertices)


def read_graph(stored: Any) -> tuple[Graph, Numbers]:
    names = field(stored, "vertices", list)
    require(names, "The graph has no vertex.")
    require(None not in names, "The graph has null as a vertex.")
    if "positions" in stored:
        positions = field(stored, "positions", list)
        require(len(positions) == len(names), "Each vertex needs one position.")
    numbers = unique("vertex", ((read_name(name), v) for v, name in enumerate(names, start=1)))
    graph: Graph = {v: set() for v in numbers.values()}
    for edge in field(stored, "edges", list):
        ends = read_vertices(edge, numbers)
        require(len(ends) == 2, "An edge is not a pair of vertices.")
        u, v = ends
        if u != v:  # A loop connects nothing.
            graph[u].add(v)
            graph[v].add(u)
    return graph, numbers


def read_fractions(stored: Any, name: str, graph: Graph, signed: bool = False) -> Fractions:
    fractions = [read_fraction(text, name, signed) for text in field(stored, name, list)]
    require(len(fractions) == len(graph), f"Each vertex needs one entry in {name!r}.")
    return dict(zip(graph, fractions, strict=True))


def read_values(stored: Any, graph: Graph) -> Fractions:
    values = read_fractions(stored, "values", graph)
    require(any(values.values()), "All the values are zero.")
    return values


def read_detection(stored: Any, graph: Graph) -> Fractions:
    detection = read_fractions(stored, "detection", graph)
    require(max(detection.values()) <= 1, "A detection is above 1.")
    return detection


def read_allowed(document: Any, numbers: Numbers, lam: int) -> set[Scan] | None:
    if field(document, "allowed") is None:
        return None
    allowed = set()
    for stored in field(document, "allowed", list):
        scan = read_scan(stored, numbers)
        require(1 <= len(scan) <= lam, f"An allowed scan is empty, or longer than lam={lam}.")
        allowed.add(scan)
    return allowed


def is_about_security(document: Any, version: int) -> bool:
    return version == 4 and "concept" in document


def read_game(document: Any, version: int) -> Game:
    read_count(document, "attackers")  # They all play one attack, so no claim depends on this.
    field(document, "method", str)
    lam = read_count(document, "lam")
    stored = field(document, "graph", dict)
    graph, numbers = read_graph(stored)
    has_values = version == 2 or (version >= 3 and ("values" in stored or "loss" in document))
    has_detection = version == 4 and "detection" in stored
    if is_about_security(document, version):
        has_values = has_detection = False
    return Game(
        graph,
        numbers,
        lam,
        values=read_values(stored, graph) if has_values else None,
        teams=read_count(document, "teams") if version >= 3 else 1,
        allowed=read_allowed(document, numbers, lam) if version >= 3 else None,
        detection=read_detection(stored, graph) if has_detection else None,
    )


def read_defense(document: Any, version: int, game: Game, audit: Audit) -> list[Move]:
    """The moves, once it is checked that their scans are legal."""

    @cache  # A scan may be in many moves.
    def legal(scan: Scan) -> Scan:
        audit.check_time()
        check_scan(scan, game)
        return scan

    table = field(document, "scans", list) if version == 4 else []
    numbered = [legal(read_scan(stored, game.numbers)) for stored in table]
    moves, written = [], []
    for move in field(document, "defense", list):
        audit.check_time()
        stored = field(move, "scans", list) if version >= 3 else [field(move, "vertices")]
        count = len(stored)
        require(count == game.teams, f"A move has {count} scans, but teams is {game.teams}.")
        if version == 4:
            are_numbers = all(type(k) is int and 0 <= k < len(numbered) for k in stored)
            require(are_numbers, "A move names a scan that is not in the field 'scans'.")
            scans = [numbered[k] for k in stored]
        else:
            scans = [legal(read_scan(scan, game.numbers)) for scan in stored]
        moves.append((scans, fraction_field(move, "probability")))
        written.append((tuple(stored) if version == 4 else read_name(stored), moves[-1][1]))
    check_strategy("defense", written)
    return moves


def read_entries(record: Any, name: str, game: Game) -> dict[int, Any]:
    """A list of records that each name a vertex."""
    entries = field(record, name, list)
    vertices = read_vertices([field(entry, "vertex") for entry in entries], game.numbers)
    require(len(set(vertices)) == len(vertices), f"The {name} lists a move twice.")
    return dict(zip(vertices, entries, strict=True))


def read_attack(document: Any, game: Game, name: str = "attack") -> Fractions:
    entries = read_entries(document, name, game)
    attack = {v: fraction_field(entry, "probability") for v, entry in entries.items()}
    check_strategy(name, list(attack.items()))
    return {v: probability for v, probability in attack.items() if probability}


def unchecked_fields(document: Any, version: int, game: Game) -> list[str]:
    """The fields that look like a part of the game, but that this file's format does not have."""
    names = []
    if game.values is None:
        names += ["values", "loss"]
    if game.detection is None:
        names += ["detection"]
    if version < 3:
        names += ["teams", "allowed"]
    if is_about_security(document, version):
        names += ["lower", "p_star"]
    else:
        names += ["concept", *PAYOFFS]
    return [name for name in names if name in document or name in document["graph"]]


# ---- Part 2. The claims ----

Passes = Callable[[Fractions, Fraction], bool]


def check(content: bytes, deadline: float = math.inf) -> str:
    """Say what the file proves, or raise Rejected, or TimeoutError at the deadline."""
    return check_claims(content, Audit(deadline))


def check_claims(content: bytes, audit: Audit) -> str:
    document = read_json(content, audit)
    version = field(document, "format", int)
    require(1 <= version <= 4, f"It has format {version}, but this checker reads 1 to 4.")
    game = read_game(document, version)
    defense = read_defense(document, version, game, audit)
    attack = read_attack(document, game)
    coverage = coverage_of(defense, game, audit)

    def passes(stakes: Fractions, limit: Fraction) -> bool:
        """Whether some move holds more of the stakes than the limit."""
        return has_move_above(stakes, limit, Scan().union(*defense[0][0]), game, audit)

    check_rest = check_equilibrium if is_about_security(document, version) else check_bounds
    proven = check_rest(document, game, coverage, attack, passes)
    unchecked = ", ".join(unchecked_fields(document, version, game))
    if unchecked:
        return (
            f"The claims of format {version} hold: {proven}. "
            f"These fields are no part of that game, and were not checked: {unchecked}."
        )
    return f"Every claim holds: {proven}."


def check_bounds(
    document: Any, game: Game, coverage: Fractions, attack: Fractions, passes: Passes
) -> str:
    """The claims about p*. A move earns 1, less the share of the largest value that is lost."""
    lower = fraction_field(document, "lower")
    upper = fraction_field(document, "upper")
    values = game.values or dict.fromkeys(game.graph, Fraction(1))
    detection = game.detection or dict.fromkeys(game.graph, Fraction(1))
    largest = max(values.values())
    loss = max(values[v] * (1 - detection[v] * coverage[v]) for v in values)
    guarantee = 1 - loss / largest
    if lower != guarantee:
        raise Rejected(f"The claim lower is false: the defense guarantees {shown(guarantee)}.")
    if game.values and fraction_field(document, "loss") != loss:
        raise Rejected(f"The claim loss is false: the defense's is {shown(loss)}.")
    require(lower <= upper, "The claim upper is false: it is below lower.")
    if lower == upper:
        require(field(document, "p_star") is not None, "The claim p_star is false.")
        require(fraction_field(document, "p_star") == lower, "The claim p_star is false.")
        proven = f"p* = {shown(lower)}"
    else:
        require(field(document, "p_star") is None, "The claim p_star is false.")
        proven = f"{shown(lower)} <= p* <= {shown(upper)}"
    at_risk = {v: probability * values[v] / largest for v, probability in attack.items()}
    saved = {v: at_risk[v] * detection[v] for v in attack}
    if passes(saved, upper - 1 + sum(at_risk.values())):
        raise Rejected("The claim upper is false: some move earns more against the attack.")
    return proven


@dataclass(frozen=True)
class Payoffs:
    """In a security game, an attack on v pays one side uncovered[v] + change[v] * coverage[v]."""

    uncovered: Fractions
    change: Fractions

    def at(self, v: int, coverage: Fraction) -> Fraction:
        return self.uncovered[v] + self.change[v] * coverage

    def without_cover(self, shares: Fractions) -> Fraction:
        return sum((share * self.uncovered[v] for v, share in shares.items()), Fraction(0))


def read_payoffs(stored: Any, side: str, graph: Graph) -> Payoffs:
    covered = read_fractions(stored, f"{side}_covered", graph, signed=True)
    uncovered = read_fractions(stored, f"{side}_uncovered", graph, signed=True)
    return Payoffs(uncovered, {v: covered[v] - uncovered[v] for v in graph})


def check_equilibrium(
    document: Any, game: Game, coverage: Fractions, attack: Fractions, passes: Passes
) -> str:
    """The claims about a security game."""
    defender = read_payoffs(document["graph"], "defender", game.graph)
    attacker = read_payoffs(document["graph"], "attacker", game.graph)
    require(min(defender.change.values()) >= 0, "Cover hurts the defender at some vertex.")
    require(max(attacker.change.values()) <= 0, "Cover helps the attacker at some vertex.")
    payoff = sum((a * defender.at(v, coverage[v]) for v, a in attack.items()), Fraction(0))
    reward = sum((a * attacker.at(v, coverage[v]) for v, a in attack.items()), Fraction(0))
    best = max(attacker.at(v, coverage[v]) for v in game.graph)
    for name, true in (
        ("defender_payoff", payoff),
        ("attacker_payoff", reward),
        ("attacker_upper", best),
    ):
        claim = fraction_field(document, name, signed=True)
        require(claim == true, f"The claim {name} is false: it is {shown(true)}.")
    upper = fraction_field(document, "upper", signed=True)
    require(payoff <= upper, "The claim upper is false: it is below defender_payoff.")
    is_proven = payoff == upper and reward == best
    require(field(document, "is_proven", bool) == is_proven, "The claim is_proven is false.")

    paid = f"the defender {shown(payoff)} and the attacker {shown(reward)}"
    if document["concept"] == "nash":
        gains = {v: a * defender.change[v] for v, a in attack.items()}
        if passes(gains, upper - defender.without_cover(attack)):
            raise Rejected("The claim upper is false: some move earns more against the attack.")
        if is_proven:
            return f"a Nash equilibrium pays {paid}"
        return f"the profile pays {paid}, and a deviation at most {shown(upper)} and {shown(best)}"
    require(document["concept"] == "strong_stackelberg", "The field 'concept' is unknown.")
    require(len(attack) == 1 and reward == best, "The attack is not one best response.")
    check_commitments(document, game, defender, attacker, upper, passes)
    if is_proven:
        return f"a strong Stackelberg equilibrium pays {paid}"
    return f"the commitment pays {paid}, and none pays the defender more than {shown(upper)}"


def check_commitments(
    document: Any, game: Game, defender: Payoffs, attacker: Payoffs, upper: Fraction, passes: Passes
) -> None:
    """Prove that no defense has a best response t that pays the defender more than `upper`."""
    # One attack earns `least` against every move, so every best response earns at least that.
    least = fraction_field(document, "attacker_lower", signed=True)
    attack = read_attack(document, game, "minimax_attack")
    harm = {v: -a * attacker.change[v] for v, a in attack.items()}
    if passes(harm, attacker.without_cover(attack) - least):
        raise Rejected("The claim attacker_lower is false: some move leaves the attacker less.")
    multipliers = {
        t: {
            v: fraction_field(y, "multiplier")
            for v, y in read_entries(entry, "multipliers", game).items()
        }
        for t, entry in read_entries(document, "targets", game).items()
    }
    for t in game.graph:
        if attacker.uncovered[t] < least:
            continue  # It is never a best response.
        most_cover = Fraction(1)
        if attacker.at(t, most_cover) < least:
            most_cover = (least - attacker.uncovered[t]) / attacker.change[t]
        if defender.at(t, most_cover) <= upper:
            continue
        # Lagrangian relaxation. Where t is a best response, t pays the attacker no less than v.
        # Adding y[v] times that difference to the defender's payoff cannot lower it. The sum is
        # affine in the coverage, so it is largest at a single move.
        y = multipliers.get(t, {})
        total = sum(y.values())
        stakes = {v: -y[v] * attacker.change[v] for v in y}
        stakes[t] = stakes.get(t, 0) + defender.change[t] + total * attacker.change[t]
        fixed = defender.uncovered[t] + total * attacker.uncovered[t] - attacker.without_cover(y)
        if passes(stakes, upper - fixed):
            raise Rejected("The claim upper is not proven: some target may pay the defender more.")


def check_scan(scan: Scan, game: Game) -> None:
    if game.allowed is not None:
        require(scan in game.allowed, "A scan is not one of those allowed.")
        return
    require(len(scan) == game.lam, f"A scan does not have lam={game.lam} vertices.")
    reached = distances(game.graph, [min(scan)], scan)
    require(len(reached) == len(scan), "A scan is not connected.")


def check_strategy(role: str, moves: list[tuple[Any, Fraction]]) -> None:
    shares, unit = over_common_denominator([probability for _, probability in moves])
    require(sum(shares) == unit, f"The {role}'s probabilities do not sum to 1.")
    require(len(dict(moves)) == len(moves), f"The {role} lists a move twice.")


def coverage_of(defense: list[Move], game: Game, audit: Audit) -> dict[int, Fraction]:
    """For each vertex, the probability that some team scans it."""
    shares, unit = over_common_denominator([probability for _, probability in defense])
    covered = dict.fromkeys(game.graph, 0)
    for (scans, _), share in zip(defense, shares, strict=True):
        audit.check_time()
        for v in Scan().union(*scans):
            covered[v] += share
    fraction = cache(Fraction)
    return {v: fraction(covered[v], unit) for v in covered}


def has_move_above(
    stakes: Fractions, bound: Fraction, likeliest: Scan, game: Game, audit: Audit
) -> bool:
    """Whether some move holds more of the stakes than the bound. At most one stake is negative.

    In units of their greatest common divisor, the stakes are integer weights. A move's weight is
    then an integer, so the limit may be rounded down.
    """
    numerators, denominator = over_common_denominator(stakes.values())
    divisor = math.gcd(*numerators) or 1
    numerators = [numerator // divisor for numerator in numerators]
    weight = dict.fromkeys([ROOT, *game.graph], 0)
    weight.update(zip(stakes, numerators, strict=True))
    limit = math.floor(bound * denominator / divisor)
    if weigh(likeliest, weight) > limit:  # A false claim most often fails here.
        return True
    t = min(weight, key=weight.__getitem__)
    is_heavy = has_heavy_move(game, weight | {t: 0}, limit, audit)
    if weight[t] == 0 or not is_heavy:
        return is_heavy
    # The searches take no negative weight. A move lacks t, or it holds t. With a bonus on t, and
    # a limit that is higher by as much, only moves that hold t can be heavy.
    graph = {v: near - {t} for v, near in game.graph.items() if v != t}
    allowed = None if game.allowed is None else {scan for scan in game.allowed if t not in scan}
    has_moves = any(len(part) >= game.lam for part in components(graph, graph))
    if has_moves if allowed is None else allowed:
        without = replace(game, graph=graph, allowed=allowed)
        if has_heavy_move(without, weight | {t: 0}, limit, audit):
            return True
    bonus = sum(map(abs, numerators)) + abs(limit)
    return has_heavy_move(game, weight | {t: weight[t] + bonus}, limit + bonus, audit)


def has_heavy_move(game: Game, weight: Weights, limit: int, audit: Audit) -> bool:
    """Whether some move weighs more than the limit. The game must have a move."""
    if limit < 0:
        return True
    if sum(nlargest(game.teams * game.lam, weight.values())) <= limit:
        audit.proofs.add("adding up the largest weights")
        return False
    # The overlap-free bound: d scans together weigh at most d times the heaviest one.
    share = limit // game.teams
    if game.allowed is None:
        passes_share = has_heavy_scan(game.graph, weight, game.lam, share, audit)
    else:
        audit.proofs.add("a pass over the allowed scans")
        passes_share = any(weigh(scan, weight) > share for scan in game.allowed)
    if game.teams == 1 or not passes_share:
        return passes_share
    audit.proofs.add("the search has_heavy_union")
    scans = game.allowed or connected_sets(game.graph, game.lam, audit)
    return has_heavy_union(scans, weight, game.teams, limit, audit)


def weigh(vertices: Iterable[int], weight: Weights) -> int:
    return sum(map(weight.__getitem__, vertices))


def over_common_denominator(fractions: Collection[Fraction]) -> tuple[list[int], int]:
    """The numerators, and their denominator."""
    unit = math.lcm(*{value.denominator for value in fractions})
    return [value.numerator * (unit // value.denominator) for value in fractions], unit


def shown(value: Fraction) -> str:
    if max(abs(value.numerator), value.denominator) < 10**100:
        return str(value)
    if abs(value) < 10**100:
        return f"about {float(value)}"
    return "a number of over 100 digits"


def distances(graph: Graph, starts: Iterable[int], within: Container[int]) -> dict[int, int]:
    """Breadth-first search: how far each vertex is from the nearest start, inside `within`."""
    distance = dict.fromkeys(starts, 0)
    queue = list(distance)
    for v in queue:
        for u in graph[v]:
            if u in within and u not in distance:
                distance[u] = distance[v] + 1
                queue.append(u)
    return distance


# ---- Part 3. One scan: the maximum-weight connected k-subgraph problem ----
#
# A set is *heavy* if it weighs more than the limit. The search is a branch and bound. It replaces
# a case by others until none is left, or until it meets a heavy set. A sceptic needs to check two
# things of each rule: if its case has a heavy set, so has one of the cases that it returns, and
# it raises HeavySetFound only if there is one. Which rule runs, and where, affects only the time.


class HeavySetFound(Exception):
    """Some connected set is heavy."""


@dataclass(frozen=True)
class Case:
    """The connected sets of at most `size` vertices. If the graph has the ROOT, those with it."""

    graph: Graph
    weight: Weights  # The ROOT's is 0.
    size: int  # The ROOT counts as one vertex.
    limit: int
    # Only part 6 uses the rest.
    held: frozenset[int] = frozenset()  # A rule may ignore the sets that lack one of these.
    multiplier: int = 0  # Where the dual ascent starts to look for a good one.
    # What branching on each vertex has gained. It only steers the search, and all cases share it.
    gains: dict[int, float] = dataclasses.field(default_factory=dict)

    @property
    def room(self) -> int:
        """How many vertices a set may have beside the ROOT."""
        return self.size - 1 if ROOT in self.graph else self.size

    def within(self, vertices: Iterable[int]) -> "Case":
        kept = set(vertices)
        graph = {v: self.graph[v] for v in kept}  # Cases share these sets, and never change one.
        for v in kept:
            if not graph[v] <= kept:
                graph[v] = graph[v] & kept
        return replace(self, graph=graph)

    def holding(self, v: int) -> "Case":
        """The sets that hold v. If it touches the ROOT, or there is none yet, it joins the ROOT."""
        if ROOT in self.graph and ROOT not in self.graph[v]:
            return replace(self, held=self.held | {v})
        beside = (self.graph[v] | self.graph.get(ROOT, set())) - {v, ROOT}
        graph = self.graph | {ROOT: beside}
        del graph[v]
        for u in beside:
            # An edge between two neighbors of the ROOT is needless: the ROOT connects them.
            graph[u] = (graph[u] - beside - {v}) | {ROOT}
        limit = self.limit - self.weight[v]
        return replace(self, graph=graph, size=self.room, limit=limit, held=self.held - {v})

    def branch(self, v: int) -> list["Case"]:
        """A set lacks v, or holds it."""
        return [self.within(self.graph.keys() - {v}), self.holding(v)]

    def degree(self, v: int) -> int:
        return len(self.graph[v])


# A rule returns the cases that remain of a case. It yields now and then, to give others a turn.
Steps = Generator[None, None, list[Case]]
Rule = Callable[[Case], Steps]


def has_heavy_scan(graph: Graph, weight: Weights, lam: int, limit: int, audit: Audit) -> bool:
    """Whether a connected set of exactly lam vertices is heavy.

    A smaller component has no such set. In any other, a connected set can grow to lam vertices,
    and gets no lighter. So from here on, sets of fewer vertices count as well.
    """
    large = [part for part in components(graph, graph) if len(part) >= lam]
    whole = Case(graph, weight, lam, limit).within(chain(*large))
    steps = search(whole, by_walks) if audit.is_plain else race(whole)
    try:
        while True:
            audit.check_time()
            next(steps)
    except HeavySetFound:
        return True
    except StopIteration as end:
        names = ["by_walks"] if audit.is_plain else end.value
        audit.proofs.update(f"the search {name}" for name in names)
        return False


def search(whole: Case, rule: Rule) -> Iterator[None]:
    """Settle a case, depth first, by the simple rules here and by one other."""
    cases = [whole]
    while cases:
        yield
        case = cases.pop()
        graph = case.graph
        # No set outweighs the heaviest vertices, connected or not.
        if sum(nlargest(case.room, map(case.weight.__getitem__, graph))) <= case.limit:
            continue
        # Nor is there a set if a held vertex was deleted, or if they are too many.
        if not case.held <= graph.keys() or len(case.held) > case.room:
            continue
        if case.limit < 0:  # What has joined the ROOT is heavy by itself.
            raise HeavySetFound
        if ROOT in graph:  # A set stays within so many steps of the ROOT as it has room.
            distance = distances(graph, [ROOT], graph)
            parts = [[v for v in distance if distance[v] <= case.room]]
        else:  # A set lies in one component.
            parts = components(graph, graph)
        if len(parts) != 1 or len(parts[0]) < len(graph):
            cases += [case.within(part) for part in parts]
        elif len(graph) <= case.size:  # All of it is one set, and the first test found it heavy.
            raise HeavySetFound
        else:
            cases += yield from rule(case)


def components(graph: Graph, vertices: Iterable[int]) -> list[list[int]]:
    """The connected components of the subgraph that these vertices induce."""
    parts = []
    left = set(vertices)
    while left:
        part = list(distances(graph, [left.pop()], left))
        left.difference_update(part)
        parts.append(part)
    return parts


# -- The non-backtracking walk relaxation --
#
# Unfold the graph from a vertex into the tree of all walks that start there and never turn
# straight back. A connected set with that vertex has a spanning tree, which is a subtree of the
# unfolding with the same size and weight. So the heaviest such subtree is a bound. It is found by
# dynamic programming, and errs only where it goes round a cycle and counts a vertex twice.


class Walks(list[int]):
    """Entry k is the most that k vertices weigh in a part of the unfolding. It ends with the part.

    The part is a tree, with the vertex `top` above the forest `parts[0]`, or it is a forest of
    two `parts` side by side.
    """

    __slots__ = ("parts", "top")
    top: int | None
    parts: tuple["Walks", ...]


def new_walks(top: int | None, *parts: Walks) -> Walks:
    walks = Walks([0])
    walks.top = top
    walks.parts = parts
    return walks


NO_WALKS = new_walks(None)


def by_walks(case: Case) -> Steps:
    """Delete the vertices whose bound is too low, or else branch on one that is counted twice.

    That suits short scans, and networks that are mostly hubs and hanging trees.
    """
    graph = case.graph
    below = yield from heaviest_walks(case)
    starts = [ROOT] if ROOT in graph else graph
    bound = {v: case.weight[v] + below[v][-1] for v in starts}
    hopeful = [v for v in bound if bound[v] > case.limit]
    if not hopeful:
        return []
    if ROOT not in graph and len(hopeful) < len(graph):
        return [case.within(hopeful)]

    start = max(hopeful, key=bound.__getitem__)
    visits = trace(start, below[start])
    count = Counter(v for v, _ in visits)
    repeats = [(v, first_step) for v, first_step in visits if count[v] > 1]
    if not repeats:  # The subtree is a real set.
        raise HeavySetFound
    if ROOT in graph:
        return case.branch(max((first_step for _, first_step in repeats), key=case.degree))
    return case.branch(max((v for v, _ in repeats), key=case.degree))


def heaviest_walks(case: Case) -> Generator[None, None, dict[int, Walks]]:
    """For each start, the forest of all that lies below it, for up to size − 1 vertices."""
    graph = case.graph
    # A spanning tree can hang all the neighbors of the ROOT on the ROOT itself. So no walk needs
    # to enter them from elsewhere, or to return to the ROOT.
    closed = graph[ROOT] | {ROOT} if ROOT in graph else set()
    tree = {(u, v): new_walks(v) for u in graph for v in graph[u] if u == ROOT or v not in closed}
    # What a walk spends to get from the ROOT to a vertex, it cannot spend below it.
    depth = distances(graph, [ROOT], graph) if ROOT in graph else dict.fromkeys(graph, 0)
    trees: list[list[Walks]] = [[] for _ in range(case.size)]  # By the depth of their top.
    forests: list[list[Walks]] = [[] for _ in range(case.size)]

    def side_by_side(v: int, a: Walks, b: Walks) -> Walks:
        if a is NO_WALKS:
            return b
        if b is NO_WALKS:
            return a
        forest = new_walks(None, a, b)
        forests[depth[v]].append(forest)
        return forest

    below = {}
    for v in graph:
        yield
        # A walk from the i-th neighbor goes on to the neighbors before that one, and those after.
        join = partial(side_by_side, v)
        onward = [tree.get((v, u), NO_WALKS) for u in graph[v]]
        before = list(accumulate(onward, join, initial=NO_WALKS))
        after = list(accumulate(reversed(onward[1:]), join, initial=NO_WALKS))[::-1]
        below[v] = before[-1]
        for i, u in enumerate(graph[v]):
            if (u, v) in tree:
                tree[u, v].parts = (join(before[i], after[i]),)
                trees[depth[v]].append(tree[u, v])

    for k in range(1, case.size):
        yield
        for walks in chain(*trees[: case.size - k + 1]):
            (forest,) = walks.parts
            if walks.top and k <= len(forest):
                walks.append(case.weight[walks.top] + forest[k - 1])
        for walks in chain(*forests[: case.size - k]):  # Each comes after its own parts.
            a, b = walks.parts
            if k < len(a) + len(b) - 1:
                walks.append(best_split(a, b, k))
    return below


def best_split(first: list[int], second: list[int], k: int) -> int:
    """The largest first[i] + second[k − i]."""
    least = k + 1 - len(second) if k >= len(second) else 0
    return max(map(add, first[least:], second[k - least :: -1]))  # type: ignore[no-any-return]


def trace(start: int, below: Walks) -> list[tuple[int, int]]:
    """The vertices of the heaviest subtree, each with the first step of the walk that visits it."""
    visits = [(start, start)]
    waiting = [(below, len(below) - 1, ROOT)]
    for walks, k, first_step in waiting:
        if k == 0:
            continue
        if walks.top:
            first_step = first_step or walks.top
            visits.append((walks.top, first_step))
            waiting.append((walks.parts[0], k - 1, first_step))
        else:
            a, b = walks.parts
            splits = range(max(0, k + 1 - len(b)), len(a))
            i = next(i for i in splits if a[i] + b[k - i] == walks[k])
            waiting.append((a, i, first_step))
            waiting.append((b, k - i, first_step))
    return visits


# ---- Part 4. Several scans at once: the maximum coverage problem ----


def connected_sets(graph: Graph, size: int, audit: Audit) -> Iterator[Scan]:
    """Every connected set of this size, once.

    A set grows from its least vertex. Each vertex on its border is either taken, or passed over
    for good. A vertex that has been on the border is `seen`, and does not join it again.
    """
    for least in graph:
        growing = [(Scan(), [least], {least})]
        while growing:
            audit.check_time()
            members, border, seen = growing.pop()
            if len(members) == size:
                yield members
            elif border:
                *rest, v = border
                new = {u for u in graph[v] if u > least and u not in seen}
                growing.append((members, rest, seen))
                growing.append((members | {v}, [*rest, *new], seen | new))


def has_heavy_union(
    scans: Iterable[Scan], weight: Weights, teams: int, limit: int, audit: Audit
) -> bool:
    """Whether so many of the scans together weigh more than the limit.

    Groups of scans that share no vertex add up their weights. So bound what k scans of each group
    weigh, share out the teams as best the bounds allow, and tighten the bounds that this uses.
    """
    attacked = {v for v in weight if weight[v] > 0}
    groups = disjoint_groups({scan & attacked for scan in scans})
    bounds = [coverage_bounds(group, weight, teams) for group in groups]
    attained = set()
    while True:
        audit.check_time()
        total, shares = knapsack(bounds, teams)
        if total <= limit:
            return False
        doubtful = [share for share in shares if share not in attained]
        if not doubtful:
            return True
        g, k = min(doubtful, key=lambda share: len(groups[share[0]]))
        low_enough = bounds[g][k] - (total - limit)
        bounds[g][k] = maximum_coverage(groups[g], weight, k, low_enough, audit)
        if bounds[g][k] > low_enough:
            attained.add((g, k))


def coverage_bounds(scans: Collection[Scan], weight: Weights, teams: int) -> list[int]:
    """For k = 0, 1, …: k scans weigh no more than the k heaviest do apart, or than all together."""
    whole = weigh(Scan().union(*scans), weight)
    heaviest = nlargest(teams, (weigh(scan, weight) for scan in scans))
    return [min(apart, whole) for apart in accumulate(heaviest, initial=0)]


def knapsack(bounds: list[list[int]], teams: int) -> tuple[int, list[tuple[int, int]]]:
    """The largest sum of one bounds[g][k] for each g, within so many teams, and those (g, k)."""
    best: list[tuple[int, list[tuple[int, int]]]] = [(0, [])] * (teams + 1)  # By the teams spent.
    for g, row in enumerate(bounds):
        for spent in reversed(range(teams + 1)):
            options = [best[spent - k][0] + bound for k, bound in enumerate(row[: spent + 1])]
            k = options.index(max(options))
            if k > 0:
                best[spent] = options[k], [*best[spent - k][1], (g, k)]
    return best[teams]


def disjoint_groups(scans: set[Scan]) -> list[list[Scan]]:
    """The scans in groups that share no vertex."""
    holding = defaultdict(list)
    for scan in scans:
        for v in scan:
            holding[v].append(scan)
    groups = []
    left = set(scans)
    while left:
        group = [left.pop()]
        for scan in group:
            for v in scan:
                overlapping = left.intersection(holding.pop(v, []))
                left -= overlapping
                group += overlapping
        groups.append(group)
    return groups


def maximum_coverage(
    scans: list[Scan], weight: Weights, teams: int, floor: int, audit: Audit
) -> int:
    """The most that so many scans weigh together, or the floor if that is more.

    Branch and bound: a scan is taken, or it never is. A branch knows the weight that it has
    covered, the teams that are free, and of each scan the vertices that it would still add.
    """
    branches = [(0, teams, set(scans))]
    while branches:
        audit.check_time()
        covered, free, rests = branches.pop()
        floor = max(floor, covered)
        if free == 0:
            continue
        # A scan adds no more later than it would now. Keep those that could help to pass the floor.
        gain = {scan: weigh(scan, weight) for scan in rests}
        by_others = sum(nlargest(free - 1, gain.values()))
        useful = [scan for scan in rests if scan and covered + gain[scan] + by_others > floor]
        if covered + coverage_bounds(useful, weight, free)[-1] <= floor:
            continue
        # Settle one vertex after another, and first those that few scans reach.
        reaching = Counter(chain(*useful))
        v = min(max(useful, key=gain.__getitem__), key=reaching.__getitem__)
        taken = max((scan for scan in useful if v in scan), key=gain.__getitem__)
        # Wherever a part of that scan would be taken, the whole of it does as well.
        branches.append((covered, free, {scan for scan in useful if not scan <= taken}))
        branches.append((covered + gain[taken], free - 1, {scan - taken for scan in useful}))
    return floor


# ---- Part 5. The command line ----


def main(arguments: list[str] | None = None) -> int:
    """Check the file that the arguments name, print the verdict, and return the exit status."""
    parser = argparse.ArgumentParser("checker.py", description="Prove a solution file's claims.")
    parser.add_argument("file", help="a solution file, or - for standard input")
    parser.add_argument("--time-limit", type=float, default=math.inf, metavar="SECONDS")
    parser.add_argument("--plain", action="store_true", help="trust only the plainest search")
    options = parser.parse_args(arguments)
    name = options.file
    audit = Audit(time.monotonic() + options.time_limit, options.plain)
    try:
        content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        print(check_claims(content, audit))
        print(f"Proven by {' and '.join(sorted(audit.proofs))}.")
        return 0
    except (TimeoutError, MemoryError):
        pass  # The message waits until the memory is free again.
    except (Rejected, OSError, RecursionError) as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 1
    print(f"{name}: Undecided. Time or memory ran out before the proof ended.", file=sys.stderr)
    return 3


# ==== With --plain, nothing below runs but the last three lines. An audit of it can stop here. ====
#
# ---- Part 6. Faster searches for one scan ----
#
# These are more rules for the search of part 3, and the same two things must hold of each.

TURN_SECONDS = 0.005  # For how long one search runs before the next gets its turn.
WIDEST = 6  # The most vertices in a scope. A wider graph is branched on, and not eliminated.


def race(whole: Case) -> Generator[None, None, set[str]]:
    """Let several complete searches share the time on each part. The first to end settles it."""
    winners = set()
    for case in contract_plateaus(whole):
        has_few_terminals = 4 * sum(case.weight[v] > 0 for v in case.graph) < len(case.graph)
        share = {by_walks_and_elimination: 1, by_hubs: 1, by_terminals: 1 + 7 * has_few_terminals}
        searches = {rule: search(case, rule) for rule in share}
        seconds = dict.fromkeys(share, 0.0)
        while True:
            yield
            rule = min(seconds, key=seconds.__getitem__)
            start = time.monotonic()
            if all(time.monotonic() - start <= TURN_SECONDS for _ in searches[rule]):
                winners.add(rule.__name__)
                break
            seconds[rule] += (time.monotonic() - start) / share[rule]
    return winners or {"contract_plateaus"}


def contract_plateaus(case: Case) -> Iterator[Case]:
    """Split a case at its plateaus, which make up most of a best attack on a large network.

    The *level* is limit/size, and a *plateau* is a connected set of at least `size` vertices that
    each weigh just the level. Without the plateaus, the graph falls into parts. A heavy set lies
    in one part, or else it has a piece in some part that touches a plateau and is above the level
    on average. Conversely, such a piece is heavy once it is filled up from its plateau.
    """
    graph = case.graph
    at_level = {v for v in graph if case.weight[v] * case.size == case.limit}
    plateaus = [flat for flat in components(graph, at_level) if len(flat) >= case.size]
    flat = set(chain(*plateaus))
    for part in components(graph, graph.keys() - flat):
        inside = case.within(part)
        yield inside
        touching = {v for v in part if not flat.isdisjoint(graph[v])}
        if touching:
            # The ROOT stands for all plateaus, and a path of their vertices fills the piece up.
            room = min(len(part), case.size - 1)
            path = plateaus[0][:room]
            joined: Graph = defaultdict(set, {v: set(inside.graph[v]) for v in part})
            for u, v in [*pairwise([ROOT, *path]), *product([ROOT], touching)]:
                joined[u].add(v)
                joined[v].add(u)
            level = case.limit // case.size
            yield Case(dict(joined), case.weight, size=room + 1, limit=room * level)


def by_walks_and_elimination(case: Case) -> Steps:
    """As by_walks, but a narrow graph is settled by dynamic programming, and not branched on."""
    cases = yield from by_walks(case)
    if len(cases) > 1 and ROOT not in case.graph and (order := elimination_order(case.graph)):
        return (yield from by_elimination(case, order))
    return cases


# -- Lagrangian relaxation and dual ascent --
#
# Direct a spanning tree of a set away from its root, and let each arc cost a *multiplier*. All
# its arcs then cost at most (size − 1) × multiplier. Each vertex has its weight as a *prize*, and
# has a *moat*, a set of vertices around it. If the tree holds the vertex, and its root is outside
# the moat, then one of its arcs enters the moat. So the vertex may *pay* a sum from its prize, and
# take that sum off the cost of every arc into its moat, as long as no cost falls below 0. The
# tree's arcs cost at least what its vertices have paid in this way, plus their reduced costs:
#
#   weight of the set <= (size − 1) × multiplier
#                        + the prizes that its vertices have left
#                        + what they paid for moats that hold its root
#                        − the reduced costs of its arcs.
#
# This is Wong's dual ascent for Steiner trees, with prizes. See Leitner, Ljubić, Luipersbeck and
# Sinnl, "A dual ascent-based branch-and-bound framework for the prize-collecting Steiner tree and
# related problems", INFORMS Journal on Computing 30 (2018).

SCALE = 2**36  # Weights are multiplied by this, so that a multiplier can lie between them.
TICK = 2**20  # See `Bound.slope`.
# Strong branching ends after so many vertices that are no better, or at one that gains this much.
LOOKAHEAD, ENOUGH = 1, 0.3
REACHED = 8  # It promises so many times as much to branch on a vertex that the dual has reached.
MOST_ASCENTS = 3  # So many multipliers are tried for one case.
MOST_STORED = 5_000_000  # An ascent may stop at any point, and does at so many vertices and arcs.


class Arcs:
    """Both directions of each edge, numbered."""

    def __init__(self, graph: Graph) -> None:
        self.tail: list[int] = []
        self.head: list[int] = []
        self.into: dict[int, Collection[int]] = {}
        self.out_of: dict[int, list[int]] = {v: [] for v in graph}
        for v, neighbors in graph.items():
            first = len(self.tail)
            self.tail += neighbors
            self.head += [v] * len(neighbors)
            self.into[v] = range(first, len(self.tail))
        for arc, u in enumerate(self.tail):
            self.out_of[u].append(arc)


@dataclass
class Dual:
    multiplier: int
    reduced: list[int]  # What is left of each arc's cost.
    prize: dict[int, int]  # What is left of each prize that was not spent at once.
    moats: dict[int, dict[int, int]]  # Their vertices, each with the prize left when it came in.
    slack: int  # (size − 1) × multiplier + the prizes left, less the least weight of a heavy set.


@dataclass
class Bound:
    """What a dual proves of a case with a ROOT."""

    dual: Dual
    distance: dict[int, int]  # From the ROOT in reduced costs, where that is within the slack.
    gap: int  # The slack, less reduced costs that no heavy set avoids. Below 0, there is none.

    @property
    def slope(self) -> int:
        """How the gap changes with the multiplier. This only steers the search.

        Weights are multiples of TICK, and the multiplier is 1 more than a multiple. So the
        gap's remainder counts how often the multiplier went into it.
        """
        return (self.gap + TICK // 2) % TICK - TICK // 2


def ascend(case: Case, arcs: Arcs, multiplier: int) -> Generator[None, None, Dual]:
    """Let the vertices pay until their prize is gone, or their moat holds the ROOT.

    A held vertex is in every set, so it may pay more than it has: its debt lowers the bound.
    """
    # First each vertex pays what it can for the moat that is itself alone.
    surplus = {v: case.weight[v] * SCALE - multiplier for v in case.graph}
    prize = {v: surplus[v] for v in surplus if surplus[v] > 0 or v in case.held}
    reduced = [0 if v in prize else -surplus[v] for v in arcs.head]
    moats = {v: {v: prize[v]} for v in prize}
    slack = (case.size - 1) * multiplier + sum(prize.values()) - (case.limit + 1) * SCALE

    cuts = dict(arcs.into)  # The arcs into each moat.
    queue = sorted((len(cuts[v]), v) for v in prize)  # Narrow cuts go first: they waste least.
    stored = 0
    is_rooted = ROOT in case.graph
    while queue and stored < MOST_STORED and (slack >= 0 or not is_rooted):
        yield
        _, v = heappop(queue)
        stored -= len(moats[v]) + len(cuts[v])
        grow_moat(v, prize[v], moats, cuts, arcs.tail, reduced)
        stored += len(moats[v]) + len(cuts[v])
        if ROOT in moats[v]:
            continue
        cut = cuts[v]
        if not queue or 4 * len(cut) <= 5 * queue[0][0]:  # It is still about the narrowest.
            budget = slack + TICK if v in case.held else prize[v]
            amount = min([budget, *map(reduced.__getitem__, cut)])
            for arc in cut:
                reduced[arc] -= amount
            prize[v] -= amount
            slack -= amount
        if prize[v] > 0 or v in case.held:
            heappush(queue, (len(cut), v))
    return Dual(multiplier, reduced, prize, moats, slack)


def grow_moat(
    v: int,
    prize: int,
    moats: dict[int, dict[int, int]],
    cuts: dict[int, Collection[int]],
    tail: list[int],
    reduced: list[int],
) -> None:
    """Take in the tails of arcs that cost nothing any more, each with its own moat if it has one.

    Any moat is valid. What matters is that cuts[v] ends as all the arcs into it: each of those
    enters one of the parts from which the moat was put together.
    """
    moat = moats[v]
    cut = list(cuts[v])
    for arc in cut:
        if reduced[arc] == 0 and tail[arc] not in moat:
            u = tail[arc]
            part = moats.get(u, [u])
            if ROOT in part:  # It will pay no more, and nor will any moat that takes it in.
                moats[v] = {ROOT: prize}
                return
            for x in part:
                if x not in moat:
                    moat[x] = prize
            cut += cuts[u]
    cuts[v] = [arc for arc in set(cut) if tail[arc] not in moat]


def slack_by_root(case: Case, multiplier: int) -> Generator[None, None, dict[int, int]]:
    """The slack of the sets that hold each vertex. With no ROOT, any vertex can be their root."""
    dual = yield from ascend(case, Arcs(case.graph), multiplier)
    paid_around = {v: min(case.weight[v] * SCALE, multiplier) for v in case.graph}
    for payer, moat in dual.moats.items():
        for v, prize_then in moat.items():
            paid_around[v] += prize_then - dual.prize[payer]
    return {v: dual.slack + paid_around[v] for v in case.graph}


def bound_from_root(case: Case, arcs: Arcs, multiplier: int) -> Generator[None, None, Bound]:
    """The tree of a set has a path from the ROOT to its farthest vertex, and bears its cost.

    A heavy set goes at least so far that all held vertices, and enough weight, are as near.
    """
    dual = yield from ascend(case, arcs, multiplier)
    distance = dijkstra([ROOT], arcs.out_of, arcs.head, dual)
    weight, missing = 0, set(case.held)
    for v in distance:
        weight += case.weight[v]
        missing.discard(v)
        if weight > case.limit and not missing:
            return Bound(dual, distance, gap=dual.slack - distance[v])
    return Bound(dual, distance, gap=-1)


def tighten(case: Case) -> Generator[None, None, tuple[Case | None, Bound]]:
    """What reduced-cost fixing leaves of a case with a ROOT, if anything, and its best bound."""
    arcs = Arcs(case.graph)
    bounds = yield from best_bounds(case, arcs)
    best = min(bounds, key=lambda bound: bound.gap)
    if best.gap < 0:
        return None, best
    usable: Iterable[int] = range(len(arcs.tail))
    held = set(case.held)
    for bound in bounds:
        usable = affordable_arcs(case, arcs, bound, usable)
        # A set without such a vertex would forgo more of the bound than the slack.
        held |= {v for v, prize in bound.dual.prize.items() if prize > bound.dual.slack}
    graph: Graph = defaultdict(set, {ROOT: set()})
    for arc in usable:
        graph[arcs.tail[arc]].add(arcs.head[arc])
        graph[arcs.head[arc]].add(arcs.tail[arc])
    if not held <= graph.keys() or len(held) > case.room:
        return None, best
    tight = without_dead_ends(replace(case, graph=dict(graph), held=frozenset(held)))
    return replace(tight, multiplier=best.dual.multiplier), best


def without_dead_ends(case: Case) -> Case:
    """Cut off the leaves that have no weight and are not held. A heavy set stays heavy."""
    degree = {v: case.degree(v) for v in case.graph}
    leaves = [v for v in degree if degree[v] == 1]
    for v in leaves:
        if v != ROOT and not case.weight[v] and v not in case.held:
            del degree[v]
            for u in case.graph[v] & degree.keys():
                degree[u] -= 1
                if degree[u] == 1:
                    leaves.append(u)
    return case.within(degree) if len(degree) < len(case.graph) else case


def without_dominated(case: Case) -> Generator[None, None, Case]:
    """With no ROOT: delete each v without weight whose neighbors are all at or next to another u.

    In any set, u can take the place of v. The set stays connected, and gets no larger or lighter.
    """
    graph = {v: set(near) for v, near in case.graph.items()}
    waiting = set(graph)
    while waiting:
        v = waiting.pop()
        near = graph[v]
        if case.weight[v] or not near:
            continue
        yield
        least = min(near, key=lambda u: len(graph[u]))
        if any(u != v and near - graph[u] <= {u} for u in chain([least], graph[least])):
            for u in graph.pop(v):
                graph[u].remove(v)
            waiting |= near
    return replace(case, graph=graph)


def best_bounds(case: Case, arcs: Arcs) -> Generator[None, None, list[Bound]]:
    """Look for the multiplier with the least gap. Every multiplier gives a valid bound.

    The gap is nearly convex in it. So follow the tangents down, by Newton's method, and once
    there is one on each side of the minimum, go to where the two meet.
    """
    if not any(case.weight[v] for v in case.graph.keys() - case.held):
        # Only the number of arcs is in question, and a huge multiplier bounds that best.
        return [(yield from bound_from_root(case, arcs, weigh(case.graph, case.weight) * SCALE))]
    multiplier = case.multiplier or case.limit * SCALE // case.room
    low = high = None  # The latest bounds with too low a multiplier, and with too high a one.
    for _ in range(MOST_ASCENTS):
        multiplier = (multiplier // TICK + 1) * TICK + 1
        bound = yield from bound_from_root(case, arcs, multiplier)
        if bound.gap < 0:
            return [bound]
        if bound.slope > 0:
            high = bound
        else:
            low = bound
        if bound.slope == 0:
            break
        if low and high:
            left, right = low.dual.multiplier, high.dual.multiplier
            high_tangent = high.gap - high.slope * (right - left)
            multiplier = left + (low.gap - high_tangent) // (high.slope - low.slope)
            least_gap = low.gap + low.slope * (multiplier - left)
            may_halve_gap = 2 * least_gap <= min(low.gap, high.gap)
            if not (may_halve_gap and left < multiplier < right):
                break
        else:
            zero = multiplier - bound.gap // bound.slope
            if high:
                zero -= 2 * TICK  # Make up for the rounding above.
            multiplier = min(max(zero, multiplier // 2), 2 * multiplier)
    return [bound for bound in (low, high) if bound]


def affordable_arcs(case: Case, arcs: Arcs, bound: Bound, among: Iterable[int]) -> list[int]:
    """Those that the tree of a heavy set can reach within the slack, and then leave.

    Cut the leaves off the tree that have no weight and are not held: it stays heavy. Now each
    arc is on a path from the ROOT to a weighted or held vertex, whose reduced cost the slack bears.
    """
    dual, there = bound.dual, bound.distance
    ends = [v for v in there if case.weight[v] > 0 or v in case.held]
    onward = dijkstra(ends, arcs.into, arcs.tail, dual)
    return [
        arc
        for arc in among
        if (u := arcs.tail[arc]) in there
        and (v := arcs.head[arc]) in onward
        and v != ROOT
        and there[u] + dual.reduced[arc] + onward[v] <= dual.slack
    ]


def dijkstra(
    starts: list[int], arcs_at: Mapping[int, Iterable[int]], other_end: list[int], dual: Dual
) -> dict[int, int]:
    """The distances in reduced costs from the nearest start, up to the slack, the least first."""
    distance = {}
    queue = sorted((0, v) for v in starts)
    while queue:
        length, v = heappop(queue)
        if v in distance:
            continue
        distance[v] = length
        for arc in arcs_at[v]:
            if other_end[arc] not in distance and length + dual.reduced[arc] <= dual.slack:
                heappush(queue, (length + dual.reduced[arc], other_end[arc]))
    return distance


def by_hubs(case: Case) -> Steps:
    """Branch on vertices of high degree, until a bound ends the case or the graph is narrow.

    That suits long scans.
    """
    if ROOT in case.graph:
        tight, _ = yield from tighten(case)
        if tight is None:
            return []
        if has_shrunk(case, tight):
            return [tight]
        case = tight
    order = elimination_order(case.graph)
    if order:
        return (yield from by_elimination(case, order))
    return case.branch(max(case.graph.get(ROOT) or case.graph.keys() - {ROOT}, key=case.degree))


def by_terminals(case: Case) -> Steps:
    """Branch on the *terminals*, the vertices with weight. That suits a case with few of them."""
    if ROOT not in case.graph:
        return (yield from delete_terminals(case))
    tight, bound = yield from tighten(case)
    if tight is None:
        return []
    if has_shrunk(case, tight):
        return [tight]
    case = tight
    steps = distances(case.graph, [ROOT, *case.held], case.graph)
    if any(case.weight[v] and steps[v] for v in steps):
        return case.branch((yield from strong_choice(case, bound, steps)))
    # All terminals are held, and what remains is a Steiner tree problem.
    order = elimination_order(case.graph)
    if order:
        return (yield from by_elimination(case, order))
    return case.branch(max(case.graph.keys() - case.held - {ROOT}, key=case.degree))


def strong_choice(case: Case, bound: Bound, steps: dict[int, int]) -> Generator[None, None, int]:
    """Strong branching: try some vertices, and take the one whose two cases lose most of the gap.

    The first to be tried are heavy, many steps from those held, and have gained much before. The
    dual has *reached* a vertex if its distance in reduced costs is 0.
    """

    def promise(v: int) -> float:
        size = min(2 * case.weight[v] * SCALE * 100 // case.multiplier, 10**9) + 100
        factor = REACHED if bound.distance.get(v) == 0 else 1
        return factor * size * steps[v] * case.gains.get(v, 0.25) ** 2

    score: dict[int, float] = {}
    idle = 0
    for v in sorted((v for v in steps if steps[v]), key=promise, reverse=True):
        product = 1.0
        for half in case.branch(v):
            gap = (yield from bound_from_root(half, Arcs(half.graph), case.multiplier)).gap
            product *= 1.05 - min(max(gap, 0), bound.gap) / (1 + bound.gap)
            if gap < 0:
                case.gains[v] = (case.gains.get(v, 0.25) + max(product, 0.25)) / 2
                return v
        case.gains[v] = (case.gains.get(v, 0.25) + product) / 2
        idle = 0 if product > max(score.values(), default=0) else idle + 1
        score[v] = product
        if idle == LOOKAHEAD or product > ENOUGH:
            break
    return max(score, key=score.__getitem__)


def delete_terminals(case: Case) -> Steps:
    """Delete the vertices that no heavy set needs, or else the heaviest tenth of the terminals."""
    tight = yield from without_dominated(case)
    # The best multiplier differs from vertex to vertex, and is most often a little below
    # limit/size. Each case tries others, since an ascent is only a heuristic.
    draw = random.Random(len(case.graph))
    for low, high in (970, 1000), (900, 970), (780, 900), (500, 780), (1000, 1400):
        multiplier = case.limit * SCALE * draw.randint(low, high) // (1000 * case.size)
        slack = yield from slack_by_root(tight, multiplier)
        tight = tight.within(v for v in slack if slack[v] >= 0)
    before = [v for v in case.graph if case.weight[v] > 0]
    terminals = [v for v in tight.graph if case.weight[v] > 0]
    if has_shrunk(case, tight) or 10 * len(terminals) < 9 * len(before):
        return [tight]
    for v in nlargest(math.ceil(len(terminals) / 10), terminals, key=case.weight.__getitem__):
        yield from search(tight.holding(v), by_terminals)  # This settles the sets that hold it.
        tight = tight.within(tight.graph.keys() - {v})
    return [tight]


def has_shrunk(before: Case, after: Case) -> bool:
    """Whether to begin again with the simple rules, and not to branch yet."""
    return len(after.graph) <= after.size or 4 * len(after.graph) < 3 * len(before.graph)


# -- Dynamic programming over a tree decomposition --
#
# The vertices are eliminated one by one, the ROOT last. A *table* stands for some eliminated
# vertices, and its *scope* is their neighbors that are left. The rest of the graph meets those
# vertices only through the scope. So only three things matter of a partial set: which vertices of
# the scope it holds, how it connects them so far, and how many eliminated vertices it holds.
#
# Sets of vertices are bit masks here, with the bits in the order of elimination.

State = frozenset[int]  # The vertices held in the scope, in *blocks* that are connected so far.
Row = dict[int, int]  # For each number of eliminated vertices held, the most that they weigh.


@dataclass(frozen=True)
class Table:
    scope: int
    total: int  # The weight of all the vertices that it stands for.
    rows: dict[State, Row]


def elimination_order(graph: Graph) -> list[int] | None:
    """An order by the minimum fill-in heuristic, or None if a scope would be too wide.

    Any order with the ROOT last would be valid.
    """
    left = {v: graph[v] - {ROOT} for v in graph if v != ROOT}
    order = []
    queue = sorted((0, len(left[v]), v) for v in left)  # Guesses at the fill-in, corrected late.
    while queue:
        guess = heappop(queue)
        v = guess[-1]
        if v not in left or len(left[v]) > WIDEST:
            continue
        scope = left[v]
        fill_in = sum(a not in left[b] for a, b in combinations(scope, 2))
        if (fill_in, len(scope), v) > guess:
            heappush(queue, (fill_in, len(scope), v))
            continue
        order.append(v)
        del left[v]
        for u in scope:
            left[u] |= scope
            left[u] -= {u, v}
            heappush(queue, (0, len(left[u]), u))
    if left:
        return None
    return [*order, ROOT] if ROOT in graph else order


def by_elimination(case: Case, order: list[int]) -> Steps:
    """Settle a case exactly."""
    graph = case.graph
    bit = {v: 1 << place for place, v in enumerate(order)}
    spare = weigh(graph, case.weight) - case.limit  # A heavy set leaves out less than this.

    @cache
    def touched(block: int) -> int:
        """A block and its neighbors."""
        if not block:
            return 0
        v = order[block.bit_length() - 1]
        return bit[v] | sum(bit[u] for u in graph[v]) | touched(block - bit[v])

    def choice(v: int) -> Table:
        """A set holds v, or does not. It must hold the ROOT."""
        rows = {State([bit[v]]): {0: 0}}
        if v != ROOT:
            rows[State()] = {0: 0}
        return Table(scope=bit[v], total=0, rows=rows)

    waiting: dict[int, list[Table]] = defaultdict(list)  # By the first vertex of their scope.
    for v in order:
        tables = sorted(waiting.pop(bit[v], []), key=lambda table: -table.total)
        tables += [choice(u) for u in [v, *graph[v]] if bit[u] >= bit[v]]
        table = tables[0]
        for other in tables[1:]:
            table = yield from join_tables(table, other, touched, case.size, spare)
        table = eliminate(case, table, v, bit[v])
        lowest_bit = table.scope & -table.scope
        waiting[lowest_bit].append(table)
    return []


def join_tables(
    first: Table, second: Table, touched: Callable[[int], int], size: int, spare: int
) -> Generator[None, None, Table]:
    """Two states join if they agree on the vertices that both scopes have.

    Their counts and weights add up, since no eliminated vertex belongs to two tables.
    """
    joined = Table(first.scope | second.scope, first.total + second.total, {})
    floor = joined.total - spare
    agreeing = defaultdict(list)
    for state, row in second.rows.items():
        agreeing[sum(state) & first.scope].append((state, row))
    for state, row in first.rows.items():
        yield
        for other_state, other_row in agreeing[sum(state) & second.scope]:
            blocks = state
            for block in other_state:  # Blocks merge where they overlap, or an edge joins them.
                near = touched(block)
                apart = State([other for other in blocks if not other & near])
                blocks = apart | {block | sum(blocks - apart)}
            enter_sums(joined, blocks, row, other_row, size, floor)
    return joined


def eliminate(case: Case, table: Table, v: int, bit: int) -> Table:
    """Take v out of the scope."""
    result = Table(table.scope - bit, table.total + case.weight[v], {})
    for state, row in table.rows.items():
        if bit not in state:  # The set lacks v, or v is in a block with others.
            own = {1: case.weight[v]} if sum(state) & bit else {0: 0}
            rest = State([block & ~bit for block in state])
            enter_sums(result, rest, undominated(row), own, case.size, floor=-1)
            continue
        # Here v is a block by itself, which nothing can join any more. So the set is complete,
        # or it will never be connected.
        is_complete = len(state) == 1 and (v == ROOT or ROOT not in case.graph)
        if is_complete and max(row.values()) + case.weight[v] > case.limit:
            raise HeavySetFound
    return result


def undominated(row: Row) -> Row:
    """An entry is needless unless it outweighs all those with fewer vertices."""
    kept = {}
    best = -1
    for count in sorted(row):
        if row[count] > best:
            best = kept[count] = row[count]
    return kept


def enter_sums(table: Table, state: State, a: Row, b: Row, size: int, floor: int) -> None:
    """Enter the heaviest sums of an entry of a and one of b, if they fit and pass the floor."""
    row = table.rows.get(state, {})
    room = size - sum(state).bit_count()
    for j, y in b.items():
        for i, x in a.items():
            if i + j <= room and x + y > row.get(i + j, floor):
                row[i + j] = x + y
    if row:
        table.rows[state] = row


if __name__ == "__main__":
    gc.set_threshold(1_000_000)  # On a large file, frequent collections would double the time.
    sys.exit(main())
