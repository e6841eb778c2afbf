"""Gordan's method, one equation at a time (Boumova, Drensky and Kostadinov, sections 2 and 3).

The solutions of the equations so far are the N-combinations of their minimal solutions. The next
equation is therefore one in the coefficients, and its minimal solutions give the next candidates.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, le

from omega_dsl import limits, progress, steps
from omega_dsl.algebra.unevaluated import Applied
from omega_dsl.lattice.groebner import minimal_monomials
from omega_dsl.lattice.matrices import Vector, dot, identity
from omega_dsl.polyhedra.polyhedron import Polyhedron
from omega_dsl.polyhedra.sets import IntegerSet
from omega_dsl.polyhedra.standard_form import orthant_form


def _candidates(generators: Sequence[Vector], values: Sequence[int], is_truncated: bool) -> list[Vector]:
    """Sums of generators whose values cancel, with all the minimal ones among them.

    Any such sum can be built so that each next generator's value goes against the running total.
    """
    found = [generator for generator, value in zip(generators, values) if not value]
    partial = {generator: value for generator, value in zip(generators, values) if value > 0}
    while partial:
        following = {}
        for vector, total in partial.items():
            for generator, value in zip(generators, values):
                if value * total < 0 and not (is_truncated and vector[0] + generator[0] > 1):
                    following[tuple(map(add, vector, generator))] = total + value
        limits.LIVE_TERMS.check(len(following), "Gordan's method")
        progress.report("Gordan's method", len(following), "partial sums")
        found += [vector for vector, total in following.items() if not total]
        partial = {v: total for v, total in following.items() if total and not any(all(map(le, s, v)) for s in found)}
    return found


def gordan(polyhedron: Polyhedron, minimal: bool) -> list[Vector]:
    """The minimal solutions of a system without lines, or the Hilbert basis of a homogeneous one."""
    form = orthant_form(polyhedron)
    if form is None:
        return []
    equations, width = form.as_equations()
    # The constants become the coefficients of one more variable, whose value 1 marks the solutions.
    rows = equations if minimal else [row[1:] for row in equations]
    basis = identity(width + minimal)

    def solutions() -> list[Vector]:
        return sorted(vector[1:] for vector in basis if vector[0]) if minimal else sorted(basis)

    for count, row in enumerate(rows, 1):
        values = [dot(row, vector) for vector in basis]
        candidates = _candidates(basis, values, minimal)
        basis = minimal_monomials(candidates)
        if steps.watched():
            so_far = IntegerSet.of(Polyhedron(width, [(0, *axis) for axis in identity(width)], equations[:count]))
            before = Applied("minimal_solutions" if minimal else "hilbert_basis", (so_far,))
            steps.emit("gordan.equation", {"coefficients": values, "candidates": len(candidates)}, before, solutions())
    return sorted((form.frame.point if minimal else form.frame.direction)(vector) for vector in solutions())
