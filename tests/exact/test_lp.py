import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from csd_games.exact.lp import Constraint, Program, Variable
from csd_games.exact.simplex import Basis, Simplex
from csd_games.support.deadline import Deadline, OutOfTime


def minimise(variables, demands, deadline=None):
    program = Program(demands, deadline or Deadline())
    program.add_variables(variables)
    return program.minimise()


def any_basis(program):
    rows, size = len(program._demands), len(program._demands) + len(program._costs)
    return Basis(np.random.default_rng(0).permutation(size) < rows, np.zeros(size, bool))


@pytest.mark.parametrize("start", [Program._suggested_basis, any_basis])
def test_agrees_with_scipy_from_any_start(monkeypatch, start):
    monkeypatch.setattr(Program, "_suggested_basis", start)
    draw, verdicts = random.Random(1).randint, set()
    for _ in range(100):
        rows, columns = draw(1, 6), draw(1, 6)
        matrix = [[draw(-1, 2) for _ in range(columns)] for _ in range(rows)]
        demands, costs = [draw(-2, 3) for _ in matrix], [draw(-1, 2) for _ in range(columns)]
        bounds = [(draw(-2, 0), draw(0, 3)) for _ in costs]
        entries = (dict(enumerate(column)) for column in zip(*matrix, strict=True))
        variables = [Variable(e, *b, c) for e, b, c in zip(entries, bounds, costs, strict=True)]
        negated = [[-x for x in row] for row in matrix], [-demand for demand in demands]
        theirs, ours = linprog(costs, *negated, bounds=bounds), minimise(variables, demands)
        verdicts.add(theirs.success)
        assert (ours is not None) == theirs.success
        if ours:
            assert sum(map(Fraction.__mul__, ours.values, costs)) == pytest.approx(theirs.fun)
            for row, demand, price in zip(matrix, demands, ours.prices, strict=True):
                surplus = sum(map(Fraction.__mul__, ours.values, row)) - demand
                assert min(surplus, price) == 0
    assert verdicts == {True, False}


def test_tells_apart_what_floats_cannot():
    tiny = Fraction(1, 10**40)
    dear, cheap = Variable({0: 1}, 0, 1, cost=1 + tiny), Variable({0: 1}, 0, 1, cost=1)
    assert (
        minimise([dear, cheap], [1]).values == minimise([cheap, dear], [1]).values[::-1] == [0, 1]
    )
    assert minimise([dear, cheap], [2 + tiny]) is None


@pytest.mark.parametrize("start", [Program._suggested_basis, any_basis])
def test_a_program_may_grow_and_change_its_costs(monkeypatch, start):
    monkeypatch.setattr(Program, "_suggested_basis", start)
    draw = random.Random(2)

    def numbers(count):
        return [Fraction(draw.randint(-2, 6), draw.randint(1, 5)) for _ in range(count)]

    program, matrix, demands = Program([], Deadline()), np.ones((1, 1), object), [Fraction(7, 3)]
    program.add_variables([Variable({}, 0, 5)])
    program.add_constraints([Constraint({0: 1}, demands[0], equal=True)])
    for size in range(1, 12):
        column, row, costs = [1, *numbers(size - 1)], [3, *numbers(size)], numbers(size + 1)
        matrix, demands = np.vstack([np.c_[matrix, column], row]), [*demands, *numbers(1)]
        program.add_variables([Variable(dict(enumerate(column)), 0, 5)])
        program.add_constraints([Constraint(dict(enumerate(row)), demands[-1])])
        program.set_costs(dict(enumerate(costs)))
        ours = program.minimise()
        surplus = matrix @ ours.values - demands
        assert surplus[0] == 0 <= min(*surplus, *ours.values, *ours.prices[1:])
        assert min(costs - ours.prices @ matrix) >= 0
        assert np.dot(costs, ours.values) == np.dot(demands, ours.prices)
        estimate = program.estimate(interior=size % 2)
        assert estimate.values @ costs == pytest.approx(np.dot(costs, ours.values))


def test_takes_numbers_beyond_the_range_of_floats():
    huge = 10**400
    assert minimise([Variable({0: huge}, 0, huge, cost=huge)], [3]).values == [Fraction(3, huge)]


def test_it_heeds_the_deadline():
    with pytest.raises(OutOfTime):
        minimise([Variable({0: 1}, 0, 1)], [1], Deadline(0))


def test_infeasibility_that_floats_see_needs_no_exact_step(monkeypatch):
    monkeypatch.setattr(Simplex, "run", lambda *_: pytest.fail("The ray was not used."))
    assert minimise([Variable({0: 1, 1: -3}, 0, 9), Variable({0: 1, 1: -4}, 0, 9)], [2, -5]) is None


def test_infeasibility_that_floats_imagine_is_not_believed():
    tiny = Fraction(1, 10**12)  # HiGHS drops so small an entry.
    assert minimise([Variable({0: tiny}, 0, 10**13, cost=1)], [1]).values == [10**12]
