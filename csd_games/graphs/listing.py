"""List the connected sets of λ vertices."""

from collections.abc import Iterator
from dataclasses import dataclass

from csd_games.graphs.network import Network

__all__ = ["LONGEST_LISTED", "connected_sets"]

LONGEST_LISTED = 100
"""Past this size even a few sets are slow to list, for each takes about size² steps."""


@dataclass(slots=True)
class _Choice:
    """One member of the growing set: it runs through ``candidates[position:end]``."""

    position: int
    end: int
    found_before: int = -1


def connected_sets(network: Network, size: int) -> Iterator[tuple[int, ...]]:
    """Yield every connected set of this many vertices once, always in the same order.

    A set grows from its lowest vertex. The neighbors of its members queue up as candidates, and
    each member is taken from later in the queue than the one before, so a set has one way to
    arise. Passing a candidate over only shrinks what the set can reach: once one candidate
    yields nothing, the later ones are dropped. That keeps the delay between sets polynomial.
    """
    queued = [False] * len(network)
    found = 0
    for root in range(len(network)):
        queued[root] = True  # For good: the sets that hold it are all listed in this round.
        candidates = [root]
        choices = [_Choice(-1, 1)]
        while choices:
            choice = choices[-1]
            while len(candidates) > choice.end:
                queued[candidates.pop()] = False
            choice.position += 1
            if len(choices) == size:
                members = [candidates[earlier.position] for earlier in choices[:-1]]
                for last in candidates[choice.position :]:
                    found += 1
                    yield (*members, last)
                choices.pop()
            elif choice.position == choice.end or choice.found_before == found:
                choices.pop()
            else:
                choice.found_before = found
                for neighbor in network.neighbors[candidates[choice.position]]:
                    if not queued[neighbor]:
                        queued[neighbor] = True
                        candidates.append(neighbor)
                choices.append(_Choice(choice.position, len(candidates)))
