"""Sets of integer points, as the language sees them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import attrs

from omega_dsl.algebra.monomial import Symbol, symbol
from omega_dsl.polyhedra.formula import (
    Constraint,
    Formula,
    conjuncts,
    declared_text,
    formula_of,
    free_variables,
    polyhedron_of,
)
from omega_dsl.polyhedra.polyhedron import Polyhedron


def coordinates(count: int, name: str = "x") -> tuple[Symbol, ...]:
    return tuple(symbol(name, (i + 1,)) for i in range(count))


@attrs.frozen(slots=False)
class IntegerSet:
    variables: tuple[Symbol, ...]
    formula: Formula

    @staticmethod
    def of(polyhedron: Polyhedron, variables: Sequence[Symbol] | None = None) -> IntegerSet:
        names = tuple(variables or coordinates(polyhedron.dimension))
        return IntegerSet(names, formula_of(polyhedron, names))

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        return tuple(sorted(free_variables(self.formula) - set(self.variables)))

    @cached_property
    def is_convex(self) -> bool:
        """Whether the set is a plain list of linear constraints."""
        return all(isinstance(part, Constraint) for part in conjuncts(self.formula))

    @property
    def constraints(self) -> list[Constraint]:
        return [part for part in conjuncts(self.formula) if isinstance(part, Constraint)]

    @cached_property
    def polyhedron(self) -> Polyhedron:
        """Of a convex set. Any parameters are the last coordinates."""
        return polyhedron_of(self.constraints, (*self.variables, *self.parameters))

    @cached_property
    def cells(self) -> list[Polyhedron]:
        return [self.polyhedron]

    @property
    def closure(self) -> Polyhedron:
        """The constraints of a convex set as written, over the reals, with strict ones closed."""
        closed = [attrs.evolve(c, relation=">=") if c.relation == ">" else c for c in self.constraints if not c.modulus]
        return polyhedron_of(closed, self.variables)

    def text(self) -> str:
        return f"{{ {declared_text(self.variables, self.formula)} }}"
