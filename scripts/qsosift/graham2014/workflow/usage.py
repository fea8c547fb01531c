"""A job's time and memory, in the columns of Snakemake's benchmark files."""

import resource
import sys
from datetime import timedelta
from pathlib import Path

from qsosift.io.files import PathLike, write_text

_MEGABYTE = 2**20
_BLOCK = 512  # bytes


def write_usage(path: PathLike, seconds: float, cpu_time: float) -> None:
    """The times (s), and the memory of this process (MB), which is NA where unknown."""
    used = resource.getrusage(resource.RUSAGE_SELF)
    shared = _kernel_sizes("smaps_rollup")
    private = [size for name, size in shared.items() if name.startswith("Private_")]
    row = {
        "s": seconds,
        "h:m:s": timedelta(seconds=int(seconds)),
        "max_rss": used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / _MEGABYTE,
        "max_vms": _kernel_sizes("status").get("VmPeak", "NA"),
        # The kernel keeps no peak of these two, so they are the sizes at the end.
        "max_uss": sum(private) if private else "NA",
        "max_pss": shared.get("Pss", "NA"),
        "io_in": used.ru_inblock * _BLOCK / _MEGABYTE,
        "io_out": used.ru_oublock * _BLOCK / _MEGABYTE,
        "mean_load": 100 * cpu_time / seconds,
        "cpu_time": cpu_time,
    }
    values = (f"{value:.2f}" if isinstance(value, float) else str(value) for value in row.values())
    write_text(path, "".join("\t".join(line) + "\n" for line in (row, values)))


def _kernel_sizes(name: str) -> dict[str, float]:
    """The sizes in MB that a file of Linux's /proc/self gives."""
    try:
        lines = Path("/proc/self", name).read_text().splitlines()
    except OSError:
        return {}
    sizes = (line.split() for line in lines if line.endswith(" kB"))
    return {label.rstrip(":"): int(size) / 1024 for label, size, _ in sizes}
