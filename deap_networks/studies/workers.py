"""Doing runs: in this process, in local processes through joblib, or on a Dask cluster."""

from __future__ import annotations

import os
import pickle
import sys
import threading
import time
from collections.abc import Generator, Iterable, Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, TypeVar

from ..errors import InputError, check_count
from .outcome import Failure, perform

Key = TypeVar("Key")
CONNECT_SECONDS = 10


def outcomes(
    tasks: Iterable[tuple[Key, tuple[Any, ...]]], jobs: int, scheduler: Any
) -> Generator[tuple[Key, str | Failure], None, None]:
    """Call `perform` on each task's arguments, and yield each outcome as soon as it is there.

    Only a few tasks are in flight at once, so memory does not grow with their number.
    """
    if scheduler is None and jobs == 1:
        for key, arguments in tasks:
            yield key, perform(*arguments)
        return
    tasks = iter(tasks)
    with _local(jobs) if scheduler is None else _cluster(scheduler) as (executor, slots):
        flying: dict[futures.Future[str | Failure], Key] = {}
        while True:
            for key, arguments in islice(tasks, max(0, 2 * slots() - len(flying))):
                flying[executor.submit(_perform_packed, _packed(arguments))] = key
            if not flying:
                return
            done = futures.wait(flying, timeout=5, return_when=futures.FIRST_COMPLETED).done
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield flying.pop(future), _outcome(future)


def check_jobs(jobs: int) -> int:
    """The number of processes: `jobs`, or one a core for -1."""
    if jobs == -1:
        import joblib

        return int(joblib.cpu_count())
    return check_count("jobs (or -1 for all cores)", jobs)


def _packed(arguments: tuple[Any, ...]) -> bytes:
    """Pickle by value, so that lambdas and functions from a notebook cell travel too."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(arguments))
    except Exception as error:
        raise InputError(
            f"the contender {arguments[1]!r} or its problem cannot be sent to another process "
            f"({error}); use jobs=1, or create that object inside the contender"
        ) from None


def _perform_packed(packed: bytes) -> str | Failure:
    return perform(*pickle.loads(packed))


def _outcome(future: futures.Future[str | Failure]) -> str | Failure:
    error = future.exception()
    if isinstance(error, futures.BrokenExecutor):
        raise RuntimeError(
            "a worker process died, perhaps for lack of memory. With `out`, the finished runs "
            "are stored, and running again resumes"
        ) from error
    if isinstance(error, Exception):
        return Failure(f"{type(error).__name__}: {error}")
    return future.result()


def _die_with(parent: int) -> None:
    """End this worker when the study's process is gone, even if that was killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if sys.platform != "win32":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _local(jobs: int) -> Iterator[tuple[Any, Any]]:
    from joblib.externals.loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    executor = ProcessPoolExecutor(
        jobs, initializer=_die_with, initargs=[os.getpid()], env=one_thread
    )
    try:
        yield executor, lambda: jobs
    except BaseException:
        executor.shutdown(kill_workers=True)
        raise
    executor.shutdown()


@contextmanager
def _cluster(scheduler: Any) -> Iterator[tuple[Any, Any]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a cluster needs Dask; install it with: pip install ".[cluster]"'
        ) from None
    with ExitStack() as exits:
        client = scheduler
        if not isinstance(client, Client):
            try:
                client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise InputError(f"no Dask scheduler answers at {scheduler!r}: {error}") from None
            exits.enter_context(client)
        executor = client.get_executor(pure=False)
        exits.callback(executor.shutdown, wait=False)
        if not client.nthreads():
            print("Waiting for a Dask worker to join.", file=sys.stderr)
        yield executor, lambda: max(1, sum(client.nthreads().values()))


def progress_bar(total: int, wanted: bool | None) -> Any:
    """A bar in terminals and notebooks, and none in logs, unless `wanted` says otherwise."""
    from tqdm.auto import tqdm

    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(total=total, unit="run", leave=False, disable=not wanted)
