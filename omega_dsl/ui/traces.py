"""Watchers that write a derivation as indented text or as JSON lines."""

from __future__ import annotations

import json
from typing import Any, TextIO

from omega_dsl.algebra.unevaluated import text_of
from omega_dsl.errors import shorten
from omega_dsl.steps import Step, Watcher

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


def step_text(step: Step, indent: bool = True) -> str:
    record = step_record(step)
    margin = "  " * min(step.depth, DEEPEST_INDENT) if indent else ""
    bindings = ", ".join(f"{name} = {value}" for name, value in record["bindings"].items())
    lines = [
        f"{step.number}. {step.rule}"
        + (f"  [{bindings}]" if bindings else "")
        + (f"  -- {step.note}" if step.note else "")
    ]
    if record["before"] != record["after"]:
        lines += [f"     {record['before']}", f"   = {record['after']}"]
    return "\n".join(margin + shorten(line, LONGEST_LINE) for line in lines)


class TextTrace(Watcher):
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def step(self, step: Step) -> None:
        print(step_text(step), file=self.stream, flush=True)


class JsonLinesTrace(Watcher):
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def step(self, step: Step) -> None:
        self.stream.write(json.dumps(step_record(step), ensure_ascii=False) + "\n")
