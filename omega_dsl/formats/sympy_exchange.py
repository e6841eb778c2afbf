"""Values to and from SymPy, by walking trees. No text is ever handed to SymPy to parse."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy

from omega_dsl.algebra.monomial import Monomial, Symbol, name_of, symbol, symbol_named
from omega_dsl.algebra.numbers import Number, plain
from omega_dsl.algebra.periodic import meaning
from omega_dsl.algebra.rational import Rat
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.formula import And, Constraint, Not, Or
from omega_dsl.runtime.values import INFINITY, MINUS_INFINITY, Infinity, describe, is_number, is_piecewise, simplest


def _symbol(variable: Symbol) -> Any:
    periodic = meaning(variable)
    if periodic is None:
        return sympy.Symbol(name_of(variable))
    residue = sympy.Mod(_polynomial(periodic.form.items()), periodic.modulus)
    if not periodic.table:
        return residue
    return sympy.Piecewise(
        *((x, sympy.Eq(residue, r)) for r, x in enumerate(periodic.table[:-1])), (periodic.table[-1], True)
    )


def _condition(formula: Any) -> Any:
    if isinstance(formula, And):
        return sympy.And(*map(_condition, formula.parts))
    if isinstance(formula, Or):
        return sympy.Or(*map(_condition, formula.parts))
    if isinstance(formula, Not):
        return sympy.Not(_condition(formula.part))
    if not isinstance(formula, Constraint):
        raise OmegaError(f"SymPy has no counterpart of the condition {formula.text()}")
    form = _polynomial(formula.form().items())
    return sympy.Rel(
        sympy.Mod(form, formula.modulus) if formula.modulus else form,
        0,
        formula.relation.replace("=", "==").replace(">==", ">="),
    )


def _polynomial(terms: Iterable[tuple[Monomial, Number]]) -> Any:
    def term(key: Monomial, value: Number) -> Any:
        return sympy.Mul(to_sympy(value), *(_symbol(variable) ** e for variable, e in key))

    return sympy.Add(*(term(key, value) for key, value in terms))


def to_sympy(value: Any) -> Any:
    if value is None or isinstance(value, bool):
        return value
    if is_number(value):
        return sympy.Rational(value.numerator, value.denominator)
    if isinstance(value, Infinity):
        return value.sign * sympy.oo
    if isinstance(value, list):
        return [to_sympy(item) for item in value]
    if is_piecewise(value):
        return sympy.Piecewise(*((to_sympy(piece), _condition(test)) for test, piece in value.pieces))
    if isinstance(value, Rat):
        return sympy.Add(*(
            sympy.Mul(_polynomial(numerator.items()), *(_polynomial(factor) ** -k for factor, k in factors))
            for factors, numerator in value.parts.items()
        ))  # fmt: skip
    raise OmegaError(f"SymPy has no counterpart of {describe(value)}")


def _rational(expression: Any) -> Rat:
    if expression.is_Rational:
        return Rat.of(plain(Fraction(int(expression.p), int(expression.q))))
    if isinstance(expression, sympy.Indexed) and all(index.is_Integer for index in expression.indices):
        return Rat.variable(symbol(str(expression.base), tuple(map(int, expression.indices))))
    if isinstance(expression, sympy.Symbol):
        return Rat.variable(symbol_named(expression.name))
    if expression.is_Add:
        return Rat.total(map(_rational, expression.args))
    if expression.is_Mul:
        result = Rat.of(1)
        for factor in expression.args:
            result = result * _rational(factor)
        return result
    if expression.is_Pow and expression.exp.is_Integer:
        return _rational(expression.base) ** int(expression.exp)
    hint = "use sympy.Rational for exact fractions" if expression.is_Float else None
    raise OmegaError(f"{expression} is no rational function with rational coefficients", hint)


def from_sympy(expression: Any) -> Any:
    if isinstance(expression, sympy.MatrixBase):
        return [[from_sympy(entry) for entry in row] for row in expression.tolist()]
    if expression in (sympy.oo, -sympy.oo):
        return INFINITY if expression > 0 else MINUS_INFINITY
    return simplest(_rational(expression))
