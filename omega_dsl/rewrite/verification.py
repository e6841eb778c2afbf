"""Checks each step by a method that does not use the step's rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from omega_dsl import limits, steps
from omega_dsl.algebra.monomial import Monomial, raised
from omega_dsl.algebra.numbers import Number
from omega_dsl.algebra.order import Order, find_order
from omega_dsl.algebra.printing import monomial_text
from omega_dsl.algebra.rational import Rat, ratio_of
from omega_dsl.algebra.tidy import one_fraction
from omega_dsl.algebra.unevaluated import Applied, Combination, OmegaOf, Substituted, text_of
from omega_dsl.errors import OmegaError, shorten
from omega_dsl.lattice.matrices import dot
from omega_dsl.polyhedra.crude import crude_function
from omega_dsl.polyhedra.generating import by_descent
from omega_dsl.polyhedra.grading import Grading
from omega_dsl.polyhedra.race import within
from omega_dsl.rewrite.engine import eliminate, piloted
from omega_dsl.rewrite.goal import Goal
from omega_dsl.rewrite.oracle import Diverges, Oracle, Unchecked, summed_set
from omega_dsl.rewrite.rule import Strategy, bindings_text

DESCENT_BUDGET = 2_000_000
# Steps of these methods are recomputed by auto.
NAMED_METHODS = ("tss", "gordan", "aliev", "barvinok_woods")


class Verifier(steps.Watcher):
    def __init__(self, strategy: Callable[[str], Strategy], evaluate: Callable[[str], Any]) -> None:
        """`strategy` finds a strategy by name; `evaluate` gives the value of an expression's text."""
        self.strategy = strategy
        self.evaluate = evaluate
        self.checked = 0
        self.found_fault = False
        self.unchecked: Counter[tuple[str, str]] = Counter()
        self._oracles: dict[tuple[tuple[int, Number], ...], Oracle] = {}

    def step(self, step: steps.Step) -> None:
        try:
            holds = self.holds(step.rule, step.before, step.after)
        except Unchecked as reason:
            self.unchecked[step.rule, str(reason)] += 1
            return
        if not holds:
            self.found_fault = True
            place = f" ({step.span.place})" if step.span else ""
            details = self.explain(step.bindings, step.before, step.after)
            raise FalseStep(f"step {step.number} is false: rule {step.rule}{place}\n{details}")
        self.checked += 1

    def summary(self) -> str:
        lines = [f"verified {self.checked} step{'' if self.checked == 1 else 's'}, {self.unchecked.total()} unchecked"]
        return "\n".join(lines + [f"  {n} of {rule}: {why}" for (rule, why), n in sorted(self.unchecked.items())])

    def holds(self, rule: str, before: Any, after: Any) -> bool:
        with piloted(None), steps.unwatched():
            return self._holds(rule, before, after)

    def _holds(self, rule: str, before: Any, after: Any) -> bool:
        if before is after:
            return True
        if rule == "tss.prebasis":
            # The set is the method's own; what can be checked is that it solves the equations.
            return not any(dot(row, vector) for row in before.arguments[0] for vector in after)
        if isinstance(before, Applied) and before.function == "solve":
            return bool(self.evaluate(f"count({text_of(before.arguments[0])})") == 0)
        if rule.partition(".")[0] in NAMED_METHODS or (isinstance(before, Applied) and before.function == "contains"):
            return bool(self.evaluate(f"{text_of(before)} == {text_of(after)}"))
        if rule.startswith(("barvinok.", "enumeration.")):
            before = self._without_barvinok(before)
        roots = tuple(sorted({*_roots(before), *_roots(after)}))
        if roots not in self._oracles:
            self._oracles[roots] = Oracle(roots)
        oracle = self._oracles[roots]
        try:
            return _value(oracle, before) == _value(oracle, after)
        except Unchecked:
            if rule != "omega.linear":
                raise
        # Reading a factor that is not written as 1 - M is a definition; only the algebra can be checked.
        return _value(oracle, _without_omega(before)) == _value(oracle, _without_omega(after))

    def _without_barvinok(self, call: Any) -> Rat:
        """The oracle decomposes cones as that method does, so its steps get another."""
        if not (isinstance(call, Applied) and call.function in ("gf", "count") and call.arguments[0].is_convex):
            raise Unchecked("there is no second method for this kind of value")
        region, weight = summed_set(call)
        if region.parameters:
            raise Unchecked("there is no second method for a set with parameters")
        grading, reduced = Grading.of_weight(weight, region.variables), region.polyhedron.reduced()
        with suppress(limits.LimitError):
            if reduced and reduced.dimension:
                inside = grading.on(reduced.lattice)
                if found := within(DESCENT_BUDGET, by_descent(reduced, inside.linear())):
                    return found[0].scaled(1, grading.monomial(inside.exponents.origin))
        try:
            with limits.raised(Fraction(1, 50)):
                return eliminate(crude_function(region.polyhedron, grading), self.strategy("cones"))
        except OmegaError:
            raise Unchecked("it is too large for the other methods") from None

    def explain(self, bindings: Any, before: Any, after: Any) -> str:
        lines = [f"with    {bindings_text(bindings)}"] if bindings else []
        lines += [f"before  {text_of(before)}", f"after   {text_of(after)}"]
        try:
            with piloted(None), steps.unwatched():
                lines.append(self._first_difference(self.evaluate(text_of(before)), self.evaluate(text_of(after))))
        except OmegaError as error:
            lines.append(f"one side has no value: {error.message}")
        return "\n".join(f"    {shorten(line)}" for line in lines)

    def _first_difference(self, before: Any, after: Any) -> str:
        if not all(isinstance(side, Rat | Number) for side in (before, after)):
            return f"the values are {text_of(before)} and {text_of(after)}"
        sides = Rat.of(before), Rat.of(after)
        ratios = [ratio[1] for factor in sides[0].factors() if (ratio := ratio_of(factor))]
        order = find_order(ratios) or Order()
        difference = order.orient(one_fraction(sides[0] - sides[1]) or sides[0] - sides[1]).expanded()
        keys = [key for numerator in difference.parts.values() for key in numerator]
        if not keys:
            return "the two sides are expanded in different directions"
        least = keys[0]
        for key in keys:
            least = key if order.precedes(key, least) else least
        symbols = sorted({*sides[0].symbols(), *sides[1].symbols()})
        old, new = (text_of(self._coefficient(order.orient(side), least, symbols)) for side in sides)
        return f"the first coefficient that differs is that of {monomial_text(least)}: {old} before, {new} after"

    def _coefficient(self, value: Rat, key: Monomial, symbols: list[str]) -> Rat:
        body = value.expanded().scaled(1, raised(key, -1))
        return eliminate(Combination.of(OmegaOf(tuple((v, "=") for v in symbols), body)), self.strategy("auto"))


class FalseStep(OmegaError):
    pass


def _value(oracle: Oracle, expression: Any) -> int | None:
    try:
        return oracle.value(expression, {})
    except Diverges:
        return None


def _roots(expression: Any) -> Iterator[tuple[int, Number]]:
    if isinstance(expression, Combination):
        for _, part in expression.terms:
            yield from _roots(part)
    elif isinstance(expression, Substituted):
        yield from ((r, found[0]) for _, r, image in expression.equations if r > 1 and (found := image.as_monomial()))


def _without_omega(expression: Any) -> Any:
    if isinstance(expression, Combination):
        return Combination(tuple((c, _without_omega(part)) for c, part in expression.terms), expression.rest)
    if isinstance(expression, Substituted):
        return Substituted(_without_omega(expression.inner), expression.equations)
    return expression.body() if isinstance(expression, Goal) else expression.body
