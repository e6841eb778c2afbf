"""Equality of quasi-polynomials and piecewise values, as functions of integers."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from math import lcm
from random import Random
from typing import Any

from omega_dsl.algebra import periodic
from omega_dsl.algebra.equality import is_zero
from omega_dsl.algebra.monomial import Symbol
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.unevaluated import text_of
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.formula import Constraint, conjuncts
from omega_dsl.polyhedra.piecewise import Piecewise, pieces_of
from omega_dsl.runtime.values import finished, simplest

MOST_POINTS = 20_000
SAMPLES = 300


def at_point(value: Any, values: dict[Symbol, Rat]) -> Any:
    if isinstance(value, Piecewise):
        return value.at(values, lambda piece: at_point(piece, values))
    return simplest(periodic.evaluated(value, values)) if isinstance(value, Rat) else value


def _deciding_points(a: Any, b: Any) -> list[int] | None:
    """For one variable: enough integers from each class between any two breakpoints."""
    pieces = [*pieces_of(a), *pieces_of(b)]
    tests = [part for test, _ in pieces for part in conjuncts(test)]
    values = [value for _, value in pieces if isinstance(value, Rat)]
    constraints = [test for test in tests if isinstance(test, Constraint) and len(test.terms) == 1]
    if len(constraints) < len(tests) or any(value.factors() for value in values):
        return None
    period = lcm(*(c.modulus or 1 for c in constraints), *(periodic.period_of(value.symbols()) for value in values))
    degree = max((e for value in values for key in value.expanded().monomials() for _, e in key), default=0)
    span = period * (degree + 1) + 2
    breaks = sorted({-c.constant // c.terms[0][1] for c in constraints if not c.modulus} | {0})
    if span * (len(breaks) + 1) > MOST_POINTS:
        return None
    edges = [breaks[0] - span, *breaks, breaks[-1] + span]
    return [n for low, high in pairwise(edges) for n in range(low, min(high, low + span))]


def quasi_equal(a: Any, b: Any, same: Callable[[Any, Any], bool]) -> bool:
    if text_of(finished(a)) == text_of(finished(b)):
        return True
    if not isinstance(a, Piecewise) and not isinstance(b, Piecewise):
        classes = periodic.constituents(Rat.of(a) - Rat.of(b))
        if classes is not None:
            return all(map(is_zero, classes))
    symbols = [v for side in (a, b) for _, value in pieces_of(side) if isinstance(value, Rat) for v in value.symbols()]
    symbols += [v for side in (a, b) if isinstance(side, Piecewise) for v in side.parameters()]
    variables, random = sorted(periodic.plain_symbols(symbols)), Random(0)
    deciding = _deciding_points(a, b) if len(variables) == 1 else None
    sizes = [4 ** (1 + i % 12) for i in range(SAMPLES)]
    for point in (
        [[n] for n in deciding] if deciding else [[random.randint(-n // 4, n) for _ in variables] for n in sizes]
    ):
        values = dict(zip(variables, map(Rat.of, point)))
        if not same(at_point(a, values), at_point(b, values)):
            return False
    if deciding is None:
        raise OmegaError(
            f"these values agree at {SAMPLES} points, but their equality cannot be proved",
            "compare them on one chamber or one class, with subs",
        )
    return True
