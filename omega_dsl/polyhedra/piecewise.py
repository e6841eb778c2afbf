"""Values that depend on which condition their parameters meet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from omega_dsl import limits
from omega_dsl.algebra.monomial import Symbol
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.unevaluated import text_of
from omega_dsl.polyhedra.formula import TRUE, Formula, all_of, free_variables, substituted
from omega_dsl.polyhedra.presburger import decided, is_plainly_false


@attrs.frozen(eq=False)
class Piecewise:
    """The value of the first piece whose condition holds. The last condition is TRUE."""

    pieces: tuple[tuple[Formula, Any], ...]

    def text(self) -> str:
        *conditional, (_, otherwise) = self.pieces
        return "".join(f"if {test.text()} then {text_of(value)} else " for test, value in conditional) + text_of(
            otherwise
        )

    def parameters(self) -> set[Symbol]:
        return set().union(*(free_variables(test) for test, _ in self.pieces))

    def mapped(self, change: Callable[[Any], Any]) -> Any:
        return piecewise((test, change(value)) for test, value in self.pieces)

    def at(self, values: Mapping[Symbol, Rat], change: Callable[[Any], Any]) -> Any:
        """Substitutes in the conditions, and changes the values that can still be reached."""
        tests = ((decided(substituted(test, values)), value) for test, value in self.pieces)
        return piecewise((test, change(value)) for test, value in tests if not is_plainly_false(test))


def pieces_of(value: Any) -> tuple[tuple[Formula, Any], ...]:
    return value.pieces if isinstance(value, Piecewise) else ((TRUE, value),)


def piecewise(pieces: Iterable[tuple[Formula, Any]]) -> Any:
    """A plain value if only one piece matters. Values may be piecewise themselves."""
    kept: dict[Formula, Any] = {}
    for outer, value in pieces:
        for inner, each in pieces_of(value):
            test = all_of([outer, inner])
            if inner == TRUE or not is_plainly_false(test):
                kept.setdefault(test, each)
        limits.LIVE_TERMS.check(10 * len(kept), "this piecewise value")
        if TRUE in kept:
            break
    otherwise = kept.pop(TRUE)
    while kept and text_of(kept[next(reversed(kept))]) == text_of(otherwise):
        kept.popitem()
    return Piecewise((*kept.items(), (TRUE, otherwise))) if kept else otherwise


def combined(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    return piecewise((test, piecewise((t, operation(x, y)) for t, y in pieces_of(b))) for test, x in pieces_of(a))
