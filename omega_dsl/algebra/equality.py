"""Decides whether rational functions are equal."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from itertools import count

from flint import fmpz

from omega_dsl.algebra.fraction import TooLarge
from omega_dsl.algebra.monomial import Monomial, Symbol
from omega_dsl.algebra.numbers import Number
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.tidy import field_for

CERTAIN_BITS = 256


def equal(a: Rat, b: Rat) -> bool:
    return a == b or (not differ_at_a_point(a, b, b"", 62) and is_zero(a - b))


def is_zero(value: Rat) -> bool:
    """A nonzero value at one point proves "no"; adding the terms up proves "yes".

    If even the cancelling sum is too large to form, the answer rests on two points modulo 256-bit
    primes drawn from a hash of the function.
    """
    zero = Rat({})
    if len(value.parts) < 2 or differ_at_a_point(value, zero, b"", 62):
        return not value.parts
    field = field_for(value.symbols(), effort=3)
    try:
        return not field.total(field.fractions(value)).numerator.poly
    except TooLarge:
        digest = hashlib.sha256()
        for factors, numerator in value.parts.items():
            for key, number in [*numerator.items(), *(term for factor, _ in factors for term in factor)]:
                digest.update(f"{[(v, hex(e)) for v, e in key]}{number.numerator:x}/{number.denominator:x}".encode())
        return not any(differ_at_a_point(value, zero, digest.digest() + salt, CERTAIN_BITS) for salt in (b"0", b"1"))


def _drawn(seed: bytes, label: str, bits: int) -> int:
    return int.from_bytes(hashlib.sha512(seed + label.encode()).digest()) >> (512 - bits)


def differ_at_a_point(a: Rat, b: Rat, seed: bytes, bits: int) -> bool:
    for attempt in count():
        prime = _drawn(seed, f"prime {attempt}", bits) | 1 << bits | 1
        while not fmpz(prime).is_probable_prime():
            prime += 2
        point = {variable: _drawn(seed, f"{attempt} {variable}", bits) for variable in {*a.symbols(), *b.symbols()}}
        try:
            return value_modulo(a, point, prime) != value_modulo(b, point, prime)
        except ValueError:
            continue  # The point was a pole.
    raise AssertionError


def value_modulo(value: Rat, point: Mapping[Symbol, int], prime: int) -> int:
    powers: dict[tuple[Symbol, int], int] = {}

    def at(terms: Iterable[tuple[Monomial, Number]]) -> int:
        total = 0
        for key, coefficient in terms:
            product = coefficient.numerator * pow(coefficient.denominator, -1, prime)
            for pair in key:
                if pair not in powers:
                    powers[pair] = pow(point[pair[0]], pair[1] % (prime - 1), prime)
                product = product * powers[pair] % prime
            total += product
        return total % prime

    inverses = {factor: pow(at(factor), -1, prime) for factor in value.factors()}
    total = 0
    for factors, numerator in value.parts.items():
        term = at(numerator.items())
        for factor, k in factors:
            term = term * pow(inverses[factor] if k > 0 else at(factor), abs(k), prime) % prime
        total += term
    return total % prime
