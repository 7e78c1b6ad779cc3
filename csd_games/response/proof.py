"""A finished search, in a form that can be handed on so that nothing is proven twice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from csd_games.graphs.network import Network

__all__ = ["Proof", "proven_ceiling", "rescaled"]


@dataclass(frozen=True)
class Proof:
    """No λ-subgraph of the network has more of these weights than ``ceiling``.

    Only the exact methods of this folder create one.
    """

    network: Network = field(repr=False)
    lam: int
    weights: tuple[int, ...] = field(repr=False)
    ceiling: int


def proven_ceiling(proof: object, network: Network, lam: int, weights: list[int]) -> int | None:
    """The most that a subgraph has of these weights, if the proof is about a multiple of them."""
    if not isinstance(proof, Proof):
        return None
    if proof.lam != lam or proof.network.neighbors != network.neighbors:
        return None
    return rescaled(proof.ceiling, proof.weights, weights)


def rescaled(ceiling: int, proven: Sequence[int], weights: list[int]) -> int | None:
    """A ceiling for these weights, if they are a multiple of those for which one is proven."""
    theirs, ours = math.gcd(*proven) or 1, math.gcd(*weights) or 1
    if [weight // theirs for weight in proven] != [weight // ours for weight in weights]:
        return None
    return ceiling // theirs * ours
