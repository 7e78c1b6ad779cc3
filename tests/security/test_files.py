import copy
import io
import json
import random
from fractions import Fraction

import pytest

from csd_games import FileFormatError, checker, load_solution, save_solution
from csd_games.security import nash, strong_stackelberg
from tests.security_games import PAYOFFS, best_commitment, drawn_game, hard_games

TINY = Fraction(1, 10**30)


def stored(found):
    save_solution(found, stream := io.BytesIO())
    return json.loads(stream.getvalue())


def loaded(document):
    """What the library makes of a file, or None. The checker must agree in both of its modes."""
    content = json.dumps(document).encode()
    try:
        found = load_solution(io.BytesIO(content))
    except FileFormatError:
        found = None
    for is_plain in False, True:
        try:
            verdict = checker.check_claims(content, checker.Audit(is_plain=is_plain))
        except checker.Rejected:
            verdict = None
        assert (verdict is None) == (found is None), (verdict, document)
    return found


def solutions():
    yield from map(strong_stackelberg, hard_games())
    for seed in range(10):
        yield nash(drawn_game(seed))
        yield nash(drawn_game(seed), "column-generation", time_limit=1e-9)
        yield strong_stackelberg(drawn_game(seed), time_limit=1e-9)


def test_an_equilibrium_comes_back_whole():
    for found in solutions():
        again = loaded(document := stored(found))
        assert document["format"] == 4
        for name in [
            "concept",
            "defense",
            "attack",
            "coverage",
            "defender_payoff",
            "upper",
            "is_proven",
            "proof",
        ]:
            assert getattr(again, name) == getattr(found, name)
        assert all(getattr(again.game, name) == getattr(found.game, name) for name in PAYOFFS)


@pytest.mark.parametrize("name", ["defender_payoff", "attacker_payoff", "attacker_upper", "upper"])
def test_an_error_of_ten_to_the_minus_thirty_is_caught(name):
    for found in solutions():
        document = stored(found)
        for error in (-TINY, TINY) if found.is_proven else ():
            assert not loaded(document | {name: str(Fraction(document[name]) + error)})
        assert not loaded(document | {"is_proven": not found.is_proven})


def test_a_commitment_needs_all_of_its_proof():
    refused = 0
    for game in hard_games():
        document = stored(strong_stackelberg(game))
        higher = str(Fraction(document["attacker_lower"]) + TINY)
        assert not loaded(document | {"attacker_lower": higher})
        assert not loaded(document | {"concept": "other"})
        refused += not loaded(document | {"targets": []})
    assert refused > len(hard_games()) / 2


def test_a_worse_commitment_cannot_pass_for_the_best():
    forged = 0
    for game in [*hard_games(), *map(drawn_game, range(30))]:
        best, worse = strong_stackelberg(game), strong_stackelberg(game, time_limit=1e-9)
        if worse.defender_payoff < best.defender_payoff:
            proof = {
                key: stored(best)[key] for key in ("targets", "minimax_attack", "attacker_lower")
            }
            claim = {"upper": str(worse.defender_payoff), "is_proven": True}
            assert not loaded(stored(worse) | claim)
            assert not loaded(stored(worse) | claim | proof)
            forged += 1
    assert forged > 5


def test_a_file_with_a_changed_payoff_or_multiplier_is_refused_or_still_true():
    draw, outcomes = random.Random(0), set()
    for game in hard_games():
        original = stored(strong_stackelberg(game))
        for _ in range(15):
            document = copy.deepcopy(original)
            places = [(document["graph"][name], v) for name in PAYOFFS for v in game.vertices]
            places += [(y, "multiplier") for t in document["targets"] for y in t["multipliers"]] * 5
            record, key = draw.choice(places)
            record[key] = str(Fraction(record[key]) + Fraction(draw.randint(-9, 9), 3))
            if found := loaded(document):
                assert float(found.upper) == pytest.approx(best_commitment(found.game), abs=1e-8)
            outcomes.add(bool(found))
    assert outcomes == {True, False}
