"""Substitution, through poles that cancel."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import count
from random import Random

from omega_dsl import limits
from omega_dsl.algebra import numbers, poly
from omega_dsl.algebra.equality import equal, is_zero
from omega_dsl.algebra.fraction import TooLarge
from omega_dsl.algebra.monomial import Monomial, Symbol, monomial, name_of, single, symbol, times
from omega_dsl.algebra.numbers import Number
from omega_dsl.algebra.order import Order
from omega_dsl.algebra.poles import laurent_at_one
from omega_dsl.algebra.poly import Poly
from omega_dsl.algebra.rational import Factor, Rat
from omega_dsl.algebra.ring import Laurent
from omega_dsl.algebra.series import laurent_series
from omega_dsl.algebra.tidy import field_for
from omega_dsl.errors import DivisionByZero, OmegaError

# No script can spell this name.
PROBE = symbol("?")
Images = Mapping[Symbol, tuple[Number, Monomial]]


class Pole(OmegaError):
    pass


def _pole(variables: Iterable[Symbol]) -> Pole:
    names = ", ".join(map(name_of, variables))
    return Pole(f"the function has a pole at this value of {names}: the sum diverges there")


def _mapped(terms: Iterable[tuple[Monomial, Number]], images: Images) -> Poly:
    result: Poly = {}
    for key, value in terms:
        exponents: dict[Symbol, int] = {}
        for variable, e in key:
            coefficient, image = images.get(variable) or (1, ((variable, 1),))
            if coefficient != 1:
                value *= numbers.power(coefficient, e)
            for target, k in image:
                exponents[target] = exponents.get(target, 0) + k * e
        poly.add_term(result, monomial(exponents), value)
    return result


def map_monomials(value: Rat, images: Images) -> Rat:
    """Substitutes monomials, keeping each factor's orientation. No factor may become zero."""
    factors = {factor: _mapped(factor, images) for each in value.parts for factor, _ in each}
    terms = [
        Rat.quotient(_mapped(numerator.items(), images), [(factors[factor], k) for factor, k in powers])
        for powers, numerator in value.parts.items()
    ]
    return terms[0] if len(terms) == 1 else Rat.total(terms)


def substitute(value: Rat, values: Mapping[Symbol, Rat], known_regular: bool = False) -> Rat:
    """Substitutes all the values at once. `known_regular` skips the proof that the poles cancel."""
    present = set(value.symbols())
    values = {variable: image for variable, image in values.items() if variable in present}
    for variable in [v for v, image in values.items() if is_zero(image)]:
        value = _at_zero(value, variable)
        del values[variable]
    if not values:
        return value
    images = {variable: found for variable, image in values.items() if (found := image.as_monomial())}
    if len(images) == len(values):
        vanishing = [factor for factor in value.factors() if not _mapped(factor, images)]
        if not vanishing:
            return map_monomials(value, images)
        moved = [f for f in value.factors() if any(v in images for key, _ in f for v, _ in key)]
        if all(len(factor) == 2 for factor in moved):
            return _through_poles(value, images, vanishing, known_regular)
    try:
        return _composed(value, values)
    except DivisionByZero:
        pass
    try:
        return _composed(_lowest_terms(value), values)
    except DivisionByZero:
        raise _pole(values) from None


def _at_zero(value: Rat, variable: Symbol) -> Rat:
    coefficients = laurent_series(value, variable, 0)
    if not all(is_zero(coefficient) for e, coefficient in coefficients.items() if e < 0):
        raise _pole([variable])
    return coefficients.get(0, Rat({}))


def _probed(value: Rat, images: Images, vanishing: list[Factor], moving: Collection[Symbol], seed: int) -> Rat:
    """Substitutes the `moving` values times powers of PROBE, chosen so that no factor vanishes."""
    random = Random(seed)
    for size in count(2):
        probed = dict(images)
        for variable in sorted(moving):
            coefficient, image = images[variable]
            probed[variable] = (coefficient, times(image, single(PROBE, random.randint(1, size**3 + 900 * seed))))
        if all(_mapped(factor, probed) for factor in vanishing):
            break
    result = map_monomials(value, probed)
    return Order().orient(result) if any(factor[0][0] for factor in result.factors()) else result


def _through_poles(value: Rat, images: Images, vanishing: list[Factor], known_regular: bool) -> Rat:
    involved = {variable for factor in vanishing for key, _ in factor for variable, _ in key if variable in images}
    result, *poles = laurent_at_one(_probed(value, images, vanishing, involved, 0), PROBE, not known_regular)
    if not all(map(is_zero, poles)):
        raise _pole(images)
    # (1 - x)/(1 - y) stays bounded along a line to x = y = 1, but its limit depends on the line.
    if len(images) > 1 and not known_regular:
        other, *poles = laurent_at_one(_probed(value, images, vanishing, images, 1), PROBE, with_poles=True)
        if not equal(result, other) or not all(map(is_zero, poles)):
            raise _pole(images)
    return result


def _composed(value: Rat, values: Mapping[Symbol, Rat]) -> Rat:
    def at(terms: Iterable[tuple[Monomial, Number]]) -> Rat:
        addends = []
        for key, coefficient in terms:
            product = Rat.of(coefficient)
            for variable, e in key:
                product = product * (values.get(variable) or Rat.variable(variable)) ** e
            addends.append(product)
        return Rat.total(addends)

    factors = {factor: at(factor) for each in value.parts for factor, _ in each}
    terms = []
    for powers, numerator in value.parts.items():
        term = at(numerator.items())
        for factor, k in powers:
            term = term * factors[factor] ** -k
        terms.append(term)
    return Rat.total(terms)


def _lowest_terms(value: Rat) -> Rat:
    field = field_for(value.symbols(), effort=10)
    try:
        total = field.total(field.fractions(value))
    except TooLarge:
        raise limits.EXPANSION.error("cancelling the poles of this function") from None
    total = field.cancel(total, list(total.atoms), limits.EXPANSION.value)
    ring = field.ring
    atoms: list[tuple[Laurent, int]] = [(field.atoms.value(atom), k) for atom, k in total.atoms.items()]
    return Rat.quotient(ring.sparse(total.numerator), [(ring.sparse(atom), k) for atom, k in atoms])
