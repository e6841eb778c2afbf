"""How many points a set has, and which."""

from __future__ import annotations

from itertools import islice
from typing import Any

from omega_dsl import limits
from omega_dsl.algebra.weight import Weight
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.enumeration import points
from omega_dsl.polyhedra.generating import has_point
from omega_dsl.runtime.functions import builtin
from omega_dsl.runtime.functions.arguments import Call
from omega_dsl.runtime.functions.generating import weighted_sum
from omega_dsl.runtime.values import INFINITY, simplest


@builtin("count(S)", "count({ x, y in N : 3x + 5y <= 100 })")
def count(call: Call) -> Any:
    """The number of points, or infinity."""
    region = call.set()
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
