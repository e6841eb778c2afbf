"""The `omega` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omega_dsl.errors import OmegaError, Source, Span
from omega_dsl.version import VERSION

if TYPE_CHECKING:
    from omega_dsl.runtime.interpreter import Interpreter


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="omega", description="MacMahon's partition analysis and linear Diophantine systems."
    )
    parser.add_argument("--version", action="version", version=f"omega {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", help="run scripts")
    run.add_argument("files", nargs="*", metavar="FILE", help="a script, or - for standard input")
    run.add_argument("-e", dest="texts", action="append", default=[], metavar="TEXT", help="run this text")
    run.add_argument("--strategy", default="auto", metavar="NAME", help="what runs where a script has no `using`")
    run.add_argument("--trace", action="store_true", help="show every step on standard error")
    run.add_argument("--trace-out", metavar="FILE", type=Path, help="write every step to a .jsonl file")
    run.add_argument("--limits", type=int, default=1, metavar="FACTOR", help="multiply every size limit")
    return parser


def _values(interpreter: Interpreter, options: argparse.Namespace) -> Iterator[Any]:
    from omega_dsl.syntax.files import read_stream

    for name in options.files:
        try:
            if name == "-":
                yield from interpreter.run(read_stream("<stdin>", sys.stdin.buffer))
            else:
                yield from interpreter.run_file(Path(name))
        except OmegaError as error:
            raise error.at(Span(Source(name, ""), 0, 0)) from None
    for text in options.texts:
        yield from interpreter.run(Source("<text>", text))


def _run(options: argparse.Namespace) -> None:
    from omega_dsl import limits
    from omega_dsl.algebra.unevaluated import text_of
    from omega_dsl.runtime.interpreter import Interpreter
    from omega_dsl.ui.traces import JsonLinesTrace, TextTrace

    interpreter = Interpreter(lambda: TextTrace(sys.stderr))
    interpreter.default_method = options.strategy
    with ExitStack() as stack:
        stack.enter_context(limits.raised(options.limits))
        if options.trace:
            stack.enter_context(interpreter.tracing())
        if options.trace_out:
            stream = stack.enter_context(options.trace_out.open("w", encoding="utf-8"))
            stack.enter_context(interpreter.watching(JsonLinesTrace(stream)))
        for value in _values(interpreter, options):
            print(text_of(value), flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0].endswith(".omega"):
        words.insert(0, "run")
    parser = _parser()
    options = parser.parse_args(words)
    if not options.files and not options.texts:
        parser.error("run needs a file, - or -e TEXT")
    sys.set_int_max_str_digits(0)
    try:
        _run(options)
    except OmegaError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
