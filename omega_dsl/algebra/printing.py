"""Rational functions as text in the language."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from math import gcd, lcm

from omega_dsl.algebra import numbers, poly
from omega_dsl.algebra.monomial import ONE, PERIODIC_MARK, Monomial, Symbol, lowest, name_of, raised
from omega_dsl.algebra.numbers import Number, number_text
from omega_dsl.algebra.poly import Poly
from omega_dsl.algebra.rational import Factor, Factors, Rat


def _rank(key: Monomial) -> tuple[int, list[tuple[str, int]]]:
    return sum([e for variable, e in key if variable[0] != PERIODIC_MARK]), [(variable, -e) for variable, e in key]


def _last(key: Monomial, eliminated: Collection[Symbol]) -> Monomial:
    """For printing only: x*l reads better than l*x."""
    return tuple(sorted(key, key=lambda pair: pair[0] in eliminated)) if eliminated else key


def _powers(key: Monomial, sign: int) -> list[str]:
    return [name_of(v) if e * sign == 1 else f"{name_of(v)}^{number_text(e * sign)}" for v, e in key if e * sign > 0]


def _quotient(coefficient: Number, key: Monomial, above: Iterable[str] = (), below: Iterable[str] = ()) -> str:
    top, bottom = [*_powers(key, 1), *above], [*_powers(key, -1), *below]
    if abs(coefficient.numerator) != 1 or not top:
        top.insert(0, number_text(abs(coefficient.numerator)))
    if coefficient.denominator != 1:
        bottom.insert(0, number_text(coefficient.denominator))
    text = ("-" if coefficient < 0 else "") + "*".join(top)
    return text if not bottom else f"{text}/{bottom[0]}" if len(bottom) == 1 else f"{text}/({'*'.join(bottom)})"


def join_signed(texts: Iterable[str]) -> str:
    joined = "".join(f" - {text[1:]}" if text.startswith("-") else f" + {text}" for text in texts)
    return "0" if not joined else joined[3:] if joined[1] == "+" else "-" + joined[3:]


def monomial_text(key: Monomial) -> str:
    return _quotient(1, key)


def poly_text(polynomial: Poly, eliminated: Collection[Symbol] = ()) -> str:
    return join_signed(_quotient(polynomial[key], _last(key, eliminated)) for key in sorted(polynomial, key=_rank))


def _cleared(factor: Factor, eliminated: Collection[Symbol] = ()) -> tuple[Number, str]:
    """(c, text) with text = c*factor in integers, its constant or least term first and positive."""
    terms = sorted(factor, key=lambda term: (bool(term[0]), _rank(term[0])))
    scale = lcm(*(value.denominator for _, value in terms)) * (1 if terms[0][1] > 0 else -1)
    return scale, join_signed(_quotient(value * scale, _last(key, eliminated)) for key, value in terms)


def factor_text(factor: Factor) -> str:
    return _cleared(factor)[1]


def term_text(factors: Factors, numerator: Poly, above: Iterable[str] = (), eliminated: Collection[Symbol] = ()) -> str:
    extra = list(above)
    if not factors and not extra:
        return poly_text(numerator, eliminated)
    coefficient: Number
    top: list[str] = []
    if len(numerator) == 1:
        ((key, coefficient),) = numerator.items()
    else:
        key = lowest(numerator)
        values = numerator.values()
        coefficient = numbers.divide(gcd(*(v.numerator for v in values)), lcm(*(v.denominator for v in values)))
        if numerator[min(numerator, key=_rank)] < 0:
            coefficient = -coefficient
        rest = poly.scaled(numerator, numbers.divide(1, coefficient), raised(key, -1))
        top.append(f"({poly_text(rest, eliminated)})")
    bottom: list[str] = []
    for factor, k in sorted(factors, key=lambda pair: _place(pair[0], eliminated)):
        scale, text = _cleared(factor, eliminated)
        coefficient *= numbers.power(scale, k)
        (bottom if k > 0 else top).append(f"({text})" if abs(k) == 1 else f"({text})^{number_text(abs(k))}")
    if len(top) == 1 and top[0].endswith(")") and not (bottom or extra or key != ONE or coefficient != 1):
        return top[0][1:-1]
    return _quotient(coefficient, _last(key, eliminated), top + extra, bottom)


def _place(factor: Factor, eliminated: Collection[Symbol]) -> tuple[object, ...]:
    """Short factors first, by degree; under Ω, those with positive powers before those with negative ones."""
    key = factor[-1][0]
    falls = sum([e for variable, e in key if variable in eliminated]) < 0
    return len(factor), falls, _rank(tuple([pair for pair in key if pair[0] not in eliminated])), factor


def rat_text(value: Rat, eliminated: Collection[Symbol] = ()) -> str:
    return join_signed(term_text(factors, numerator, (), eliminated) for factors, numerator in value.parts.items())
