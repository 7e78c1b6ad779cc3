"""Best responses: the maximum-weight connected k-subgraph problem, with k = λ.

It is also known as the node-weighted k-cardinality tree problem. :mod:`responder` chooses among
the methods, each of which has a folder.
"""

from csd_games.response.proof import Proof, proven_ceiling, rescaled
from csd_games.response.responder import Responder, Response

__all__ = ["Proof", "Responder", "Response", "proven_ceiling", "rescaled"]
