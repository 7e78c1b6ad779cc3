"""Solve a sparse, square system of linear equations in integers exactly.

Numeric-symbolic iterative refinement factors the matrix once in floats, and gets some more binary
digits of the solution from each solve. The residual is kept in integers, so no error builds up.
Continued fractions then suggest the answer, and multiplying it out proves it. The work grows with
the length of the answer, not with that of the determinant. A matrix that floats cannot handle goes
to Gaussian elimination in fractions.

Z. Wan, "An algorithm to solve integer linear systems exactly using numerical methods", 2006.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from csd_games.exact.elimination import eliminate
from csd_games.exact.factoring import factored
from csd_games.exact.matrix import Matrix
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["solve_exactly"]

_MANY_ENTRIES = 20_000  # With more, factoring can outlast a deadline, so it runs in a thread.
_FEW_ROWS = 90  # With fewer, setting up a sparse matrix takes longer than solving a dense one.
_STEP_BITS = 44  # The bits taken from each float solution. That leaves 19 for a row's sum in int64.
_LEAST_GAIN_BITS = 4  # If a step shrinks the residual by less, floats cannot handle the matrix.


def solve_exactly(
    matrix: csr_array | Matrix, right: Integers, deadline: Deadline
) -> tuple[Integers, int]:
    """The solution, as Python integers over one positive denominator.

    The matrix must be regular. A singular one raises ZeroDivisionError, or gives a solution.

    >>> solve_exactly(csr_array([[2, 1], [1, 3]]), np.array([1, 1]), Deadline())
    (array([2, 1], dtype=object), 5)
    """
    matrix = matrix if isinstance(matrix, Matrix) else Matrix.from_scipy(matrix)
    right = np.array(right.tolist(), object)
    if not right.any():
        return right, 1
    refine = partial(_by_refinement, matrix, right, deadline)
    solution = deadline.wait_for(refine) if len(matrix.entries) > _MANY_ENTRIES else refine()
    return solution or eliminate(matrix, right, deadline)


def _by_refinement(
    matrix: Matrix, right: Integers, deadline: Deadline
) -> tuple[Integers, int] | None:
    for digits, bits in _approximations(matrix, right, deadline):
        numerators, denominator = _suggested_fractions(digits, bits, deadline)
        if denominator and (matrix.times(numerators, deadline) == right * denominator).all():
            return numerators, denominator
    return None


def _approximations(
    matrix: Matrix, right: Integers, deadline: Deadline
) -> Iterator[tuple[Integers, int]]:
    """Yield ``digits`` and ``bits`` such that ``digits / 2**bits`` is ever nearer the solution."""
    entry_bits = _width(matrix.entries)
    floats = _filled(matrix, (matrix.entries / (1 << entry_bits)).astype(float))
    if (solve_in_floats := factored(floats)) is None:
        return
    row_bits = entry_bits + int(np.bincount(matrix.rows).max()).bit_length()
    is_narrow = row_bits + _STEP_BITS < 64
    narrow = _filled(matrix, matrix.entries.astype(np.int64)) if is_narrow else None
    # No denominator passes Hadamard's bound on the determinant, and twice its bits identify one.
    enough_bits = 2 * (len(right) * row_bits + 2 * _STEP_BITS)

    # Throughout, matrix · digits + residual = right · 2**bits.
    digits, bits, residual, yielded_bits = np.zeros(len(right), object), 0, right, 0
    residual_bits = _width(residual)
    while yielded_bits < enough_bits:
        deadline.check()
        step = solve_in_floats((residual / (1 << residual_bits)).astype(float))
        if not np.isfinite(step).all():
            return
        exponent = math.frexp(np.abs(step).max())[1] - _STEP_BITS
        rounded = np.rint(np.ldexp(step, -exponent)).astype(np.int64)
        exponent += residual_bits - entry_bits  # The correction is rounded · 2**exponent.
        correction = rounded.astype(object)
        if narrow is None:
            effect = matrix.times(correction, deadline)
        else:
            effect = (narrow @ rounded).astype(object)
        if exponent > 0:  # The solution's whole part is not yet complete.
            digits, residual = digits + (correction << exponent), residual - (effect << exponent)
        else:
            digits, residual = (digits << -exponent) + correction, (residual << -exponent) - effect
            bits, residual_bits = bits - exponent, residual_bits - exponent
        before, residual_bits = residual_bits, _width(residual)
        if not residual_bits:  # The digits are exact, and zeros can follow for free.
            yield digits << (bits + _STEP_BITS), 2 * bits + _STEP_BITS
            return
        if residual_bits > before - _LEAST_GAIN_BITS:
            return
        if 2 * bits > 3 * yielded_bits:  # Growing by half keeps the failed attempts cheap.
            yielded_bits = bits
            yield digits, bits


def _filled(matrix: Matrix, entries: NDArray[Any]) -> csr_array | NDArray[Any]:
    """A matrix with these entries in the same places. It is dense if it is small."""
    if matrix.shape[0] > _FEW_ROWS:
        return csr_array((entries, (matrix.rows, matrix.columns)), matrix.shape)
    dense = np.zeros(matrix.shape, entries.dtype)
    np.add.at(dense, (matrix.rows, matrix.columns), entries)
    return dense


def _suggested_fractions(digits: Integers, bits: int, deadline: Deadline) -> tuple[Integers, int]:
    """The simplest fractions near ``digits / 2**bits``; the denominator is 0 if none is simple."""
    one, denominator = 1 << bits, 1
    tolerance = 1 << bits // 2
    largest_denominator = tolerance >> 4  # So that hardly any number is near a fraction by chance.
    for value in digits.tolist():
        deadline.check()
        remainder = value * denominator & (one - 1)
        if tolerance < remainder < one - tolerance:
            room = max(1, largest_denominator // denominator)
            factor = Fraction(remainder, one).limit_denominator(room).denominator
            if factor == 1:
                return digits, 0
            denominator *= factor
    return (digits * denominator + one // 2) >> bits, denominator


def _width(numbers: Integers) -> int:
    return int(np.abs(numbers).max(initial=0)).bit_length()
