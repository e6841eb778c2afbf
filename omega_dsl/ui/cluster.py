"""Connects to a Dask scheduler, which then runs the pieces of long sums."""

from __future__ import annotations

import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from omega_dsl.errors import OmegaError
from omega_dsl.version import VERSION
from omega_dsl.workers import Workers, check_version

CONNECT_SECONDS = 10
# Batch systems take workers away and give them back.
SECONDS_WITHOUT_WORKERS = 600
SECONDS_BETWEEN_LOOKS = 3
# While one piece of a thread travels, another runs.
PIECES_PER_THREAD = 2


def _version_probe() -> Callable[[], str | None]:
    """A local function travels as code, so it also runs where Omega is missing."""

    def installed() -> str | None:
        try:
            import omega_dsl.version
        except ImportError:
            return None
        return omega_dsl.version.VERSION

    return installed


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client = client
        self.address = address
        self.threads: dict[str, int] = {}
        self.looked = self.had_workers = time.monotonic()

    def look(self) -> None:
        try:
            threads = self.client.nthreads(callback_timeout=CONNECT_SECONDS * 6)
            new = [worker for worker in threads if worker not in self.threads]
            versions = self.client.run(_version_probe(), workers=new, on_error="ignore") if new else {}
        except Exception:
            raise OmegaError(f"the scheduler at {self.address} no longer answers", "restart it and run again") from None
        for worker, version in versions.items():
            check_version(f"the worker at {worker}", version, VERSION)
        self.threads, self.looked = threads, time.monotonic()
        self.had_workers = self.looked if threads else self.had_workers

    def require_workers(self, patience: float) -> None:
        if self.looked - self.had_workers > patience:
            raise OmegaError(
                f"the scheduler at {self.address} has had no workers for {patience} s",
                f"start some with: dask worker {self.address}",
            )

    def capacity(self) -> int:
        if time.monotonic() - self.looked > SECONDS_BETWEEN_LOOKS:
            self.look()
            self.require_workers(SECONDS_WITHOUT_WORKERS)
        return PIECES_PER_THREAD * max(1, sum(self.threads.values()))


@contextmanager
def connected(address: str) -> Iterator[Workers]:
    if not re.fullmatch(r"((tcp|tls)://)?[^\s/]+:[0-9]{1,5}", address):
        raise OmegaError(f"'{address}' is no address of a scheduler", "write tcp://HOST:PORT")
    try:
        from distributed import Client
    except ImportError:
        raise OmegaError("--cluster needs Dask", 'pip install "omega-dsl[cluster]"') from None
    # Its faults reach the user as our errors; its log would repeat them as tracebacks.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception:
        raise OmegaError(
            f"cannot reach a Dask scheduler at {address}", "check the address, and that `dask scheduler` runs there"
        ) from None
    try:
        cluster = _Cluster(client, address)
        cluster.look()
        while not cluster.threads:
            cluster.require_workers(CONNECT_SECONDS)
            time.sleep(0.2)
            cluster.look()
        check_version(f"the scheduler at {address}", client.run_on_scheduler(_version_probe()), VERSION)
        yield Workers(executor=client.get_executor(pure=False), capacity=cluster.capacity)
    finally:
        with suppress(Exception):
            client.close(timeout=2)
