"""Constraints on named integer variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import lcm

import attrs

from omega_dsl.algebra.monomial import ONE, Symbol, name_of, single
from omega_dsl.algebra.numbers import number_text
from omega_dsl.algebra.poly import Poly
from omega_dsl.algebra.weight import affine_text
from omega_dsl.lattice.matrices import Vector
from omega_dsl.polyhedra.polyhedron import Polyhedron


@attrs.frozen
class Constraint:
    """constant + terms >= 0, > 0 or = 0, unrounded; with a modulus, = 0 modulo it."""

    constant: int
    terms: tuple[tuple[Symbol, int], ...]
    relation: str
    modulus: int = 0

    @staticmethod
    def of(form: Poly, relation: str, modulus: int = 0) -> Constraint:
        scale = lcm(*(value.denominator for value in form.values()))
        terms = tuple(sorted((key[0][0], int(value * scale)) for key, value in form.items() if key))
        return Constraint(int(form.get(ONE, 0) * scale), terms, relation, modulus * scale)

    @staticmethod
    def from_row(row: Sequence[int], variables: Sequence[Symbol], relation: str, modulus: int = 0) -> Constraint:
        return Constraint(row[0], tuple(sorted(pair for pair in zip(variables, row[1:]) if pair[1])), relation, modulus)

    def row(self, columns: dict[Symbol, int]) -> Vector:
        row = [self.constant] + [0] * len(columns)
        for variable, coefficient in self.terms:
            row[columns[variable] + 1] = coefficient
        return tuple(row)

    def text(self) -> str:
        left: Poly = {single(variable): a for variable, a in self.terms if a > 0}
        right: Poly = {single(variable): -a for variable, a in self.terms if a < 0}
        relation, constant = self.relation, -self.constant
        if right and not left:
            left, right, relation, constant = right, left, relation.replace(">", "<"), -constant
        if constant:
            right[ONE] = constant
        modulus = f" mod {number_text(self.modulus)}" if self.modulus else ""
        return f"{affine_text(left)} {relation} {affine_text(right)}{modulus}"


@attrs.frozen
class And:
    parts: tuple[Formula, ...]

    def text(self) -> str:
        return " and ".join(part.text() for part in self.parts) or "0 = 0"


Formula = Constraint | And


def conjuncts(formula: Formula) -> Iterator[Formula]:
    if isinstance(formula, And):
        for part in formula.parts:
            yield from conjuncts(part)
    else:
        yield formula


def free_variables(formula: Formula) -> set[Symbol]:
    if isinstance(formula, Constraint):
        return {variable for variable, _ in formula.terms}
    return set().union(*map(free_variables, formula.parts))


def polyhedron_of(constraints: Sequence[Constraint], variables: Sequence[Symbol]) -> Polyhedron:
    columns = {variable: i for i, variable in enumerate(variables)}
    inequalities, equations, congruences = [], [], []
    for constraint in constraints:
        row = constraint.row(columns)
        if constraint.modulus:
            congruences.append((row, constraint.modulus))
        elif constraint.relation == "=":
            equations.append(row)
        else:
            inequalities.append((row[0] - 1, *row[1:]) if constraint.relation == ">" else row)
    return Polyhedron(len(variables), inequalities, equations, congruences)


def formula_of(polyhedron: Polyhedron, variables: Sequence[Symbol]) -> And:
    return And((
        *(Constraint.from_row(row, variables, ">=") for row in polyhedron.inequalities),
        *(Constraint.from_row(row, variables, "=") for row in polyhedron.equations),
        *(Constraint.from_row(row, variables, "=", modulus) for row, modulus in polyhedron.congruences),
    ))  # fmt: skip


def declared_text(variables: Sequence[Symbol], formula: Formula) -> str:
    """`x, y in N : constraints`"""
    parts = dict.fromkeys(conjuncts(formula))
    domains = []
    for variable in variables:
        nonnegative = Constraint(0, ((variable, 1),), ">=")
        domains.append("N" if nonnegative in parts else "Z")
        parts.pop(nonnegative, None)
    declared = ", ".join(
        f"{', '.join(name_of(variable) for variable, _ in group)} in {domain}"
        for domain, group in groupby(zip(variables, domains), key=lambda pair: pair[1])
    )
    return f"{declared or 'x[1..0] in Z'} : {', '.join(part.text() for part in parts)}".removesuffix(" : ")
