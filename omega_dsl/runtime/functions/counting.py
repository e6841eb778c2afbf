"""How many points a set has, and which."""

from __future__ import annotations

from itertools import islice
from typing import Any

from omega_dsl import limits, steps
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.unevaluated import Applied
from omega_dsl.algebra.weight import Weight
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.counting import count_points, has_point
from omega_dsl.polyhedra.enumeration import points
from omega_dsl.polyhedra.formula import TRUE, Exists
from omega_dsl.polyhedra.sets import IntegerSet
from omega_dsl.runtime.functions import builtin
from omega_dsl.runtime.functions.arguments import Call
from omega_dsl.runtime.functions.generating import weighted_sum
from omega_dsl.runtime.values import INFINITY, simplest


def _with_parameters(region: IntegerSet) -> Any:
    from omega_dsl.polyhedra.parametric import parametric_count
    from omega_dsl.polyhedra.piecewise import piecewise

    pieces = parametric_count(region.polyhedron, region.parameters)
    if pieces is None:
        pieces = [(Exists(region.variables, region.formula), None)]
    value = piecewise([*((test, INFINITY if v is None else simplest(Rat.term(v))) for test, v in pieces), (TRUE, 0)])
    steps.emit("barvinok.chambers", {"chambers": len(pieces)}, Applied("count", (region,)), value)
    return value


@builtin("count(S)", "count({ x, y in N : 3x + 5y <= 100 })")
def count(call: Call) -> Any:
    """The number of points, or infinity; with parameters, a piecewise quasi-polynomial."""
    region = call.set(parameters=True)
    if region.parameters:
        call.method(["barvinok"])
        return _with_parameters(region)
    method = call.method(["barvinok", "enumeration"], strategies=True)
    if method in ("auto", "barvinok", "enumeration"):
        number = count_points(region.polyhedron, region.variables, method)
        return INFINITY if number is None else number
    reduced = region.polyhedron.reduced()
    if reduced is not None and not reduced.is_bounded:
        return INFINITY if has_point(reduced) else 0
    return simplest(weighted_sum(call, region, Weight({})))


@builtin("solutions(S[, n])", "solutions({ a, b in N : 2a + 3b = 12 })")
def solutions(call: Call) -> list[list[int]]:
    """All the points, sorted; or any n of them."""
    reduced = call.set().polyhedron.reduced()
    if reduced is None or not has_point(reduced):
        return []
    if not reduced.is_bounded:
        raise OmegaError("this set is infinite", "bound its variables")
    wanted = call.integer(1, least=0) if len(call) > 1 else limits.LIST_LENGTH.value + 1
    found = sorted(map(list, islice(points(reduced), min(wanted, limits.LIST_LENGTH.value + 1))))
    limits.LIST_LENGTH.check(len(found), "this list")
    return found
