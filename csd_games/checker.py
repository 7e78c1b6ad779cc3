"""Prove every claim of a csd-games solution file, in exact arithmetic.

This file stands alone: `python -I -S checker.py FILE` needs Python 3.11 and nothing else. It exits
with 0 if every claim holds, 1 if one is false or the file is broken, and 3 if its --time-limit ends
first. docs/checker.md says why each rule of the search is valid.
"""

import argparse
import json
import math
import re
import reprlib
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush, nlargest
from itertools import accumulate, combinations
from operator import add
from pathlib import Path
from typing import Any

Graph = dict[int, set[int]]  # The neighbors of each vertex. The file's are numbered from 1.
ROOT = 0  # Stands for all the vertices that the search has taken into the set.


class Rejected(Exception):
    """The file is broken, or one of its claims is false."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


# ---- Part 1. Reading the file ----
def field(record: Any, name: str, kind: type | None = None) -> Any:
    require(isinstance(record, dict) and name in record, f"The field {name!r} is missing.")
    require(kind in (None, type(record[name])), f"The field {name!r} has the wrong type.")
    return record[name]


def unique(what: str, pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    for key, count in Counter(key for key, _ in pairs).most_common(1):
        require(count == 1, f"The {what} {reprlib.repr(key)} is listed twice.")
    return dict(pairs)


def integer(digits: str) -> int:
    """Python refuses to read very many digits at once, so long numbers are read in halves."""
    if (half := len(digits) // 2) < 300:
        return int(digits)
    return int(integer(digits[:-half]) * 10**half + integer(digits[-half:]))


def fraction(text: object) -> Fraction:
    if isinstance(text, str) and (match := re.fullmatch(r"([0-9]+)(?:/(0*[1-9][0-9]*))?", text)):
        return Fraction(*map(integer, match.groups("1")))
    raise Rejected(f'{reprlib.repr(text)} is not a fraction like "3/7".')


def shown(value: Fraction) -> str:
    top, bottom = value.as_integer_ratio()
    return str(value) if max(top, bottom) < 10**100 else f"about {Decimal(top) / bottom}"


def name_of(stored: Any) -> Any:
    """A vertex's name. As in Python, 1, 1.0 and true are one name, and "1" is another."""
    if isinstance(stored, dict):
        return frozenset(map(name_of, field(stored, "set", list)))
    return tuple(map(name_of, stored)) if isinstance(stored, list) else stored


def numbered(stored: list[Any], number: dict[Any, int]) -> list[int]:
    try:
        return [number[name_of(name)] for name in stored]
    except KeyError as error:
        raise Rejected(f"{reprlib.repr(error.args[0])} is not a vertex of the graph.") from None


def read_graph(stored: Any) -> tuple[Graph, dict[Any, int]]:
    names = field(stored, "vertices", list)
    require(names and None not in names, "The graph has no vertex, or has null as one.")
    number = unique("vertex", [(name_of(name), v) for v, name in enumerate(names, start=1)])
    graph: Graph = {v: set() for v in number.values()}
    for edge in field(stored, "edges", list):
        require(isinstance(edge, list) and len(edge) == 2, "An edge is not a pair of vertices.")
        u, v = numbered(edge, number)
        graph[u] |= {v} - {u}  # A loop is ignored.
        graph[v] |= {u} - {v}
    positions = field(stored, "positions", list) if "positions" in stored else names
    require(len(positions) == len(names), "Each vertex needs one position.")
    return graph, number


def read_strategy(document: Any, role: str, number: dict[Any, int]) -> dict[Any, Fraction]:
    """The probability of each move. A move is a tuple: a scan's vertices, or the attacked one."""
    moves = []
    for move in field(document, role, list):
        names = field(move, "vertices", list) if role == "defense" else [field(move, "vertex")]
        moves.append((tuple(numbered(names, number)), fraction(field(move, "probability"))))
    shares, unit = whole_numbers([probability for _, probability in moves])
    require(sum(shares) == unit, f"The {role}'s probabilities do not sum to 1.")
    require(len(dict(moves)) == len(moves), f"The {role} lists a move twice.")
    return dict(moves)


def whole_numbers(fractions: Collection[Fraction]) -> tuple[list[int], int]:
    """The numerators over a common denominator, and that denominator."""
    unit = math.lcm(*{value.denominator for value in fractions})
    return [value.numerator * (unit // value.denominator) for value in fractions], unit


# ---- Part 2. The claims ----
def check(content: bytes, deadline: float = math.inf) -> str:
    """Return what the file proves, or raise Rejected, or TimeoutError at the deadline."""
    try:
        document = json.loads(content, object_pairs_hook=lambda pairs: unique("field", pairs))
    except ValueError as error:
        raise Rejected(f"It is not JSON ({error}).") from None
    version, lam = field(document, "format", int), field(document, "lam", int)
    require(version in (1, 2), f"It has format {version}, but this checker reads 1 and 2.")
    require(min(lam, field(document, "attackers", int)) > 0, "lam or attackers is below 1.")
    field(document, "method", str)
    graph, number = read_graph(stored := field(document, "graph", dict))
    texts = field(stored, "values", list) if version == 2 else ["1"] * len(graph)
    require(len(texts) == len(graph), "Each vertex needs one value.")
    value = dict(zip(graph, map(fraction, texts), strict=True))
    require(largest := max(value.values()), "All the values are zero.")
    defense, attack = (read_strategy(document, role, number) for role in ("defense", "attack"))
    lower, upper = fraction(field(document, "lower")), fraction(field(document, "upper"))

    shares, unit = whole_numbers(defense.values())
    missed = dict.fromkeys(graph, unit)
    for scan, share in zip(defense, shares, strict=True):
        require(len(scan) == len(set(scan)) == lam, f"A scan lacks lam={lam} different vertices.")
        require(len(distances(graph, scan[0], set(scan))) == lam, "A scan is not connected.")
        for v in scan:
            missed[v] -= share
    loss = max(value[v] * missed[v] for v in graph) / unit
    kept = 1 - loss / largest
    require(lower == kept, f"The claim lower is false: the defense guarantees {shown(kept)}.")
    claimed = fraction(field(document, "loss")) if version == 2 else loss
    require(claimed == loss, f"The claim loss is false: the defense's is {shown(loss)}.")
    require(lower <= upper, "The claim upper is false: it is below lower.")
    p_star = None if field(document, "p_star") is None else fraction(document["p_star"])
    require(p_star == (lower if lower == upper else None), "The claim p_star is false.")

    # A scan earns 1, less the stakes that it misses. The defense's own scans are tried first.
    stakes, unit = whole_numbers([attack.get((v,), 0) * value[v] / largest for v in graph])
    limit = math.floor(sum(stakes) - (1 - upper) * unit)
    weight = [0, *stakes]
    excess = max(sum(weight[v] for v in scan) for scan in defense) - limit
    if excess > 0 or (excess := race(Case(graph, weight, lam, limit), deadline)):
        earned = shown(1 - Fraction(sum(stakes) - limit - excess, unit))
        raise Rejected(f"The claim upper is false: a scan earns {earned} or more.")
    return f"p* = {shown(lower)}" if lower == upper else f"{shown(lower)} <= p* <= {shown(upper)}"


def distances(graph: Graph, start: int, within: Container[int]) -> dict[int, int]:
    """How far each vertex is that a path from the start reaches without leaving `within`."""
    distance, queue = {start: 0}, [start]
    for v in queue:
        for u in graph[v]:
            if u in within and u not in distance:
                distance[u] = distance[v] + 1
                queue.append(u)
    return distance


# ---- Part 3. The search for a connected set that weighs more than a limit ----
@dataclass(frozen=True)
class Case:
    """The connected sets of `size` vertices in a graph. If it has the ROOT, those that hold it."""

    graph: Graph
    weight: list[int]  # No weight is negative, and the ROOT's is 0.
    size: int
    limit: int
    widest: int = 7  # A wider graph is split, not eliminated. This affects only the time.

    def within(self, vertices: Iterable[int]) -> "Case":
        kept = set(vertices)
        return replace(self, graph={v: self.graph[v] & kept for v in kept})

    def split(self, candidates: Iterable[int]) -> list["Case"]:
        """The sets without one candidate, and those with it. Candidates touch any ROOT."""
        v = max(candidates, key=lambda v: len(self.graph[v]))
        without = self.within(self.graph.keys() - {v})
        beside = (self.graph[v] | self.graph.get(ROOT, set())) - {v, ROOT}
        graph = without.graph | {u: (without.graph[u] - beside) | {ROOT} for u in beside}
        size, limit = self.size - (ROOT in self.graph), self.limit - self.weight[v]
        return [without, replace(self, graph=graph | {ROOT: beside}, size=size, limit=limit)]


# A rule returns the cases that remain of a case. On the way it yields 0 to pause, or an amount
# by which some set is sure to pass the limit.
Steps = Generator[int, None, list[Case]]


def race(case: Case, deadline: float) -> int:
    """An amount by which some set passes the limit, or 0 if none does. Any one search decides."""
    runners = (by_walks, 7), (by_hubs, 6), (by_hubs, 9)
    spent = {search(replace(case, widest=widest), rule): 0.0 for rule, widest in runners}
    while (start := time.monotonic()) < deadline:
        turn = min(spent, key=spent.__getitem__)
        if (excess := next(turn, None)) != 0:
            return excess or 0
        spent[turn] += time.monotonic() - start
    raise TimeoutError


def search(whole: Case, rule: Callable[[Case], Steps]) -> Iterator[int]:
    cases = [whole]
    while cases:
        yield 0
        case = cases.pop()
        graph, size = case.graph, case.size
        heaviest = nlargest(size - (ROOT in graph), (case.weight[v] for v in graph))
        if len(graph) < size or sum(heaviest) <= case.limit:
            continue
        if ROOT in graph:
            parts = [[v for v, far in distances(graph, ROOT, graph).items() if far < size]]
        else:
            parts, left = [], set(graph)
            while left:
                parts.append(list(distances(graph, left.pop(), left)))
                left.difference_update(parts[-1])
        if len(parts[0]) < len(graph):
            cases += [case.within(part) for part in parts if len(part) >= size]
        else:
            cases += yield from rule(case)


class Trees(list[int]):
    """Entry k is the most weight that k vertices hold in a tree of walks, or in a forest."""

    top: int | None = None  # A tree is this vertex above the forest in `parts`.
    parts: list["Trees"]  # A forest is two parts side by side.


def by_walks(case: Case) -> Steps:
    """Bound the sets by trees of walks that never turn straight back. It suits short scans."""
    graph, weight, beside = case.graph, case.weight, case.graph.get(ROOT, set())
    nothing, forests = Trees([0]), []

    def both(a: Trees, b: Trees) -> Trees:
        if a is nothing or b is nothing:
            return b if a is nothing else a
        forests.append(forest := Trees([0]))
        forest.parts = [a, b]
        return forest

    # A tree that enters v from u goes on by v's arcs before the one to u, and by those after it.
    arcs = ((u, v) for u in graph for v in graph[u] if u == ROOT or not (v == ROOT or v in beside))
    entering, around = {arc: Trees([0]) for arc in arcs}, {}
    for v in graph:
        onward = [entering.get((v, u), nothing) for u in graph[v]]
        *before, around[v] = accumulate(onward, both, initial=nothing)
        after = list(accumulate(onward[:0:-1], both, initial=nothing))[::-1]
        for u, a, b in zip(graph[v], before, after, strict=False):
            if tree := entering.get((u, v)):
                tree.top, tree.parts = v, [both(a, b)]
    for k in range(1, case.size):  # A forest comes after its parts, so their entry k is ready.
        yield 0
        for (_, v), tree in entering.items():
            if k <= len(below := tree.parts[0]):
                tree.append(weight[v] + below[k - 1])
        for forest in forests:
            a, b = forest.parts
            if (least := max(0, k + 1 - len(b))) < len(a):
                forest.append(max(map(add, a[least:], b[k - least :: -1])))
    starts = [ROOT] if ROOT in graph else graph
    bound = {v: weight[v] + around[v][-1] for v in starts if len(around[v]) == case.size}
    hopeful = [v for v in bound if bound[v] > case.limit]
    if not hopeful or (ROOT not in graph and len(hopeful) < len(graph)):
        return [case.within(hopeful)]

    # Trace the heaviest tree, noting for each vertex the start's child that it hangs from.
    start = max(hopeful, key=bound.__getitem__)
    traced, todo = [(start, start)], [(around[start], case.size - 1, start)]
    for row, k, child in todo:
        if k and row.top:
            traced.append((row.top, child := row.top if child == ROOT else child))
            todo.append((row.parts[0], k - 1, child))
        elif k:
            a, b = row.parts
            i = next(i for i, x in enumerate(a) if k - i < len(b) and x + b[k - i] == row[k])
            todo += (a, i, child), (b, k - i, child)
    count = Counter(v for v, _ in traced)
    if len(count) == case.size:
        yield bound[start] - case.limit
    if ROOT not in graph and (order := narrow_order(graph, case.widest)):
        return (yield from by_elimination(case, order))
    return case.split(child if ROOT in graph else v for v, child in traced if count[v] > 1)


def by_hubs(case: Case) -> Steps:
    """Split on hubs until what is left is narrow, or moving weights settles it. For long scans."""
    graph = case.graph
    weight = {v: 12 * case.weight[v] for v in graph if v != ROOT}  # Levels may then be twelfths.
    for parts in ([12], range(1, 12)) if ROOT in graph else ():
        levels = sorted({w * part // 12 for w in weight.values() for part in parts})
        while levels:  # Every level gives a bound. Halve the range towards the better ones.
            middle, bounds = len(levels) // 2, []
            for level in levels[middle - 1 : middle + 1]:
                yield 0
                bounds.append(sum(nlargest(case.size - 1, levelled(graph, weight, level))))
                if bounds[-1] // 12 <= case.limit:
                    return []
            levels = levels[:middle] if bounds[0] <= bounds[-1] else levels[middle:]
    if order := narrow_order(graph, case.widest):
        return (yield from by_elimination(case, order))
    return case.split(graph.get(ROOT, graph))


def levelled(graph: Graph, given: dict[int, int], level: int) -> Iterable[int]:
    """Weights nearer to the level, under which no connected set that holds the ROOT is lighter."""
    weight, queue = dict(given), sorted((len(graph[v]), v) for v in given if given[v] > level)
    while queue:
        _, v = heappop(queue)
        inside, seen, border = [v], {v}, list[int]()
        for inner in inside:
            if ROOT in graph[inner]:
                break
            for u in graph[inner] - seen:
                seen.add(u)
                (inside if weight[u] >= level else border).append(u)
        else:  # Every path from v to the ROOT crosses the border. Short borders go first.
            if not queue or len(border) <= queue[0][0]:
                amount = min(weight[v] - level, level - max(weight[u] for u in border))
                weight[v] -= amount
                weight.update({u: weight[u] + amount for u in border})
            if weight[v] > level:
                heappush(queue, (len(border), v))
    return weight.values()


def narrow_order(graph: Graph, widest: int) -> list[int] | None:
    """An elimination order that adds few edges, with the ROOT last. Any order would be valid."""
    left = {v: graph[v] - {ROOT} for v in graph if v != ROOT}
    order, queue = [], sorted((0, len(left[v]), v) for v in left)
    while queue:  # It holds guesses at the cost, which are corrected when they come up.
        _, _, v = guess = heappop(queue)
        if v not in left or len(near := left[v]) > widest:
            continue
        cost = sum(a not in left[b] for a, b in combinations(near, 2)), len(near), v
        if cost > guess:
            heappush(queue, cost)
            continue
        order.append(v)
        for u in left.pop(v):
            left[u] = (left[u] | near) - {u, v}
            heappush(queue, (0, len(left[u]), u))
    return None if left else order + [ROOT] * (ROOT in graph)


# Sets of vertices are bit masks here. A table stands for some eliminated vertices, and its scope
# is their neighbors that are left. A state is the chosen vertices of the scope, in connected
# blocks. Its row says, for each number of chosen eliminated vertices, the most that they weigh.
Row = dict[int, int]
Table = dict[frozenset[int], Row]


def by_elimination(case: Case, order: list[int]) -> Steps:
    """Settle a case by eliminating its vertices. A smaller set counts too, since it can grow."""
    graph, bit = case.graph, {v: 1 << place for place, v in enumerate(order)}
    spare = sum(case.weight[v] for v in graph) - case.limit  # A heavier set leaves out less.
    waiting: dict[int, list[tuple[int, int, Table]]] = defaultdict(list)  # Weight, scope, table.
    empty: Table = {frozenset(): {0: 0}}

    @cache
    def touched(block: int) -> int:
        """A block and its neighbors."""
        v = order[block.bit_length() - 1]
        return block and bit[v] | sum(bit[u] for u in graph[v]) | touched(block - bit[v])

    for v in order:
        # Join the tables that wait for v, and the choices for v and its later neighbors.
        tables = sorted(waiting.pop(bit[v], []), key=lambda entry: -entry[0])
        for u in (u for u in [v, *graph[v]] if bit[u] >= bit[v]):
            tables.append((0, bit[u], {frozenset([bit[u]]): {0: 0}} | ({} if u == ROOT else empty)))
        total, scope, table = tables[0]
        for other_total, other_scope, other in tables[1:]:
            total, matching, joined = total + other_total, defaultdict(list), Table()
            for state, row in other.items():
                matching[sum(state) & scope].append((state, row))
            for state, row in table.items():
                yield 0
                for other_state, other_row in matching[sum(state) & other_scope]:
                    blocks = state
                    for block in other_state:
                        apart = frozenset(b for b in blocks if not b & touched(block))
                        blocks = apart | {block | sum(blocks - apart)}
                    enter(joined, blocks, row, other_row, total - spare, case.size)
            scope, table = scope | other_scope, joined
        # Eliminate v. If it is a block by itself, the set can grow no further.
        result = Table()
        for state, row in table.items():
            if bit[v] not in state:
                best = -1  # An entry is needless unless it outweighs all with fewer vertices.
                row = {k: (best := x) for k, x in sorted(row.items()) if x > best}
                own = {1: case.weight[v]} if sum(state) & bit[v] else {0: 0}
                enter(result, frozenset(b & ~bit[v] for b in state), row, own, -1, case.size)
            elif len(state) == 1 and (v == ROOT or ROOT not in graph):
                yield max(0, max(row.values()) + case.weight[v] - case.limit)
        scope -= bit[v]  # The table now waits for the first vertex of its scope.
        waiting[scope & -scope].append((total + case.weight[v], scope, result))
    return []


def enter(table: Table, state: frozenset[int], a: Row, b: Row, floor: int, size: int) -> None:
    """Keep the heaviest sums of an entry of a and one of b, if they fit and pass the floor."""
    row, most = table.get(state, {}), size - sum(state).bit_count()
    for j, y in b.items():
        for i, x in a.items():
            if i + j <= most and x + y > row.get(i + j, floor):
                row[i + j] = x + y
    if row:
        table[state] = row


def main(arguments: Sequence[str] | None = None) -> int:
    """Check the file that the arguments name, print the verdict, and return the exit status."""
    parser = argparse.ArgumentParser("checker.py", description="Prove a solution file's claims.")
    parser.add_argument("file", help="a solution file, or - for standard input")
    parser.add_argument("--time-limit", type=float, default=math.inf, metavar="SECONDS")
    options = parser.parse_args(arguments)
    name, deadline = options.file, time.monotonic() + options.time_limit
    try:
        content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        print(f"Every claim holds: {check(content, deadline)}.")
    except (TimeoutError, MemoryError):
        print(f"{name}: Undecided. Time or memory ran out before the proof ended.", file=sys.stderr)
        return 3
    except (Rejected, OSError, RecursionError) as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
