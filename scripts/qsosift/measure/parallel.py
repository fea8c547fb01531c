"""Work through a stream of curves in chunks, on several cores, in bounded memory."""

import os
import sys
import threading
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any

import pandas as pd
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from qsosift.curves.raw import RawCurve, chunked_objects
from qsosift.errors import WorkerLostError, warn
from qsosift.io.notices import examples
from qsosift.measure.objects import OK
from qsosift.measure.shared_work import SharedWork
from qsosift.stopping import follow_parent, shielding_children
from qsosift.threads import ONE_THREAD

CHUNK_SIZE = 500
_TIMEOUT = 5.0  # seconds
_NAMED = 3  # objects of each status, in a warning
Measure = Callable[[list[RawCurve]], pd.DataFrame]


def measure_chunks(
    measure: Measure, curves: Iterable[RawCurve], jobs: int | None
) -> Iterator[pd.DataFrame]:
    """Each chunk's table, in order, with progress and a closing count of the statuses."""
    return count_statuses(map_chunks(measure, curves, jobs))


def count_statuses(tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Pass tables on, and at the end warn of the rows that lack values."""
    statuses: Counter[str] = Counter()
    noun = "objects"
    first_ids: dict[str, list[str]] = {}
    for table in tables:
        rows = table.drop_duplicates(table.columns.intersection(["id", "band"]))
        statuses.update(rows["status"].tolist())
        for status, ids in rows[rows["status"] != OK].groupby("status")["id"]:
            first_ids[status] = sorted({*first_ids.get(status, ()), *ids})[: _NAMED + 1]
        noun = "light curves" if rows["id"].duplicated().any() else noun
        yield table
    if problems := [
        f"{count} {status} ({examples(first_ids[status], _NAMED)})"
        for status, count in statuses.most_common()
        if status != OK
    ]:
        warn(f"{statuses[OK]} of {statuses.total()} {noun} measured; {', '.join(problems)}")


def map_chunks(
    work: Callable[[list[RawCurve]], Any], curves: Iterable[RawCurve], jobs: int | None
) -> Iterator[Any]:
    """What `work` makes of each chunk of whole objects, in order, with a progress bar."""
    # A notebook is no terminal, but redraws a line all the same.
    hidden = False if "ipykernel" in sys.modules else None
    with tqdm(unit=" curves", disable=hidden, leave=False, delay=1) as progress:
        for size, result in _map(work, chunked_objects(curves, CHUNK_SIZE), jobs):
            progress.update(size)
            yield result


def _map(
    work: Callable[[list[RawCurve]], Any], chunks: Iterator[list[RawCurve]], jobs: int | None
) -> Iterator[tuple[int, Any]]:
    first = list(islice(chunks, 2))
    if jobs == 1 or len(first) < 2:
        libraries = ThreadpoolController()
        for chunk in chain(first, chunks):
            with libraries.limit(limits=1):
                result = work(chunk)
            yield len(chunk), result
        return

    # Unlike the standard library's, these workers do not run the user's script again.
    from loky import ProcessPoolExecutor, cpu_count
    from loky.process_executor import TerminatedWorkerError

    jobs, work = jobs or cpu_count(), SharedWork.of(work)
    pool = ProcessPoolExecutor(
        jobs, env=ONE_THREAD, initializer=follow_parent, initargs=(os.getpid(),)
    )
    running: deque[Any] = deque()
    earlier_threads = set(threading.enumerate())
    try:
        for chunk in chain(first, chunks):
            with shielding_children():
                running.append(pool.submit(_in_worker, work, chunk))
            if len(running) > 2 * jobs:
                yield _received(*running.popleft().result())
        while running:
            yield _received(*running.popleft().result())
    except BaseException as error:
        pool.shutdown(kill_workers=True)
        # The queue's thread holds semaphores, which leak if a signal ends the process before it.
        for thread in set(threading.enumerate()) - earlier_threads:
            if thread.name == "QueueFeederThread":
                thread.join(_TIMEOUT)
        if isinstance(error, TerminatedWorkerError):
            raise WorkerLostError from None
        raise
    pool.shutdown()


def _in_worker(work: Callable[[list[RawCurve]], Any], chunk: list[RawCurve]) -> tuple[Any, ...]:
    with warnings.catch_warnings(record=True) as caught:
        return len(chunk), work(chunk), [entry.message for entry in caught]


def _received(size: int, result: Any, messages: list[Warning]) -> tuple[int, Any]:
    for message in messages:
        warn(message)
    return size, result
