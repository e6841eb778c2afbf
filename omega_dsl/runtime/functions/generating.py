"""Generating functions of sets."""

from __future__ import annotations

from math import lcm
from typing import Any, NamedTuple

from omega_dsl import steps
from omega_dsl.algebra.equality import equal
from omega_dsl.algebra.monomial import ONE, Symbol, fresh_symbols, name_of, single
from omega_dsl.algebra.poly import scaled
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.roots import multisection
from omega_dsl.algebra.substitution import map_monomials, substitute
from omega_dsl.algebra.tidy import tidy
from omega_dsl.algebra.unevaluated import Applied, Combination
from omega_dsl.algebra.weight import Weight
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.crude import crude_function
from omega_dsl.polyhedra.generating import generating_function, series_order
from omega_dsl.polyhedra.grading import Grading
from omega_dsl.polyhedra.sets import IntegerSet
from omega_dsl.runtime.arithmetic import as_weight
from omega_dsl.runtime.functions import builtin
from omega_dsl.runtime.functions.arguments import Call
from omega_dsl.runtime.values import simplest, unbound_hint


class Weighting(NamedTuple):
    """A weight as a grading. Numeric bases get stand-in symbols, and fractional exponents are scaled."""

    grading: Grading
    numbers: dict[Symbol, Rat]
    scales: dict[Symbol, int]

    @staticmethod
    def of(weight: Weight, variables: tuple[Symbol, ...]) -> Weighting:
        taken = [base for base in weight.exponents if isinstance(base, str)]
        numeric = [base for base in weight.exponents if not isinstance(base, str)]
        names = dict(zip(numeric, fresh_symbols("c", len(numeric), taken)))
        forms = {base if isinstance(base, str) else names[base]: form for base, form in weight.exponents.items()}
        scales = {base: lcm(*(x.denominator for x in form.values())) for base, form in forms.items()}
        return Weighting(
            Grading.of_weight(Weight({base: scaled(form, scales[base]) for base, form in forms.items()}), variables),
            {name: Rat.of(number) for number, name in names.items()},
            {base: scale for base, scale in scales.items() if scale > 1},
        )

    def restore(self, value: Rat) -> Rat:
        for variable, scale in self.scales.items():
            whole = multisection(value, variable, scale)
            if not equal(map_monomials(whole, {variable: (1, single(variable, scale))}), value):
                raise OmegaError(f"the exponent of {name_of(variable)} is no integer at some point of the set")
            value = whole
        return substitute(value, self.numbers) if self.numbers else value


def weight_of(call: Call, region: IntegerSet) -> Weight:
    if len(call) == 1:
        return Weight({variable: {single(variable): 1} for variable in region.variables})
    try:
        given = call.within(1, region, in_weight=True)
        weight = as_weight(given)
        if not isinstance(given, Weight):
            return Weight({b: {single(v): form[ONE] for v in region.variables} for b, form in weight.exponents.items()})
        for form in weight.exponents.values():
            for stranger in [key[0][0] for key in form if key and key[0][0] not in region.variables]:
                hint = unbound_hint(Rat.variable(stranger), call.scope)
                raise OmegaError(f"{name_of(stranger)} in this exponent is no variable of the set", hint)
        return weight
    except OmegaError as error:
        raise error.at(call.nodes[1].span) from None


def _crude_if_convergent(region: IntegerSet, grading: Grading) -> Combination:
    """Zero for an empty set on which the crude generating function would not converge."""
    reduced = region.polyhedron.reduced()
    if reduced is not None and series_order(reduced, grading) is None:
        return Combination(())
    try:
        return crude_function(region.polyhedron, grading, region.variables)
    except OmegaError:
        if reduced is not None:
            raise
        return Combination(())


def weighted_sum(call: Call, region: IntegerSet, weight: Weight) -> Rat:
    weighting = Weighting.of(weight, region.variables)
    grading = weighting.grading
    if weighting.numbers and (reduced := region.polyhedron.reduced()):
        symbolic = Weight({base: form for base, form in weight.exponents.items() if isinstance(base, str)})
        series_order(reduced, Weighting.of(symbolic, region.variables).grading)
    method = call.method(["barvinok"], strategies=True)
    by_rules = method not in ("auto", "barvinok")
    crude = _crude_if_convergent(region, grading) if by_rules or steps.watched() else None
    with steps.beneath(steps.emit("crude", {}, Applied("gf", (region, grading.weight(region.variables))), crude)):
        if by_rules:
            value = Rat.of(call.evaluator.force(crude))
        else:
            value = generating_function(region.polyhedron, grading, region.variables, method)
    return tidy(weighting.restore(value), closed_form=True)


@builtin("gf(S[, weight])", "gf({ a, b in N : a >= 2b }, q^(a + b))")
def gf(call: Call) -> Any:
    """The sum of a monomial over the points of S.

    With no weight each variable marks itself; a plain q marks their sum.
    """
    region = call.set()
    return simplest(weighted_sum(call, region, weight_of(call, region)))


@builtin("crude(S[, weight])", "crude({ a, b in N : a >= 2b })")
def crude(call: Call) -> Any:
    """MacMahon's crude generating function: gf as an Omega expression, left unevaluated."""
    region = call.set()
    weighting = Weighting.of(weight_of(call, region), region.variables)
    if weighting.numbers or weighting.scales:
        raise OmegaError("crude needs a weight whose bases are symbols and whose exponents have integer coefficients")
    return crude_function(region.polyhedron, weighting.grading, region.variables)
