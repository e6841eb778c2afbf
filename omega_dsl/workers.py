"""Where long counts run, and where they record how far they are."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from omega_dsl.checkpoint import Checkpoint


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers(NamedTuple):
    """`jobs` pieces run at once, or as many as `capacity` says now. With no executor, they run on threads."""

    jobs: int | None = None
    executor: Executor | None = None
    checkpoint: Checkpoint | None = None
    capacity: Callable[[], int] = cores

    def size(self) -> int:
        available = self.capacity()
        return self.jobs or available


workers: ContextVar[Workers] = ContextVar("workers", default=Workers())  # noqa: B039


@contextmanager
def working_on(setting: Workers) -> Iterator[None]:
    token = workers.set(setting)
    try:
        yield
    finally:
        workers.reset(token)
        if setting.checkpoint:
            setting.checkpoint.flush()


def note_input(text: str) -> None:
    """Lets a checkpoint tell its own problem from another."""
    if checkpoint := workers.get().checkpoint:
        checkpoint.check_input(text)
