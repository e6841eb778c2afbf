"""Typesets expressions. One walk over the syntax serves LaTeX and MathML, so both show what the text says."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterable

from omega_dsl.algebra.numbers import number_text
from omega_dsl.syntax import ast
from omega_dsl.syntax.parser import parse_expression

# LaTeX and Unicode spell these alike, but for "lamda".
GREEK = {
    name: letter
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for word in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")]
    for name in [word.lower() if letter.islower() else word.title()]
}
SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "=", "-": "−", "or": "∨", "and": "∧", "|": "∪", "&": "∩"}
CONSTANTS = ("true", "false", "none")


class Typesetter:
    """Subclasses say how to write each kind of piece."""

    # A fraction with more characters than this is set on one line, where it can break.
    widest_fraction: int | None = None

    def row(self, pieces: Iterable[str]) -> str:
        raise NotImplementedError

    def token(self, kind: str, text: str) -> str:
        """`kind` is MathML's: mi, mn, mo or mtext."""
        raise NotImplementedError

    def layout(self, kind: str, first: str, second: str) -> str:
        """`kind` is MathML's: mfrac, msup, msub or munder."""
        raise NotImplementedError

    def fenced(self, inner: str, opening: str = "(", closing: str = ")", tall: bool = False) -> str:
        raise NotImplementedError

    def text(self, expression: str) -> str:
        return self.node(parse_expression(expression))

    def sign(self, text: str) -> str:
        return self.token("mo", SIGNS.get(text, text))

    def listed(self, nodes: Iterable[ast.Node]) -> str:
        return self.joined(map(self.node, nodes))

    def joined(self, pieces: Iterable[str]) -> str:
        return self.row([part for piece in pieces for part in (self.sign(","), piece)][1:])

    def node(self, node: ast.Node) -> str:
        method = getattr(self, f"_{type(node).__name__.lower()}", None)
        return str(method(node)) if method else self.token("mtext", node.span.text)

    def _literal(self, node: ast.Literal) -> str:
        return (
            self.token("mtext", node.span.text)
            if isinstance(node.value, str)
            else self.token("mn", number_text(node.value))
        )

    def _name(self, node: ast.Name) -> str:
        if node.name == "infinity" or node.name in CONSTANTS:
            return self.token("mi", "∞") if node.name == "infinity" else self.token("mtext", node.name)
        stem, digits = re.fullmatch(r"(.+?)([0-9]*)", node.name).groups()  # type: ignore[union-attr]
        letters = self.token("mi", GREEK.get(stem, stem))
        return self.layout("msub", letters, self.token("mn", digits)) if digits else letters

    def _index(self, node: ast.Index) -> str:
        if isinstance(node.target, ast.ListOf):
            return self.row([self.node(node.target), self.fenced(self.listed(node.indices), "[", "]")])
        return self.layout("msub", self.node(node.target), self.listed(node.indices))

    def _is_tall(self, node: ast.Node) -> bool:
        text = node.span.text
        return "/" in text and (self.widest_fraction is None or len(text) <= self.widest_fraction)

    def _group(self, node: ast.Group) -> str:
        return self.fenced(self.node(node.inner), tall=self._is_tall(node))

    def _negative(self, node: ast.Negative) -> str:
        return self.row([self.sign("-"), self.node(node.operand)])

    def _sum(self, node: ast.Chain) -> str:
        pieces = [self.node(node.operands[0])]
        for operator, operand in zip(node.operators, node.operands[1:]):
            pieces += [self.sign(operator), self.node(operand)]
        return self.row(pieces)

    _comparison = _logical = _setoperation = _sum

    def _factors(self, nodes: list[ast.Node], bare: bool) -> str:
        if len(nodes) == 1:
            return self.node(ast.ungrouped(nodes[0]) if bare else nodes[0])
        pieces: list[str] = []
        for node in nodes:
            pieces += [self.sign("·")] if pieces and node.span.text[0] in "0123456789-" else []
            pieces.append(self.node(node))
        return self.row(pieces)

    def _product(self, node: ast.Product) -> str:
        first, sign = node.operands[0], []
        if isinstance(first, ast.Negative):
            first, sign = first.operand, [self.sign("-")]
        above = [first, *(each for each, op in zip(node.operands[1:], node.operators) if op != "/")]
        below = [each for each, op in zip(node.operands[1:], node.operators) if op == "/"]
        if not below:
            return self.row([*sign, self._factors(above, False)])
        if not self._is_tall(node):
            slashes = [part for each in below for part in (self.sign("/"), self.node(each))]
            return self.row([*sign, self._factors(above, False), *slashes])
        # Operators read best beside their coefficient, not above its bar.
        beside = [each for each in above if isinstance(each, ast.Omega | ast.Call)]
        above = [each for each in above if each not in beside]
        top = self._factors(above, True) if above else self.token("mn", "1")
        return self.row([*sign, self.layout("mfrac", top, self._factors(below, True)), *map(self.node, beside)])

    def _power(self, node: ast.Power) -> str:
        return self.layout("msup", self.node(node.left), self.node(ast.ungrouped(node.right)))

    def _mod(self, node: ast.Mod) -> str:
        return self.row([self.node(node.left), self.token("mtext", " mod "), self.node(node.right)])

    def _range(self, node: ast.Range) -> str:
        return self.row([self.node(node.left), self.token("mtext", ".."), self.node(node.right)])

    def _not(self, node: ast.Not) -> str:
        return self.row([self.sign("¬"), self.node(node.operand)])

    def _listof(self, node: ast.ListOf) -> str:
        return self.fenced(self.listed(node.items), "[", "]")

    def _call(self, node: ast.Call) -> str:
        inner = self.listed(node.arguments)
        if node.name == "floor":
            return self.fenced(inner, "⌊", "⌋", self._is_tall(node))
        return self.row([self.token("mtext", node.name), self.fenced(inner, tall=self._is_tall(node))])

    def _omega(self, node: ast.Omega) -> str:
        operator = self.layout("munder", self.token("mi", "Ω"), self.sign(node.relation))
        body = self.node(node.body)
        is_bare = isinstance(node.body, ast.Omega) or (isinstance(node.body, ast.Product) and self._is_tall(node.body))
        return self.row(
            [self.layout("msub", operator, self.listed(node.variables)), body if is_bare else self.fenced(body)]
        )

    def _declared(self, node: ast.SetBuilder) -> str:
        pieces = []
        for each, following in zip(node.declarations, [*node.declarations[1:], None]):
            piece = [self.node(each.variable)]
            if following is None or following.domain is not each.domain:
                domain = {"N": "ℕ", "Z": "ℤ"}.get(each.domain.span.text)
                piece += [self.sign("∈"), self.token("mi", domain) if domain else self.node(each.domain)]
            pieces.append(self.row(piece))
        return self.row(
            [self.joined(pieces), *([self.sign(":"), self.listed(node.constraints)] if node.constraints else [])]
        )

    def _setbuilder(self, node: ast.SetBuilder) -> str:
        return self.fenced(self._declared(node), "{", "}")

    def _exists(self, node: ast.Exists) -> str:
        return self.fenced(self.row([self.sign("∃"), self._declared(node)]))

    def _conditional(self, node: ast.Conditional) -> str:
        words = [self.token("mtext", word) for word in (" if ", "; otherwise ")]
        return self.row(
            [self.node(node.then), words[0], self.node(node.condition), words[1], self.node(node.otherwise)]
        )


class MathML(Typesetter):
    widest_fraction = 400

    def row(self, pieces: Iterable[str]) -> str:
        return f"<mrow>{''.join(pieces)}</mrow>"

    def token(self, kind: str, text: str) -> str:
        return f"<{kind}>{html.escape(text).replace(' ', '&#160;')}</{kind}>"

    def layout(self, kind: str, first: str, second: str) -> str:
        return f"<{kind}>{first}{second}</{kind}>"

    def fenced(self, inner: str, opening: str = "(", closing: str = ")", tall: bool = False) -> str:
        return self.row([f"<mo>{opening}</mo>", inner, f"<mo>{closing}</mo>"])


_COMMANDS = {
    "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "−": "-", "∨": r"\lor ", "∧": r"\land ", "∪": r"\cup ", "∩": r"\cap ",
    "·": r"\cdot ", "¬": r"\lnot ", "∈": r"\in ", "∃": r"\exists ", "∞": r"\infty ", "ℕ": r"\mathbb{N}",
    "ℤ": r"\mathbb{Z}", "{": r"\{", "}": r"\}", "⌊": r"\lfloor ", "⌋": r"\rfloor ",
    **{letter: f"\\{name} " for name, letter in GREEK.items()},
}  # fmt: skip
_ESCAPES = {
    **{c: "\\" + c for c in "#$%&_{}"}, "\\": r"\textbackslash{}", "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "'{}'",
    "[": "{[}", "]": "{]}",
}  # fmt: skip


def latex_text(text: str) -> str:
    """Text that stays text, in the characters that plain pdflatex has."""

    def escaped(c: str) -> str:
        if c.isascii():
            return _ESCAPES.get(c, c if c.isprintable() else " ")
        base = unicodedata.normalize("NFKD", c)[0]
        return (
            f"\\ensuremath{{{_COMMANDS[c]}}}"
            if c in _COMMANDS
            else base
            if base.isascii() and base.isalpha()
            else f"U+{ord(c):04X}"
        )

    return "".join(map(escaped, text))


class Latex(Typesetter):
    def __init__(self, widest_fraction: int | None = None) -> None:
        self.widest_fraction = widest_fraction

    def row(self, pieces: Iterable[str]) -> str:
        return " ".join(piece.strip() for piece in pieces)

    def token(self, kind: str, text: str) -> str:
        if kind == "mtext":
            return f"\\text{{{latex_text(text)}}}"
        if text == "," and self.widest_fraction:
            return r",\allowbreak "
        if text in _COMMANDS or kind != "mi" or (len(text) == 1 and text.isascii() and text.isalpha()):
            return _COMMANDS.get(text, text)
        return f"\\textit{{{latex_text(text)}}}"

    def layout(self, kind: str, first: str, second: str) -> str:
        first, second = first.strip(), second.strip()
        if kind == "mfrac":
            return f"\\frac{{{first}}}{{{second}}}"
        if kind == "munder":
            return f"\\underset{{{second}}}{{{first}}}"
        mark = "^" if kind == "msup" else "_"
        return f"{{{first}}}{mark}{{{second}}}" if mark in first and first[-1] == "}" else f"{first}{mark}{{{second}}}"

    def fenced(self, inner: str, opening: str = "(", closing: str = ")", tall: bool = False) -> str:
        left, right = (_COMMANDS.get(c, c) for c in (opening, closing))
        text = f"\\left{left}{inner}\\right{right}" if tall else f"{left}{inner}{right}"
        return text + r"\allowbreak " if self.widest_fraction and len(inner) > 12 and opening != "(" else text
