"""Shares out a sum among workers.

A task turns items into part of its sum and into smaller items. A worker takes some items, works for
a fixed budget, and hands back what it has summed and what is left, to be shared out again. So a
vertex that holds most of the work is split as often as it needs, and no call is long.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from omega_dsl import progress
from omega_dsl.polyhedra import kernel
from omega_dsl.polyhedra.race import Work
from omega_dsl.workers import cores, workers

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# An item is a tuple of integers. The first is its share of the task, out of WHOLE, for progress only.
Item = tuple[int, ...]
Sums = Counter[tuple[int, ...]]
WHOLE = 1 << 61

# Budgets are in rough microseconds.
FIRST_BUDGET = 1_000
ALONE_FOR = 20_000
LOCAL_BUDGET = 60_000
MOST_ITEMS = 200
# Of two methods, the one that looks slower gets this fraction of the work.
UNDERDOG = 16


class Outcome(NamedTuple):
    sums: Sums
    left: list[Item]
    work: int


class Task:
    """Subclasses do one item in Python, and many in the kernel."""

    name = ""
    unit = ""

    def start(self) -> list[Item]:
        raise NotImplementedError

    def fits(self, item: Item) -> bool:
        raise NotImplementedError

    def in_python(self, item: Item, sums: Sums) -> tuple[list[Item], int]:
        """The items that it leads to, and the work done."""
        raise NotImplementedError

    def in_kernel(self, items: list[Item], budget: int, sums: Sums) -> tuple[list[Item], list[Item], int]:
        """The items left, those that overflowed, and the work done."""
        raise NotImplementedError

    def is_enough(self, sums: Sums) -> bool:
        return False

    def run(self, items: list[Item], budget: int) -> Outcome:
        sums: Sums = Counter()
        small: list[Item] = []
        large: list[Item] = []
        work, compiled = 0, kernel.available()
        while True:
            for item in items:
                (small if compiled and self.fits(item) else large).append(item)
            if work >= budget or not (small or large) or self.is_enough(sums):
                return Outcome(sums, large + small, work)
            if large and len(small) < MOST_ITEMS:
                items, cost = self.in_python(large.pop(), sums)
            else:
                small, refused, cost = self.in_kernel(small, budget - work, sums)
                items = []
                for item in refused:
                    made, more = self.in_python(item, sums)
                    items, cost = items + made, cost + more
            work += cost


class Tally:
    """How far a task is."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.sums: Sums = Counter()
        self.waiting = task.start()
        self.running: dict[Any, list[Item]] = {}
        self.work = 0
        self.share_left = sum(item[0] for item in self.waiting)

    @property
    def is_finished(self) -> bool:
        return not (self.waiting or self.running) or self.task.is_enough(self.sums)

    @property
    def fraction(self) -> float:
        return max(1, WHOLE - self.share_left) / WHOLE

    def work_left(self) -> float:
        return self.work * (1 / self.fraction - 1)

    def take(self, parts: int) -> list[Item]:
        """The newest items are the smallest; taking them first keeps the list short."""
        count = min(MOST_ITEMS, -(-len(self.waiting) // parts))
        items, self.waiting[-count:] = self.waiting[-count:], []
        return items

    def record(self, items: list[Item], outcome: Outcome) -> None:
        self.sums.update(outcome.sums)
        self.waiting += outcome.left
        self.work += outcome.work
        self.share_left += sum(item[0] for item in outcome.left) - sum(item[0] for item in items)
        progress.report(self.task.name, self.sums[COUNTED], self.task.unit, self.fraction)


# The key under which a task counts its units of work.
COUNTED = (-1,)


def _next_turn(tallies: Sequence[Tally]) -> Tally | None:
    favourite = min(tallies, key=Tally.work_left)

    def turn(tally: Tally) -> float:
        return (tally.work + len(tally.running) * LOCAL_BUDGET) * (1 if tally is favourite else UNDERDOG)

    return min((tally for tally in tallies if tally.waiting), key=turn, default=None)


@contextmanager
def _executor(jobs: int) -> Iterator[Executor]:
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def first_finished(tallies: Sequence[Tally], most_work: int | None = None) -> Work[Tally | None]:
    """Runs tasks that have the same answer until one is finished; None if `most_work` is spent first."""
    # Threads run side by side only inside the kernel.
    jobs = (workers.get().jobs or cores()) if kernel.available() else 1
    alone_for = most_work or (ALONE_FOR if jobs > 1 else inf)
    while not any(tally.is_finished for tally in tallies) and sum(tally.work for tally in tallies) < alone_for:
        tally = _next_turn(tallies)
        assert tally is not None
        items = tally.take(1)
        outcome = tally.task.run(items, min(LOCAL_BUDGET, max(FIRST_BUDGET, tally.work // 2)))
        tally.record(items, outcome)
        yield outcome.work
    if most_work is None and not any(tally.is_finished for tally in tallies):
        with _executor(jobs) as executor:
            yield from _in_parallel(tallies, executor, jobs)
    return next((tally for tally in tallies if tally.is_finished), None)


def _in_parallel(tallies: Sequence[Tally], executor: Executor, jobs: int) -> Work[None]:
    from concurrent.futures import FIRST_COMPLETED, wait

    owners: dict[Future[Outcome], Tally] = {}
    while not any(tally.is_finished for tally in tallies):
        while len(owners) < jobs and (tally := _next_turn(tallies)):
            # While some workers have nothing to do, short pieces bring items back soon.
            is_scarce = len(tally.waiting) < jobs - len(owners)
            items = tally.take(max(2, jobs - len(owners)))
            budget = min(LOCAL_BUDGET // (8 if is_scarce else 1), max(FIRST_BUDGET, tally.work // 2))
            future = executor.submit(tally.task.run, items, budget)
            owners[future], tally.running[future] = tally, items
        for future in wait(owners, timeout=0.2, return_when=FIRST_COMPLETED).done:
            tally, outcome = owners.pop(future), future.result()
            tally.record(tally.running.pop(future), outcome)
            yield outcome.work // jobs
