"""Work in other processes: the pool that builds and sweeps both use."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from loftsman.core.errors import LoftsmanError

Context = TypeVar("Context")
Result = TypeVar("Result")

_MOST_WORKERS = 61  # that Windows can wait on
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_context: Any = None  # in a worker: what all its jobs work on


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


@contextmanager
def process_pool(workers: int, context: object = None) -> Iterator[Executor]:
    """Fresh processes, each sent the `context` once. On an error or Ctrl-C they are killed."""
    others = set(multiprocessing.active_children())
    # Forking is quicker, but not safe once the geometry libraries have started their threads.
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(workers, _MOST_WORKERS), spawn, _start_worker, (context,)) as pool:
        try:
            yield pool
        except BaseException:
            # They must not go on writing to a folder that is about to be removed.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


@contextmanager
def one_thread_each() -> Iterator[None]:
    """Keep numpy, in the processes started meanwhile, from running a thread for every core."""
    unset = [name for name in _THREAD_COUNTS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def run_jobs(
    run: Callable[[Context, str], Result],
    context: Context,
    jobs: Sequence[str],
    processes: int,
    on_start: Callable[[str], None],
) -> dict[str, Result]:
    """`run(context, job)` for each job, in up to this many processes counting this one.

    This process takes jobs from the front and the workers from the back, so put the longest at
    the two ends. `on_start` is told of each job as it is taken up.
    """
    waiting, results = deque(jobs), {}
    workers = min(processes, len(jobs)) - 1

    def drain(pop: Callable[[], str], run_one: Callable[[str], Result]) -> None:
        try:
            while (job := _next(pop)) is not None:
                on_start(job)
                results[job] = run_one(job)
        finally:
            waiting.clear()  # after a failure there is no point in starting more

    if workers < 1:
        drain(waiting.popleft, lambda job: run(context, job))
        return results

    with ThreadPoolExecutor(workers) as threads, process_pool(workers, context) as pool:

        def run_in_pool(job: str) -> Result:
            return pool.submit(_run_in_worker, run, job).result()

        try:
            feeders: list[Future[None]] = [
                threads.submit(drain, waiting.pop, run_in_pool) for _ in range(workers)
            ]
            drain(waiting.popleft, lambda job: run(context, job))
            for feeder in feeders:
                feeder.result()
        except BrokenProcessPool as error:
            raise LoftsmanError("A helping process died, perhaps for want of memory.") from error
    return {job: results[job] for job in jobs}


def _next(pop: Callable[[], str]) -> str | None:
    with suppress(IndexError):
        return pop()
    return None


def _start_worker(context: object) -> None:
    global _context
    _context = context
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process deals with it


def _run_in_worker(run: Callable[[Any, str], Result], job: str) -> Result:
    return run(_context, job)
