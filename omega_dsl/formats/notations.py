"""Values in the notation of other systems."""

from __future__ import annotations

import json
import keyword
import re
from typing import Any

from omega_dsl.algebra.monomial import name_of
from omega_dsl.algebra.numbers import number_text
from omega_dsl.algebra.rational import Rat
from omega_dsl.algebra.unevaluated import Combination, text_of
from omega_dsl.errors import OmegaError
from omega_dsl.formats.typesetting import Latex
from omega_dsl.runtime.values import Infinity, is_number
from omega_dsl.syntax import ast
from omega_dsl.syntax.parser import parse_expression


class Notation:
    """Walks the syntax of a printed value. Printed values already have every bracket that they need."""

    title = ""
    power = "^"
    brackets = "[]"
    constants: tuple[str, str, str, str] = ("True", "False", "None", "oo")
    equal, unequal, conjunction, disjunction = "==", "!=", "and", "or"

    def symbol(self, name: str, indices: list[str]) -> str:
        raise NotImplementedError

    def floor(self, inner: str) -> str:
        return f"floor({inner})"

    def cases(self, pieces: list[tuple[str, str]], otherwise: str) -> str:
        raise NotImplementedError

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def relation(self, left: str, operator: str, right: str) -> str:
        sign = {"=": self.equal, "==": self.equal, "!=": self.unequal}.get(operator, operator)
        return f"{left} {sign} {right}"

    def remainder(self, left: str, right: str) -> str:
        return f"Mod({left}, {right})"

    def write(self, node: ast.Node) -> str:
        if isinstance(node, ast.Literal):
            return json.dumps(node.value) if isinstance(node.value, str) else number_text(node.value)
        if isinstance(node, ast.Name):
            words = dict(zip(("true", "false", "none", "infinity"), self.constants))
            return words.get(node.name) or self.symbol(node.name, [])
        if isinstance(node, ast.Mod):
            return f"({self.remainder(self.write(node.left), self.write(node.right))})"
        if isinstance(node, ast.Index) and isinstance(node.target, ast.ListOf):
            index, (*entries, last) = self.write(node.indices[0]), map(self.write, node.target.items)
            return self.cases([(self.relation(index, "=", str(i)), entry) for i, entry in enumerate(entries, 1)], last)
        if isinstance(node, ast.Index):
            return self.symbol(ast.head_name(node), [index.span.text for index in node.indices])
        if isinstance(node, ast.Group):
            return f"({self.write(node.inner)})"
        if isinstance(node, ast.Negative):
            return f"-{self.write(node.operand)}"
        if isinstance(node, ast.Power):
            return f"{self.write(node.left)}{self.power}{self.write(node.right)}"
        if isinstance(node, ast.ListOf):
            return self.brackets[0] + ", ".join(map(self.write, node.items)) + self.brackets[1]
        if isinstance(node, ast.Call) and node.name == "floor":
            return self.floor(self.write(node.arguments[0]))
        if isinstance(node, ast.Conditional):
            pieces = []
            while isinstance(node, ast.Conditional):
                pieces.append((self.write(node.condition), self.write(node.then)))
                node = node.otherwise
            return self.cases(pieces, self.write(node))
        if isinstance(node, ast.Sum | ast.Product | ast.Comparison | ast.Logical):
            return self._chain(node)
        raise OmegaError(
            f"{self.title} has no notation for a set or a quantifier",
            "print gf(S) or solutions(S), or use --format text",
        )

    def _chain(self, node: ast.Chain) -> str:
        last = node.operands[-1]
        if isinstance(node, ast.Comparison) and isinstance(last, ast.Mod):
            difference = f"{self.write(node.operands[0])} - ({self.write(last.left)})"
            return self.relation(self.remainder(difference, self.write(last.right)), node.operators[0], "0")
        parts = [self.write(operand) for operand in node.operands]
        if isinstance(node, ast.Comparison):
            return self.relation(parts[0], node.operators[0], parts[1])
        if isinstance(node, ast.Logical):
            return f" {self.conjunction if node.operators[0] == 'and' else self.disjunction} ".join(
                f"({p})" for p in parts
            )
        if node.operators == ("/",) and all(re.fullmatch(r"-?\d+", part) for part in parts):
            return self.fraction(*parts)
        space = " " if isinstance(node, ast.Sum) else ""
        return parts[0] + "".join(f"{space}{op}{space}{part}" for op, part in zip(node.operators, parts[1:]))


def _is_plain(name: str) -> bool:
    """None of these systems gives such a name a meaning."""
    return bool(re.fullmatch(r"[a-z][0-9]*", name))


class SymPy(Notation):
    title, power, conjunction, disjunction = "SymPy", "**", "&", "|"

    def symbol(self, name: str, indices: list[str]) -> str:
        full = f"{name}[{','.join(indices)}]" if indices else name
        return name if _is_plain(full) else f"Symbol({full!r})"

    def fraction(self, top: str, bottom: str) -> str:
        return f"Rational({top}, {bottom})"

    def relation(self, left: str, operator: str, right: str) -> str:
        function = {"=": "Eq", "==": "Eq", "!=": "Ne"}.get(operator)
        return f"{function}({left}, {right})" if function else super().relation(left, operator, right)

    def cases(self, pieces: list[tuple[str, str]], otherwise: str) -> str:
        return f"Piecewise({', '.join(f'({value}, {test})' for test, value in [*pieces, ('True', otherwise)])})"


class Sage(Notation):
    title, constants = "Sage", ("True", "False", "None", "Infinity")

    def symbol(self, name: str, indices: list[str]) -> str:
        full = "_".join([name, *indices]).replace("-", "m") + "_" * keyword.iskeyword(name)
        return f"SR.var({full!r})" if not _is_plain(full) or full in "ei" else full

    def remainder(self, left: str, right: str) -> str:
        return f"({left}) - {right}*floor(({left})/{right})"

    def cases(self, pieces: list[tuple[str, str]], otherwise: str) -> str:
        if any(re.search(r"\) (and|or) \(", test) for test, _ in pieces):
            raise OmegaError(
                "Sage has no notation for a piecewise value with compound conditions", "use --format sympy"
            )
        return f"cases([{', '.join(f'({test}, {value})' for test, value in [*pieces, ('True', otherwise)])}])"


class Mathematica(Notation):
    title, brackets, constants = "Mathematica", "{}", ("True", "False", "None", "Infinity")
    conjunction, disjunction = "&&", "||"

    def symbol(self, name: str, indices: list[str]) -> str:
        # Built-in names start with a capital, and _ makes a pattern.
        safe = name.replace("_", "$") + "$" * (name[0].isupper() and name[0].isascii())
        return f"{safe}[{', '.join(indices)}]" if indices else safe

    def floor(self, inner: str) -> str:
        return f"Floor[{inner}]"

    def remainder(self, left: str, right: str) -> str:
        return f"Mod[{left}, {right}]"

    def cases(self, pieces: list[tuple[str, str]], otherwise: str) -> str:
        return f"Piecewise[{{{', '.join(f'{{{value}, {test}}}' for test, value in pieces)}}}, {otherwise}]"


class Maple(Notation):
    title, constants, equal, unequal = "Maple", ("true", "false", "FAIL", "infinity"), "=", "<>"

    def symbol(self, name: str, indices: list[str]) -> str:
        safe = name if re.fullmatch(r"[a-zA-CE-HJ-NP-Z][0-9]*|lambda|mu", name) else f"`{name}_`"
        return f"{safe}[{', '.join(indices)}]" if indices else safe

    def remainder(self, left: str, right: str) -> str:
        return f"modp({left}, {right})"

    def cases(self, pieces: list[tuple[str, str]], otherwise: str) -> str:
        return f"piecewise({', '.join([*(part for piece in pieces for part in piece), otherwise])})"


def _json_value(value: Any) -> Any:
    """Numbers are strings, since many readers round a long JSON number."""
    if isinstance(value, list):
        return [_json_value(item) for item in value]
    return value if value is None or isinstance(value, bool | str) else text_of(value)


def _json_record(value: Any) -> dict[str, Any]:
    kinds = {
        bool: "boolean",
        int: "integer",
        type(None): "none",
        str: "string",
        Rat: "rational function",
        Infinity: "infinity",
        Combination: "omega",
    }
    kind = kinds.get(type(value)) or ("rational" if is_number(value) else "list" if isinstance(value, list) else None)
    record = {"type": kind or ("set" if hasattr(value, "formula") else "piecewise"), "value": _json_value(value)}
    if isinstance(value, Rat):

        def terms(polynomial: Any) -> list[Any]:
            return [[number_text(c), {name_of(v): number_text(e) for v, e in key}] for key, c in polynomial]

        record["terms"] = [
            {
                "numerator": terms(top.items()),
                "denominator": [{"factor": terms(f), "power": number_text(k)} for f, k in factors],
            }
            for factors, top in value.parts.items()
        ]
    return record


SYSTEMS = {"sympy": SymPy, "sage": Sage, "mathematica": Mathematica, "maple": Maple}


def formatted(value: Any, notation: str) -> str:
    if notation == "json":
        return json.dumps(_json_record(value))
    if notation == "latex":
        return Latex().text(text_of(value))
    return SYSTEMS[notation]().write(parse_expression(text_of(value)))
