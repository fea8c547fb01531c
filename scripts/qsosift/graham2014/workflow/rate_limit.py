"""Snakemake's default limit of 100 jobs a second, which costs much and is never reached."""

from typing import Any

_DEFAULT = 100, 1  # jobs, and seconds


def lift_default_rate_limit(scheduler: Any) -> None:
    """A limit that the user sets is kept. No option turns the limit off.

    Under a limit, each pass of the scheduler sets a timer for another. Every finished job starts
    one more such chain, so the scheduler ends up polling for as long as any job waits for a core.
    """
    limiter = getattr(scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == _DEFAULT:
        scheduler.job_rate_limiter = None
