"""Laurent polynomials on FLINT: dense exponent vectors over a fixed list of symbols."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import add, sub
from typing import Any

from flint import fmpq_mpoly_ctx

from omega_dsl import limits
from omega_dsl.algebra.monomial import Monomial, Symbol, vector_of
from omega_dsl.algebra.numbers import Number, from_flint, to_flint

Vector = tuple[int, ...]


class Laurent:
    """A FLINT polynomial times the monomial with exponents `shift`."""

    __slots__ = ("poly", "shift")

    def __init__(self, poly: Any, shift: Vector) -> None:
        self.poly = poly
        self.shift = shift

    def __len__(self) -> int:
        return len(self.poly)

    def _lowered_to(self, shift: Vector) -> Any:
        if shift == self.shift:
            return self.poly
        return self.poly * self.poly.context().term(exp_vec=tuple(map(sub, self.shift, shift)))

    def __add__(self, other: Laurent) -> Laurent:
        if not other.poly or not self.poly:
            return self if self.poly else other
        shift = tuple(map(min, self.shift, other.shift))
        return Laurent(self._lowered_to(shift) + other._lowered_to(shift), shift)

    def __sub__(self, other: Laurent) -> Laurent:
        return self + Laurent(-other.poly, other.shift)

    def __mul__(self, other: Laurent) -> Laurent:
        return Laurent(self.poly * other.poly, tuple(map(add, self.shift, other.shift)))

    def __pow__(self, k: int) -> Laurent:
        return self if k == 1 else Laurent(self.poly**k, tuple([k * e for e in self.shift]))

    def scaled(self, coefficient: Number, shift: Sequence[int] | None = None) -> Laurent:
        poly = self.poly if coefficient == 1 else self.poly * to_flint(coefficient)
        return Laurent(poly, tuple(map(add, self.shift, shift)) if shift else self.shift)

    def degrees(self) -> list[int]:
        return [int(degree) for degree in self.poly.degrees()]

    def term(self, index: int) -> tuple[Vector, Number]:
        """Terms are in descending lexicographic order."""
        exponents = tuple(int(e) + s for e, s in zip(self.poly.monomial(index), self.shift))
        return exponents, from_flint(self.poly.coefficient(index))

    def terms(self) -> list[tuple[Vector, Number]]:
        limits.EXPANSION.check(len(self), "this polynomial")
        shift = self.shift
        return [(tuple(map(add, map(int, key), shift)), from_flint(value)) for key, value in self.poly.terms()]


class Ring:
    def __init__(self, symbols: Sequence[Symbol]) -> None:
        # FLINT wants at least one variable.
        self.symbols = list(symbols) or ["\0"]
        self.context = fmpq_mpoly_ctx.get(("v", len(self.symbols)), "lex")
        self.origin: Vector = (0,) * len(self.symbols)
        self.zero = Laurent(self.context.constant(0), self.origin)
        self.one = Laurent(self.context.constant(1), self.origin)

    def vector(self, key: Monomial) -> Vector:
        return vector_of(key, self.symbols)

    def monomial(self, vector: Sequence[int]) -> Monomial:
        return tuple([pair for pair in zip(self.symbols, vector) if pair[1]])

    def from_vectors(self, terms: Mapping[Vector, Number]) -> Laurent:
        if len(terms) <= 1:
            return next((self.one.scaled(value, key) for key, value in terms.items()), self.zero)
        shift = tuple(map(min, *terms))
        lowered = {tuple(map(sub, key, shift)): v if type(v) is int else to_flint(v) for key, v in terms.items()}
        return Laurent(self.context.from_dict(lowered), shift)

    def laurent(self, poly: Mapping[Monomial, Number]) -> Laurent:
        return self.from_vectors({self.vector(key): value for key, value in poly.items()})

    def sparse(self, value: Laurent) -> dict[Monomial, Number]:
        return {self.monomial(key): coefficient for key, coefficient in value.terms()}
