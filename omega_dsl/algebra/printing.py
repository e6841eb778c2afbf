"""Rational functions as text in the language."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd, lcm

from omega_dsl.algebra import numbers, poly
from omega_dsl.algebra.monomial import ONE, Monomial, lowest, name_of, raised
from omega_dsl.algebra.numbers import Number, number_text
from omega_dsl.algebra.poly import Poly
from omega_dsl.algebra.rational import Factor, Factors, Rat


def _rank(key: Monomial) -> tuple[int, list[tuple[str, int]]]:
    return sum([e for _, e in key]), [(variable, -e) for variable, e in key]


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


def poly_text(polynomial: Poly) -> str:
    return join_signed(_quotient(polynomial[key], key) for key in sorted(polynomial, key=_rank))


def _cleared(factor: Factor) -> tuple[Number, str]:
    """(c, text) with text = c*factor in integers, its constant or least term first and positive."""
    terms = sorted(factor, key=lambda term: (bool(term[0]), _rank(term[0])))
    scale = lcm(*(value.denominator for _, value in terms)) * (1 if terms[0][1] > 0 else -1)
    return scale, join_signed(_quotient(value * scale, key) for key, value in terms)


def factor_text(factor: Factor) -> str:
    return _cleared(factor)[1]


def term_text(factors: Factors, numerator: Poly, above: Iterable[str] = ()) -> str:
    extra = list(above)
    if not factors and not extra:
        return poly_text(numerator)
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
        top.append(f"({poly_text(poly.scaled(numerator, numbers.divide(1, coefficient), raised(key, -1)))})")
    bottom: list[str] = []
    for factor, k in sorted(factors, key=lambda pair: (len(pair[0]), _rank(pair[0][-1][0]), pair[0])):
        scale, text = _cleared(factor)
        coefficient *= numbers.power(scale, k)
        (bottom if k > 0 else top).append(f"({text})" if abs(k) == 1 else f"({text})^{number_text(abs(k))}")
    if len(top) == 1 and top[0].endswith(")") and not (bottom or extra or key != ONE or coefficient != 1):
        return top[0][1:-1]
    return _quotient(coefficient, key, top + extra, bottom)


def rat_text(value: Rat) -> str:
    return join_signed(term_text(factors, numerator) for factors, numerator in value.parts.items())
