"""MacMahon's crude generating function of a system."""

from __future__ import annotations

from collections.abc import Collection
from math import ceil, gcd

from omega_dsl.algebra.monomial import Symbol, fresh_symbols, monomial, times
from omega_dsl.algebra.rational import Rat, binomial
from omega_dsl.algebra.unevaluated import Combination, OmegaOf
from omega_dsl.errors import OmegaError
from omega_dsl.lattice import matrices
from omega_dsl.lattice.matrices import AffineLattice, Vector, moved, negated
from omega_dsl.lattice.simplex import Dictionary
from omega_dsl.polyhedra.grading import Grading
from omega_dsl.polyhedra.polyhedron import Polyhedron


def crude_function(polyhedron: Polyhedron, grading: Grading, taken: Collection[Symbol] = ()) -> Combination:
    """One factor for each variable, and one eliminated variable for each constraint."""
    frame = _orthant_around(polyhedron)
    if frame is None:
        return Combination(())
    inequalities = [_divided(row) for row in frame.pull_back(polyhedron.inequalities) if min(row) < 0]
    equations = [matrices.primitive(row) for row in frame.pull_back(polyhedron.equations)]
    exponents = grading.on(frame).exponents
    weights = [exponents.origin, *exponents.basis]
    # a.n + b = 0 mod m becomes a.n + b = m*k; with a and b reduced, k is in N too.
    quotients = []
    for row, modulus in polyhedron.congruences:
        quotients.append((len(inequalities) + len(equations), modulus))
        equations.append(tuple(x % modulus for x in frame.pull_back([row])[0]))
    rows = inequalities + equations
    variables = fresh_symbols("l", len(rows), [*taken, *grading.symbols])
    keys = [
        times(grading.monomial(weight), monomial({v: row[i] for v, row in zip(variables, rows)}))
        for i, weight in enumerate(weights)
    ]
    keys += [((variables[i], -modulus),) for i, modulus in quotients]
    if not all(keys[1:]):
        raise OmegaError("the sum diverges: an unbounded variable has no weight", "give every variable some weight")
    body = Rat.term({keys[0]: 1}, [(binomial(key), 1) for key in keys[1:]])
    operators = [(v, ">=" if i < len(inequalities) else "=") for i, v in enumerate(variables)]
    # Equations go innermost: they leave the fewest terms.
    operators.sort(key=lambda pair: pair[1] == ">=")
    return Combination.of(OmegaOf(tuple(operators), body) if operators else body)


def _divided(inequality: Vector) -> Vector:
    divisor = gcd(*inequality[1:]) or 1
    return tuple(x // divisor for x in inequality)


def _orthant_around(polyhedron: Polyhedron) -> AffineLattice | None:
    """A unimodular change of coordinates after which all of them are in N; None for an empty set."""
    dimension = polyhedron.dimension
    rows = [*polyhedron.inequalities, *polyhedron.equations, *map(negated, polyhedron.equations)]
    given = {row[1:]: -row[0] for row in sorted(rows, reverse=True) if sum(map(abs, row[1:])) == 1}
    axes = matrices.identity(dimension)
    if all(axis in given for axis in axes):
        declared = set(rows)
        return AffineLattice(tuple(0 if (0, *axis) in declared else given[axis] for axis in axes), axes)
    program = Dictionary(rows, dimension)
    if not program.make_feasible():
        return None
    if program.lines():
        raise OmegaError(
            "this set contains a whole line, so its series converges nowhere",
            "bound the variables on one side, for instance with 'in N'",
        )
    forms = [next((f for f in (axis, negated(axis)) if program.minimum((0, *f)) is not None), ()) for axis in axes]
    if not all(forms):
        forms = _forms_bounded_below([row[1:] for row in rows], program)
    columns = matrices.transposed(matrices.scaled_inverse(forms)[0])
    lows = [ceil(program.minimum((0, *form)) or 0) for form in forms]
    return AffineLattice(matrices.combine(lows, columns, (0,) * dimension), columns)


def _forms_bounded_below(normals: list[Vector], program: Dictionary) -> list[Vector]:
    """A basis of linear forms: one that grows along every ray, and others tilted towards it."""
    dimension = len(normals[0])
    inner = matrices.primitive([sum(column) for column in zip(*normals)])
    forms = [inner]
    for form in matrices.complete_basis([inner], dimension):
        tilt = 0
        while program.minimum((0, *moved(form, tilt, inner))) is None:
            tilt = 2 * tilt or 1
        forms.append(moved(form, tilt, inner))
    return forms
