"""What each subcommand does. A function's name is its subcommand's."""

from __future__ import annotations

import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from omega_dsl.algebra.unevaluated import Combination, text_of
from omega_dsl.errors import OmegaError, Source, Span, Timeout
from omega_dsl.runtime.interpreter import Interpreter
from omega_dsl.syntax.files import read_source, read_stream, text_source
from omega_dsl.syntax.parser import parse
from omega_dsl.ui.status import clear_status, showing_progress
from omega_dsl.ui.traces import Statistics, TextTrace, trace_file
from omega_dsl.workers import Workers, working_on


@contextmanager
def _placed_in(name: object) -> Iterator[None]:
    """An error with no better place is put at the start of the file."""
    try:
        yield
    except OmegaError as error:
        raise error.at(Span(Source(str(name), ""), 0, 0)) from None


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    def expire(*_: object) -> None:
        raise Timeout(f"timeout: no answer after {seconds:g} s")

    if not hasattr(signal, "setitimer"):
        raise OmegaError("--timeout is not available on this system")
    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    except Timeout as timeout:
        raise OmegaError(str(timeout), "allow more time with --timeout", timeout.span) from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _line(interpreter: Interpreter, value: Any, notation: str) -> str:
    if notation == "text":
        return text_of(value)
    from omega_dsl.formats.notations import SYSTEMS, formatted

    if notation in SYSTEMS and isinstance(value, Combination):
        value = interpreter.evaluate_text(text_of(value))
    return formatted(value, notation)


def _workers(options: Namespace, stack: ExitStack) -> Workers:
    setting = Workers(options.jobs)
    if options.checkpoint:
        from omega_dsl.checkpoint import Checkpoint

        setting = setting._replace(checkpoint=Checkpoint(options.checkpoint))
    if options.cluster is not None:
        from omega_dsl.ui.cluster import connected

        cluster = stack.enter_context(connected(options.cluster))
        setting = setting._replace(executor=cluster.executor, capacity=cluster.capacity)
    return setting


def _print_values(options: Namespace, values: Callable[[Interpreter], Iterator[Any]]) -> None:
    interpreter = Interpreter(lambda: TextTrace(sys.stderr))
    interpreter.default_method = options.strategy
    with ExitStack() as stack:
        if options.stats:
            statistics = Statistics()
            stack.callback(lambda: print(statistics.table(), file=sys.stderr))
            stack.enter_context(interpreter.watching(statistics))
        if options.trace:
            stack.enter_context(interpreter.tracing())
        writer = stack.enter_context(trace_file(options.trace_out)) if options.trace_out else None
        if writer:
            stack.enter_context(interpreter.watching(writer))
        verifier = interpreter.verifier() if options.verify else None
        if verifier:
            stack.callback(lambda: verifier.found_fault or print(verifier.summary(), file=sys.stderr))
            stack.enter_context(interpreter.watching(verifier))
        stack.enter_context(showing_progress())
        stack.enter_context(working_on(_workers(options, stack)))
        if options.timeout:
            stack.enter_context(_time_limit(options.timeout))
        for value in values(interpreter):
            clear_status()
            try:
                print(_line(interpreter, value, options.format), flush=True)
            except OmegaError as error:
                raise error.at(interpreter.last_span) from None
            if writer:
                writer.result(value)
    # A script may define the strategy, so an unknown one is certain only now.
    interpreter.library.method(options.strategy)


def run(options: Namespace) -> None:
    def values(interpreter: Interpreter) -> Iterator[Any]:
        for name in options.files:
            with _placed_in(name):
                if name == "-":
                    yield from interpreter.run(read_stream("<stdin>", sys.stdin.buffer))
                else:
                    yield from interpreter.run_file(Path(name))
        for text in options.texts:
            yield from interpreter.run(text_source("<text>", text))

    _print_values(options, values)


def _loaded(options: Namespace) -> Any:
    from omega_dsl.polyhedra.sets import IntegerSet
    from omega_dsl.readers.loading import load

    with _placed_in(options.file):
        return IntegerSet.of(load(options.file, options.kind))


def _on_file(options: Namespace, script: str) -> None:
    """Runs a script in which S is the file's set."""

    def values(interpreter: Interpreter) -> Iterator[Any]:
        interpreter.scope.names["S"] = _loaded(options)
        yield from interpreter.run(Source(str(options.file), script))

    _print_values(options, values)


def count(options: Namespace) -> None:
    _on_file(options, "count(S)")


def solve(options: Namespace) -> None:
    _on_file(options, "solve(S)")


def hilbert(options: Namespace) -> None:
    _on_file(options, "hilbert_basis(S)")


def convert(options: Namespace) -> None:
    from omega_dsl.polyhedra.formula import declared_parts

    region = _loaded(options)
    declared, constraints = declared_parts(region.variables, region.formula)
    print(
        "S = {",
        f"    {declared}{' :' * bool(constraints)}",
        *(f"    {text}" for text in constraints),
        "}",
        "count(S)",
        sep="\n",
    )


def repl(options: Namespace) -> None:
    from omega_dsl.ui.repl import Repl

    Repl(options.strategy).loop()


def debug(options: Namespace) -> None:
    from omega_dsl.ui.debugger import Debugger
    from omega_dsl.ui.repl import Repl

    with _placed_in(options.file):
        statements = list(parse(read_source(options.file)))
    session = Repl(options.strategy)
    with session.interpreter.reading(options.file):
        Debugger(session, statements).run()


def rules(options: Namespace) -> None:
    from omega_dsl.ui.catalogue import rules_text

    print(rules_text(Interpreter().library, options.name))


def check(options: Namespace) -> int:
    from omega_dsl.ui.rule_check import check_file

    faults = 0
    for path in options.files:
        with _placed_in(path):
            for finding in check_file(path):
                faults += isinstance(finding, OmegaError)
                print(finding, file=sys.stderr if isinstance(finding, OmegaError) else sys.stdout, flush=True)
    return 1 if faults else 0
