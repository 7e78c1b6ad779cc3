"""Best responses: find the connected set of λ vertices with the most weight."""

from csd_games.response.proof import Proof, proven_ceiling
from csd_games.response.responder import Responder, Response

__all__ = ["Proof", "Responder", "Response", "proven_ceiling"]
