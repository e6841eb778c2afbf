"""Evaluates and checks the arguments of a built-in function, placing each error at its argument."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from omega_dsl.algebra.monomial import Symbol, name_of
from omega_dsl.algebra.rational import Rat
from omega_dsl.errors import OmegaError
from omega_dsl.polyhedra.sets import IntegerSet
from omega_dsl.runtime.values import Scope, declared_scope, describe, finished, is_number, unbound_hint
from omega_dsl.syntax import ast

if TYPE_CHECKING:
    from omega_dsl.runtime.evaluator import Evaluator


class Call:
    def __init__(self, evaluator: Evaluator, node: ast.Call, scope: Scope) -> None:
        self.evaluator = evaluator
        self.name = node.name
        self.nodes = node.arguments
        self.scope = scope
        self._values: dict[int, Any] = {}

    def __len__(self) -> int:
        return len(self.nodes)

    def raw(self, i: int) -> Any:
        if i not in self._values:
            self._values[i] = self.evaluator.evaluate(self.nodes[i], self.scope)
        return self._values[i]

    def value(self, i: int) -> Any:
        self._values[i] = self.evaluator.force(self.raw(i))
        return self._values[i]

    def wrong(self, i: int, wanted: str, value: Any) -> OmegaError:
        message = f"{self.name} needs {wanted} here, not {describe(value)}"
        return OmegaError(message, unbound_hint(value, self.scope), self.nodes[min(i, len(self) - 1)].span)

    def number(self, i: int) -> Any:
        value = finished(self.value(i))
        if not is_number(value):
            raise self.wrong(i, "a number", value)
        return value

    def integer(self, i: int, least: int | None = None) -> int:
        value = finished(self.value(i))
        if type(value) is not int or (least is not None and value < least):
            raise self.wrong(i, "an integer" if least is None else f"an integer of at least {least}", value)
        return value

    def function(self, i: int) -> Rat:
        value = self.value(i)
        if not (is_number(value) or isinstance(value, Rat)):
            raise self.wrong(i, "a rational function", value)
        return Rat.of(value)

    def symbol(self, i: int) -> Symbol:
        value = self.value(i)
        variable = value.as_symbol() if isinstance(value, Rat) else None
        if variable is None:
            raise self.wrong(i, "a symbol", value)
        return variable

    def items(self, i: int) -> list[Any]:
        value = self.raw(i)
        if not isinstance(value, list):
            raise self.wrong(i, "a list", value)
        return value

    def all_or_listed(self) -> list[Any]:
        """The arguments, or the items of the only one if that is a list."""
        values = [finished(self.value(i)) for i in range(len(self))]
        return values[0] if len(values) == 1 and isinstance(values[0], list) else values

    def integers(self) -> list[int]:
        values = self.all_or_listed()
        for i, value in enumerate(values):
            if type(value) is not int:
                raise self.wrong(i, "integers", value)
        return values

    def set(self, i: int = 0, parameters: bool = False) -> IntegerSet:
        value = self.value(i)
        if not isinstance(value, IntegerSet):
            raise self.wrong(i, "a set", value)
        if value.parameters and not parameters:
            name = name_of(value.parameters[0])
            raise OmegaError(
                f"{name} is a parameter of this set, and {self.name} with parameters is not supported yet",
                unbound_hint(Rat.variable(value.parameters[0]), self.scope) or f"declare {name} or give it a value",
                self.nodes[i].span,
            )
        return value

    def within(self, i: int, region: IntegerSet, in_weight: bool = False) -> Any:
        """An argument in which the set's variables hide other bindings."""
        with self.evaluator.mode(in_weight=in_weight):
            return self.evaluator.evaluate(self.nodes[i], declared_scope(region.variables, self.scope))

    def method(self, methods: Sequence[str] = (), strategies: bool = False) -> str:
        return self.evaluator.method.choose(self.name, methods, strategies)
