"""Share independent jobs out between this process and some others."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeVar

from loftsman.core.errors import LoftsmanError

Shared = TypeVar("Shared")
Result = TypeVar("Result")

_shared: Any = None  # in a helping process: what all its jobs work on


def share_out(
    work: Callable[[Shared, str], Result],
    shared: Shared,
    jobs: Sequence[str],
    processes: int,
    starting: Callable[[str], None],
) -> dict[str, Result]:
    """`work(shared, job)` for each job, in up to this many processes counting this one.

    This process takes jobs from the front and the others from the back, so put the longest at
    the two ends. `starting` is told of each job as it is taken up.
    """
    waiting, results = deque(jobs), {}
    helpers = min(processes, len(jobs)) - 1

    def take(pop: Callable[[], str], run: Callable[[str], Result]) -> None:
        try:
            while (job := _next(pop)) is not None:
                starting(job)
                results[job] = run(job)
        finally:
            waiting.clear()  # after a failure there is no point in starting more

    if helpers < 1:
        take(waiting.popleft, lambda job: work(shared, job))
        return results

    # Forking is quicker, but not safe once the geometry libraries have started their threads.
    before = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(helpers, multiprocessing.get_context("spawn"), _start, (shared,))
    with ThreadPoolExecutor(helpers) as threads, pool:
        try:
            errands: list[Future[None]] = [
                threads.submit(take, waiting.pop, lambda job: pool.submit(_do, work, job).result())
                for _ in range(helpers)
            ]
            take(waiting.popleft, lambda job: work(shared, job))
            for errand in errands:
                errand.result()
        except BrokenProcessPool as error:
            raise LoftsmanError("A helping process died, perhaps for want of memory.") from error
        finally:
            # They must not go on writing to a folder that is about to be removed.
            for child in set(multiprocessing.active_children()) - before:
                child.kill()
    return {job: results[job] for job in jobs}


def _next(pop: Callable[[], str]) -> str | None:
    with suppress(IndexError):
        return pop()
    return None


def _start(shared: object) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process deals with it


def _do(work: Callable[[Any, str], Result], job: str) -> Result:
    return work(_shared, job)
