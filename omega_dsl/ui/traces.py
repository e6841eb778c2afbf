"""Watchers that write a derivation as text, JSON lines or LaTeX, or count its steps."""

from __future__ import annotations

import json
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from omega_dsl.algebra.unevaluated import Combination, text_of
from omega_dsl.errors import OmegaError, shorten
from omega_dsl.output import replacing
from omega_dsl.steps import Step, Watcher
from omega_dsl.ui.status import clear_status

DEEPEST_INDENT = 20
LONGEST_LINE = 2_000


def step_record(step: Step) -> dict[str, Any]:
    return {
        "step": step.number,
        "parent": step.parent,
        "rule": step.rule,
        "bindings": {name: text_of(value) for name, value in step.bindings.items()},
        "before": text_of(step.before),
        "after": text_of(step.after),
        "note": step.note,
    }


def step_text(step: Step) -> str:
    record = step_record(step)
    bindings = ", ".join(f"{name} = {value}" for name, value in record["bindings"].items())
    lines = [f"{step.number}. {step.rule}" + f"  [{bindings}]" * bool(bindings) + f"  -- {step.note}" * bool(step.note)]
    if record["before"] != record["after"]:
        lines += [f"     {record['before']}", f"   = {record['after']}"]
    return "\n".join("  " * min(step.depth, DEEPEST_INDENT) + shorten(line, LONGEST_LINE) for line in lines)


class TraceWriter(Watcher):
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def begin(self) -> None:
        pass

    def result(self, value: Any) -> None:
        """A value that the script has printed."""

    def end(self, error: str | None) -> None:
        pass


class TextTrace(TraceWriter):
    def step(self, step: Step) -> None:
        clear_status()
        print(step_text(step), file=self.stream, flush=True)


class JsonLinesTrace(TraceWriter):
    def step(self, step: Step) -> None:
        self.stream.write(json.dumps(step_record(step), ensure_ascii=False) + "\n")


def _writer_for(suffix: str) -> type[TraceWriter]:
    if suffix == ".html":
        from omega_dsl.ui.trace_page import PageTrace

        return PageTrace
    if suffix == ".tex":
        from omega_dsl.ui.trace_latex import LatexTrace

        return LatexTrace
    return JsonLinesTrace if suffix == ".jsonl" else TextTrace


@contextmanager
def trace_file(path: Path) -> Iterator[TraceWriter]:
    """A run that stops with an error still leaves a whole file, with the steps that led there."""
    failure = None
    with replacing(path) as stream:
        writer = _writer_for(path.suffix.lower())(stream)
        writer.begin()
        try:
            yield writer
        except OmegaError as error:
            failure = error
        writer.end(str(failure) if failure else None)
    if failure:
        raise failure


class Statistics(Watcher):
    """The time since the previous step is put down to each step's rule."""

    def __init__(self) -> None:
        self.rules: dict[str, list[float]] = defaultdict(lambda: [0, 0.0, 0])
        self._mark = time.perf_counter()

    @contextmanager
    def paused(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self._mark += time.perf_counter() - start

    def step(self, step: Step) -> None:
        after = Combination.of(step.after)
        terms = len(after.terms) + len(after.rest.parts)
        entry = self.rules[step.rule]
        entry[:] = entry[0] + 1, entry[1] + time.perf_counter() - self._mark, entry[2] + terms
        self._mark = time.perf_counter()

    def table(self) -> str:
        rows = sorted(self.rules.items(), key=lambda item: (-item[1][0], item[0]))
        rows.append(("total", [sum(entry[i] for _, entry in rows) for i in range(3)]))
        width = max(len(name) for name, _ in rows)
        lines = [f"{name:<{width}} {n:>8} {seconds:>9.3f} {terms:>8}" for name, (n, seconds, terms) in rows]
        return "\n".join([f"{'rule':<{width}} {'firings':>8} {'seconds':>9} {'terms':>8}", *lines])
