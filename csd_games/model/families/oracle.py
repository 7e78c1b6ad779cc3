"""The user's own scans, too many to list, through an object that finds the heaviest."""

import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NoReturn, Protocol, runtime_checkable

from csd_games.errors import InvalidTypeError, InvalidValueError, NotApplicableError, OracleError
from csd_games.graphs.network import Network, Subgraph
from csd_games.model.distributions import check_vertices
from csd_games.model.families.family import Heaviest, Scans, shown
from csd_games.response.pricing.oracle import OraclePricer
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["OracleScans", "ScanOracle"]

_MOST_CALLS_TO_LIST = 2000  # For the scans among which crowded teams find their best union.


@runtime_checkable
class ScanOracle(Protocol):
    """A family of scans that is given by two questions. Pass one to a game as ``allowed``.

    >>> from csd_games import DefenseGame, solve
    >>> class AnyTwo:
    ...     def heaviest(self, weights):
    ...         return sorted(weights, key=weights.get)[-2:]
    ...
    ...     def __contains__(self, scan):
    ...         return len(scan) == 2
    >>> solve(DefenseGame(nx.empty_graph(5), allowed=AnyTwo())).p_star
    Fraction(2, 5)
    """

    def heaviest(self, weights: Mapping[Any, int], /) -> Iterable[Any]:
        """The vertices of a scan with the largest sum of weights. It must be exact.

        ``weights`` has every vertex. They are Python integers of any size, and negative only for
        ranges and Stackelberg targets.
        """

    def __contains__(self, scan: frozenset[Any], /) -> bool:
        """Whether these vertices are a scan."""


class OracleScans(Scans):
    """Each answer is checked as far as it can be, but a ceiling is only as true as the oracle."""

    trusts_oracle = True

    def __init__(self, network: Network, lam: int | None, oracle: object) -> None:
        if isinstance(oracle, type):
            raise InvalidTypeError(f"allowed is the class itself. Use {oracle.__name__}(...).")
        if not isinstance(oracle, ScanOracle):
            raise InvalidTypeError(
                f"The oracle {type(oracle).__name__} lacks __contains__(scan), which says whether "
                "a frozenset of vertices is a scan."
            )
        super().__init__(network, len(network))
        self.oracle, self._name = oracle, type(oracle).__name__
        self.rules = f", scans from the oracle {self._name}"
        self._largest = self.ask([1] * len(network))
        self.size = len(self._largest)
        if not self.size or (lam or self.size) < self.size:
            raise InvalidValueError(
                f"The largest scan of the oracle {self._name} has {self.size} vertices"
                + (f", but lam={lam}. Leave lam out." if self.size else ", so there is no move.")
            )

    def ask(self, weights: list[int], known: Iterable[Sequence[int]] = ()) -> list[int]:
        """The oracle's heaviest scan, which must be at least as heavy as the known ones."""
        named = dict(zip(self.network.vertices, weights, strict=False))
        try:
            scan = frozenset(self.oracle.heaviest(dict(named)))
            is_scan = scan <= named.keys() and scan in self.oracle
        except Exception as error:
            raise self._fault(named, f"failed with {type(error).__name__}: {error}") from error
        if strangers := scan - named.keys():
            raise self._fault(named, f"returned {shown(strangers)}, which the graph does not have")
        if not is_scan:
            raise self._fault(named, f"returned {shown(scan)}, which it says is not a scan")
        if len(scan) > self.size:  # Then it has missed this scan before.
            cause = f"returned a scan of {self.size} vertices, though {shown(scan)} is larger"
            raise self._fault(dict.fromkeys(named, 1), cause)
        weight = sum(named[vertex] for vertex in scan)
        for row in known:
            if (more := sum(weights[v] for v in row)) > weight:
                other = shown(self.network.named(v for v in row if v < len(named)))
                cause = f"returned {shown(scan)} of weight {reprlib.repr(weight)}, though the scan"
                raise self._fault(named, f"{cause} {other} weighs {reprlib.repr(more)}")
        return sorted(self.numbered(scan))

    def _fault(self, weights: dict[Any, int], cause: str) -> OracleError:
        message = f"The oracle {self._name} {cause}. The weights were {reprlib.repr(weights)}."
        return OracleError(message, weights)

    def check(self, scans: Collection[Subgraph]) -> None:
        for scan in scans:
            check_vertices(self.network, "defense", scan)
            try:
                is_scan = scan in self.oracle
            except Exception as error:
                cause = f"failed on the scan {shown(scan)} with {type(error).__name__}: {error}"
                raise OracleError(f"The oracle {self._name} {cause}.") from error
            if not is_scan:
                raise InvalidValueError(
                    f"The defense plays {shown(scan)}, which is no scan of the oracle {self._name}."
                )
            if len(scan) > self.size:
                self.ask([1] * len(self.network), [self.numbered(scan)])

    def heaviest(
        self, weights: list[int], deadline: Deadline, slack: int = 0, known: Iterable[Subgraph] = ()
    ) -> Heaviest:
        row = self.ask(weights, map(self.numbered, known))
        return Heaviest(self.network.named(row), weight := sum(weights[v] for v in row), weight)

    def rows(self) -> NoReturn:
        raise NotApplicableError(
            f"This needs a list of all scans, and the oracle {self._name} gives none. "
            "Use solve, verify or assess, or pass the scans themselves as allowed."
        )

    def count(self, limit: int | None = None) -> NoReturn:
        self.rows()

    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        raise NotApplicableError(
            f"The oracle {self._name} cannot share a set of vertices out among the teams. "
            "Give each move as a tuple of its scans."
        )

    def dominating(self, avoided: Collection[int], deadline: Deadline) -> Integers | None:
        return self._listed(avoided, deadline) if avoided else self._all_largest(deadline)

    def _all_largest(self, deadline: Deadline) -> Integers | None:
        if "_table" not in vars(self):
            self._table = self._listed((), deadline)
        return self._table

    def _listed(self, avoided: Collection[int], deadline: Deadline) -> Integers | None:
        """Ask for the most of some *free* vertices, in a scan that holds the *forced* ones.

        A scan that does not lie inside the answer has a first free vertex that the answer lacks.
        """
        n, found = len(self.network), dict[tuple[int, ...], None]()
        cases: list[tuple[set[int], set[int]]] = [(set(), set(range(n)) - set(avoided))]
        for _ in range(_MOST_CALLS_TO_LIST):
            deadline.check()
            forced, free = cases.pop()
            row = self.ask([(v in free) + n * ((v in forced) - (v in avoided)) for v in range(n)])
            if forced.issubset(row) and set(avoided).isdisjoint(row):
                found[tuple(row)], others = None, sorted(free.difference(row))
                cases += [(forced | {v}, free - set(others[: i + 1])) for i, v in enumerate(others)]
            if not cases or len(cases) > _MOST_CALLS_TO_LIST:
                break
        return None if cases else self.padded(list(found))

    @cached_property
    def first_columns(self) -> Integers:
        rows, is_open = [self._largest], [1] * len(self.network)
        while any(is_open[vertex] for vertex in rows[-1]):
            for vertex in rows[-1]:
                is_open[vertex] = 0
            rows.append(self.ask(is_open) if any(is_open) else [])
        return self.padded(rows[:-1])

    @cached_property
    def unreachable(self) -> list[int]:  # type: ignore[override]
        return sorted(set(range(len(self.network))).difference(self.first_columns.ravel().tolist()))

    def pricer(self, means: Means) -> Pricer:
        return OraclePricer(self.ask, self.first_columns, self.slots, means)
