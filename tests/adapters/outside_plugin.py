"""A stranger's solvers, good and bad. The tests pack this file into a wheel and install it."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

from csd_games import Progress, Proposal


class Uniform:
    name = "uniform"
    exact = False

    def why_not(self, game):
        return None

    def solve(self, game, options):
        scans = list(game.subgraphs())
        return Proposal(
            dict.fromkeys(scans, Fraction(1, len(scans))),
            dict.fromkeys(game.vertices, Fraction(1, len(game.vertices))),
        )


class Illegal(Uniform):
    name = "illegal"

    def solve(self, game, options):
        return replace(super().solve(game, options), defense={game.vertices: 1})


class Overclaiming(Uniform):
    name = "overclaiming"

    def solve(self, game, options):
        return replace(super().solve(game, options), value=Fraction(game.lam, len(game.vertices)))


class NotExact(Uniform):
    name = "not-exact"
    exact = True


class Crashing(Uniform):
    name = "crashing"

    def solve(self, game, options):
        raise KeyError("oops")


class Boasting(Uniform):
    name = "boasting"

    def solve(self, game, options):
        if options.progress:
            options.progress(Progress(Fraction(1), Fraction(1), 0))
        return super().solve(game, options)


class Chatty(Uniform):
    name = "chatty"

    def solve(self, game, options):
        print("solving")
        return super().solve(game, options)


class Fickle(Uniform):
    name = "fickle"
    turns = count()

    def solve(self, game, options):
        target = game.vertices[next(self.turns) % len(game.vertices)]
        return replace(super().solve(game, options), attack={target: 1})


class Idle(Uniform):
    name = "idle"

    def why_not(self, game):
        return "It takes no game."


class Curt(Uniform):
    name = "curt"

    def why_not(self, game):
        return False
