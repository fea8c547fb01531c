"""The Dask cluster that a catalogue's partitions are computed on."""

import gc
import logging
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import pandas as pd
from tqdm import tqdm

from qsosift.errors import InputError, WorkerLostError
from qsosift.io.files import temporary_folder
from qsosift.io.hats_sources import Catalog, reading_catalog
from qsosift.measure.shared_work import SharedWork
from qsosift.stopping import shielding_children
from qsosift.threads import ONE_THREAD

_TIMEOUT = 20  # seconds, for a scheduler to answer
# Dask samples itself many times a second, for a dashboard that our own cluster does not have.
_UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.worker.memory.monitor-interval": "500ms",
}
# Dask has its workers return freed memory at once, so each array would be mapped and zeroed anew.
_KEEPING_MEMORY = {
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 2**28,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 2**25,
}


@contextmanager
def cluster(address: str | None, jobs: int | None) -> Iterator[None]:
    """Use a new cluster on this machine, the scheduler at `address`, or else whatever Dask has."""
    if address is None:
        yield
        return
    from distributed import Client

    with _local_cluster(jobs) if address == "local" else nullcontext(address) as target:
        try:
            client = Client(target, timeout=_TIMEOUT)
        except (OSError, ValueError) as error:
            raise InputError(f"--dask {address}: no scheduler answers: {error}") from None
        with client:
            yield


@contextmanager
def _local_cluster(jobs: int | None) -> Iterator[Any]:
    import dask
    from distributed import LocalCluster
    from loky import cpu_count

    local = {"threads_per_worker": 1, "dashboard_address": None, "env": ONE_THREAD}
    # A task's failure reaches the client, which tells it once and without a traceback.
    quiet = {"silence_logs": logging.CRITICAL + 1, "host": "127.0.0.1"}
    with temporary_folder() as folder, ExitStack() as stack:
        scratch = dask.config.get("temporary-directory", None) or str(folder)
        chatter = logging.getLogger("distributed")
        stack.callback(setattr, chatter, "propagate", chatter.propagate)
        chatter.propagate = False
        stack.enter_context(
            dask.config.set(_UNWATCHED | _KEEPING_MEMORY | {"temporary-directory": scratch})
        )
        with shielding_children():
            workers = LocalCluster(
                n_workers=jobs or cpu_count(), preload=[__name__], **local, **quiet
            )
        yield stack.enter_context(workers)


def dask_setup(worker: Any) -> None:
    """Dask calls this in each local worker. Its imports leave a million objects, which Python would
    otherwise search for cycles many times."""
    gc.set_threshold(50_000)


def compute(catalog: Catalog) -> pd.DataFrame:
    """For small results, which LSDB would warn of as if they were as large as their source."""
    from distributed import KilledWorker

    def is_news(line: logging.LogRecord) -> bool:
        return "estimated size of the catalog" not in line.getMessage()

    logging.root.addFilter(is_news)
    try:
        with reading_catalog(f"the catalogue {catalog.name}"):
            if (client := _client()) and catalog.get_healpix_pixels():
                return _computed_by(client, catalog)
            return catalog.compute(progress_bar=sys.stderr.isatty(), tqdm_kwargs={"leave": False})
    except KilledWorker:  # Dask has tried the task on several workers.
        raise WorkerLostError from None
    except CancelledError:
        raise InputError("the Dask scheduler has gone; the same command resumes") from None
    finally:
        logging.root.removeFilter(is_news)


def _computed_by(client: Any, catalog: Catalog) -> pd.DataFrame:
    """With one task for each partition. LSDB has one for each step, which keeps the scheduler busy
    and lets a worker read many partitions before it finishes one."""
    import dask
    from distributed import as_completed

    parts = catalog.to_delayed()
    keys = [part.key for part in parts]
    with dask.config.set({"optimization.fuse.delayed": True}):
        graph = parts[0].__dask_optimize__(parts[0].dask, keys)
    futures = client.get(graph, keys, sync=False)
    for future in tqdm(as_completed(futures), total=len(keys), disable=None, leave=False):
        if future.status != "finished":
            future.result()
    return type(catalog.meta)(pd.concat(client.gather(futures)))


@contextmanager
def sent_once(work: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    """`work` for tasks that run within this context. Each worker of a cluster gets it once."""
    if not (client := _client()):
        yield SharedWork.of(work)
        return
    from distributed import WorkerPlugin

    class Holder(WorkerPlugin):
        shared = SharedWork.of(work)

    name = f"qsosift-{uuid4().hex}"
    client.register_plugin(Holder(), name)
    try:
        yield _HeldWork(name)
    finally:
        if client.status == "running":
            with suppress(OSError):  # The scheduler may have gone.
                client.unregister_worker_plugin(name)


@dataclass(frozen=True)
class _HeldWork:
    name: str

    def __call__(self, *arguments: Any) -> Any:
        from distributed import get_worker

        holder: Any = get_worker().plugins[self.name]
        return holder.shared(*arguments)


def _client() -> Any:
    """The client that Dask would compute with, if any."""
    from dask.base import get_scheduler
    from distributed import Client

    client = getattr(get_scheduler(), "__self__", None)
    return client if isinstance(client, Client) else None
