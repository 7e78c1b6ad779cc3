"""The exact best response."""

from dataclasses import dataclass

from csd_games.deadline import Deadline
from csd_games.network import Network
from csd_games.subgraphs import connected_sets


@dataclass(frozen=True)
class Response:
    members: list[int]
    weight: int
    ceiling: int


class Responder:
    def __init__(self, network: Network, lam: int) -> None:
        self.network, self.lam = network, lam

    def heaviest(self, weights: list[int], *, slack: int = 0) -> Response:
        best = max(connected_sets(self.network, self.lam), key=lambda s: sum(weights[v] for v in s))
        weight = sum(weights[v] for v in best)
        return Response(list(best), weight, weight)

    def ceiling(self, weights: list[int], floor: int, deadline: Deadline) -> int:
        if len(set(weights)) == 1:
            return weights[0] * self.lam
        return self.heaviest(weights).weight
