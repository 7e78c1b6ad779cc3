"""A finished search, in a form that can be handed on and cannot be made up."""

import hmac
import math
import secrets
from dataclasses import dataclass

from csd_games.graphs.network import Network

__all__ = ["Proof", "proven_ceiling"]

_KEY = secrets.token_bytes(32)


@dataclass(frozen=True)
class Proof:
    """An exact search found that no subgraph weighs more than ``ceiling``.

    The seal ties that to the network, λ and the weights, up to a common factor. A proof that was
    altered, or made for another question or in another process, counts as none.
    """

    ceiling: int
    factor: int
    seal: bytes


def issue(network: Network, lam: int, weights: list[int], ceiling: int) -> Proof:
    """Seal what a search has proved. Only this folder may call it."""
    factor = math.gcd(*weights) or 1
    return Proof(ceiling, factor, _seal(network, lam, weights, ceiling // factor))


def proven_ceiling(proof: object, network: Network, lam: int, weights: list[int]) -> int | None:
    """The most that a subgraph has of these weights, if this is a true proof about them."""
    if type(proof) is not Proof:
        return None
    ceiling, factor, seal = proof.ceiling, proof.factor, proof.seal
    if (type(ceiling), type(factor), type(seal)) != (int, int, bytes) or factor < 1:
        return None
    if seal != _seal(network, lam, weights, ceiling // factor):
        return None
    return ceiling // factor * math.gcd(*weights)


def _seal(network: Network, lam: int, weights: list[int], reduced_ceiling: int) -> bytes:
    factor = math.gcd(*weights) or 1
    numbers = " ".join(map(hex, [lam, reduced_ceiling, *(w // factor for w in weights)]))
    message = b";".join([numbers.encode(), *(array.tobytes() for array in network.arrays)])
    return hmac.digest(_KEY, message, "sha256")
