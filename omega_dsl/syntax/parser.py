"""Parses a script one statement at a time, so that a late syntax error loses no earlier value."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from omega_dsl.errors import OmegaError, Source, Span, shorten
from omega_dsl.resources import data_folder
from omega_dsl.syntax import ast
from omega_dsl.syntax.builder import Builder, current_source
from omega_dsl.syntax.layout import WANTS_MORE, Unfinished, span_of, statements

_HINTS = {
    "%": "write 'a mod m' for a remainder",
    ";": "write one statement a line, and separate constraints by commas",
    "!": "write 'not', or '!=' for 'differs from'",
    '"': "close the string on the same line",
    "\x1b": "this begins a terminal's colour code; copy the text without colours",
    "?": "if a sign such as ≥ stood here, it was lost in saving; write >= or save as UTF-8",
    ".": "write a digit on each side of a decimal point, and '..' for a range",
}


def _table_cache() -> str | bool:
    """The tables are a pickle, so they go in the user's own folder and never in a shared one."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "omega-dsl"
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except (OSError, RuntimeError):
        return False
    return str(folder / "grammar.tables") if os.access(folder, os.W_OK) else False


@cache
def _lark() -> Lark:
    grammar = (data_folder("grammar") / "omega.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", lexer="basic", keep_all_tokens=True, transformer=Builder(), cache=_table_cache(),
        postlex=_KeepLayoutTokens(),
    )  # fmt: skip


class _KeepLayoutTokens:
    """Keeps the terminals that only the layout pass reads."""

    always_accept = ("NEWLINE", "ELEMENT", "SCIENTIFIC")

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


def _tokens(source: Source) -> Iterator[Token]:
    reader: Any = _lark().parse_interactive(source.text)
    try:
        for token in reader.lexer_thread.lex(reader.parser_state):
            if token.type == "SCIENTIFIC":
                letter = "e" if "e" in token else "E"
                mantissa, exponent = token.split(letter)
                raise OmegaError(
                    f"ambiguous: is this {mantissa}*10^{exponent.lstrip('+')} or {mantissa}*{letter}{exponent}?",
                    "write the one that you mean",
                    span_of(source, token),
                )
            yield token
    except UnexpectedCharacters as error:
        position = error.pos_in_stream or 0
        character = source.text[position]
        shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
        if not character.isascii():
            shown += f" ({unicodedata.name(character, 'unnamed').lower()})"
        span = Span(source, position, position + 1)
        raise OmegaError(f"unexpected character {shown}", _HINTS.get(character), span) from None


def _statement(source: Source, tokens: list[Token]) -> ast.Node:
    current_source.set(source)
    parser: Any = _lark().parse_interactive()
    feed = parser.parser_state.feed_token
    try:
        for token in tokens:
            feed(token)
        return parser.feed_eof(tokens[-1])
    except UnexpectedToken as error:
        raise _unexpected(source, error, tokens[-1]) from None


def _unexpected(source: Source, error: UnexpectedToken, last: Token) -> OmegaError:
    if error.token.type == "$END":
        kind = Unfinished if last.type in WANTS_MORE or last == ".." else OmegaError
        return kind(f"the statement ends too early, after '{shorten(last, 40)}'", span=span_of(source, last))
    hint = None
    if "NUMBER" in error.expected:
        hint = f"'{error.token}' is a keyword" if error.token.isalpha() else "an expression should come before it"
    shown = "line end" if error.token == "\n" else f"'{shorten(error.token, 40)}'"
    return OmegaError(f"unexpected {shown}", hint, span_of(source, error.token))


def parse(source: Source) -> Iterator[ast.Node]:
    for tokens in statements(source, _tokens(source)):
        yield _statement(source, tokens)


def parse_expression(text: str) -> ast.Node:
    source = Source("<expression>", text)
    found = list(parse(source))
    if len(found) != 1 or not isinstance(found[0], ast.Show):
        raise OmegaError("expected one expression", span=Span(source, 0, len(text)))
    return found[0].value
