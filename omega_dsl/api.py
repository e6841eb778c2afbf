"""The Python interface."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

from omega_dsl import limits as size_limits
from omega_dsl.algebra.numbers import plain
from omega_dsl.algebra.unevaluated import text_of
from omega_dsl.errors import OmegaError, Source
from omega_dsl.runtime.interpreter import Interpreter
from omega_dsl.runtime.values import Infinity, Scope, is_number
from omega_dsl.ui.traces import TextTrace


class Value:
    """A value of the language. `str()` gives the line that `omega run` prints."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __str__(self) -> str:
        return text_of(self._value)

    __repr__ = __str__

    def to_python(self) -> Any:
        """An int, Fraction, bool, None, math.inf or list where there is one; a Value otherwise."""
        value = self._value
        if isinstance(value, list):
            return [Value(item).to_python() for item in value]
        if isinstance(value, Infinity):
            return value.sign * math.inf
        return value if value is None or is_number(value) or isinstance(value, bool | str) else self

    def to_sympy(self) -> Any:
        """A SymPy expression, or a list of them."""
        from omega_dsl.formats.sympy_exchange import to_sympy

        return to_sympy(self._value)


def _imported(value: Any) -> Any:
    if isinstance(value, Value):
        return value._value
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | Fraction):
        return plain(value)
    if isinstance(value, list | tuple | range):
        return [_imported(item) for item in value]
    if type(value).__module__.startswith("sympy."):
        from omega_dsl.formats.sympy_exchange import from_sympy

        return from_sympy(value)
    if hasattr(value, "__index__"):
        return value.__index__()
    raise OmegaError(
        f"a {type(value).__name__} is no exact value", "pass integers, fractions, lists or SymPy expressions"
    )


class Session:
    """Keeps bindings, rules and strategies from one call to the next."""

    def __init__(self, *, strategy: str = "auto", limits: int = 1) -> None:
        """`strategy` runs where a script has no `using`; `limits` multiplies every size limit."""
        self._interpreter = Interpreter(lambda: TextTrace(sys.stderr))
        self._interpreter.default_method = strategy
        self._limits = limits

    @contextmanager
    def _running(self, bindings: dict[str, Any]) -> Iterator[None]:
        scope: Scope = self._interpreter.scope
        scope.names.update({name: _imported(value) for name, value in bindings.items()})
        with size_limits.raised(self._limits):
            yield

    def run(self, text: str, /, **bindings: Any) -> list[Value]:
        """Binds the keyword arguments, runs a script, and returns the values that it prints."""
        with self._running(bindings):
            return [Value(value) for value in self._interpreter.run(Source("<text>", text))]

    def run_file(self, path: str | os.PathLike[str], /, **bindings: Any) -> list[Value]:
        with self._running(bindings):
            return [Value(value) for value in self._interpreter.run_file(Path(path))]

    def evaluate(self, text: str, /, **bindings: Any) -> Value:
        """The last value that a script prints."""
        values = self.run(text, **bindings)
        if not values:
            raise OmegaError("this text has no value", "end it with an expression")
        return values[-1]


def run(text: str, /, **bindings: Any) -> list[Value]:
    """`Session.run` in a new session."""
    return Session().run(text, **bindings)


def run_file(path: str | os.PathLike[str], /, **bindings: Any) -> list[Value]:
    """`Session.run_file` in a new session."""
    return Session().run_file(path, **bindings)


def evaluate(text: str, /, **bindings: Any) -> Value:
    """`Session.evaluate` in a new session."""
    return Session().evaluate(text, **bindings)
