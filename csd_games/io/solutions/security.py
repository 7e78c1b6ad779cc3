"""The fields of a file that holds an equilibrium of a security game."""

from typing import Any, cast, get_args

from csd_games.errors import FileFormatError
from csd_games.io.solutions.fields import (
    read_field,
    read_fraction,
    read_vertex,
    stored_fraction,
    stored_vertex,
    unique,
)
from csd_games.io.solutions.reading import (
    read_attack,
    read_defense,
    read_security_game,
    read_shares,
)
from csd_games.io.solutions.writing import stored_play, stored_shares
from csd_games.model.distributions import check_vertices
from csd_games.model.security_game import SecurityGame
from csd_games.model.security_solution import CommitmentProof, Concept, SecuritySolution
from csd_games.model.strategies import coverage_of
from csd_games.support.deadline import Deadline

__all__ = ["read_equilibrium", "stored_equilibrium"]

_CLAIMS = "defender_payoff", "attacker_payoff", "upper", "attacker_upper"


def stored_equilibrium(found: SecuritySolution) -> dict[str, Any]:
    claims = {"concept": found.concept, "method": found.method, "is_proven": found.is_proven}
    claims |= {name: stored_fraction(getattr(found, name)) for name in _CLAIMS}
    stored = stored_play(found, claims)
    if proof := found.proof:
        stored["attacker_lower"] = stored_fraction(proof.attacker_lower)
        stored["minimax_attack"] = stored_shares(proof.attack, "probability")
        stored["targets"] = [
            {"vertex": stored_vertex(target), "multipliers": stored_shares(each, "multiplier")}
            for target, each in proof.multipliers.items()
        ]
    return stored


def read_equilibrium(document: dict[str, Any], deadline: Deadline) -> SecuritySolution:
    """The stored solution, with legal strategies. Its payoffs and bounds are still unproven."""
    game, concept = read_security_game(document), read_field(document, "concept", str)
    if concept not in get_args(Concept):
        raise FileFormatError(f"It has the unknown concept {concept!r}. The file is damaged.")
    defense, attack = read_defense(document, game, deadline), read_attack(document, game)
    found = SecuritySolution(
        game,
        cast(Concept, concept),
        defense.spelled_out(),
        attack,
        coverage_of(game, defense),
        **{name: read_fraction(document, name, signed=True) for name in _CLAIMS},
        method=read_field(document, "method", str),
        proof=None if concept == "nash" else _proof(document, game),
        stages=(),
    )
    if read_field(document, "is_proven", bool) != found.is_proven:
        raise FileFormatError("The claim is_proven is false: it disagrees with the bounds.")
    return found


def _proof(document: dict[str, Any], game: SecurityGame) -> CommitmentProof:
    entries = (
        (
            read_vertex(read_field(each, "vertex", object)),
            read_shares(each, "multipliers", "multiplier"),
        )
        for each in read_field(document, "targets", list)
    )
    multipliers = unique("target", entries)
    for target, each in multipliers.items():
        check_vertices(game.network, "field 'targets'", [target, *each])
    lower = read_fraction(document, "attacker_lower", signed=True)
    return CommitmentProof(read_attack(document, game, "minimax_attack"), lower, multipliers)
