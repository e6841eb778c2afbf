"""Decides formulas."""

from __future__ import annotations

from omega_dsl.polyhedra.formula import (
    FALSE,
    TRUE,
    Constraint,
    Exists,
    Formula,
    conjuncts,
    free_variables,
    polyhedron_of,
)
from omega_dsl.polyhedra.search import has_point


def is_plainly_false(formula: Formula) -> bool:
    """True if the formula's plain constraints contradict each other, even before a search for points."""
    constraints = [part for part in conjuncts(formula) if isinstance(part, Constraint)]
    variables = sorted({variable for each in constraints for variable, _ in each.terms})
    return polyhedron_of(constraints, variables).reduced() is None


def decided(formula: Formula) -> Formula:
    """TRUE or FALSE for a formula with no free variable; any other as it is."""
    if not isinstance(formula, Exists) or free_variables(formula):
        return formula
    constraints = [part for part in conjuncts(formula.body) if isinstance(part, Constraint)]
    region = polyhedron_of(constraints, formula.variables).reduced()
    return TRUE if region and has_point(region) else FALSE
