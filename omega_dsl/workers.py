"""Where long counts run."""

from __future__ import annotations

import os
from contextvars import ContextVar
from typing import NamedTuple


class Workers(NamedTuple):
    """`jobs` pieces run at once; by default one on each core."""

    jobs: int | None = None


workers: ContextVar[Workers] = ContextVar("workers", default=Workers())  # noqa: B039


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
