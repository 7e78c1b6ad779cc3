"""Best responses: find the connected set of λ vertices with the most weight."""

from csd_games.response.responder import Responder, Response

__all__ = ["Responder", "Response"]
