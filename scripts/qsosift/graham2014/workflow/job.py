"""How a rule's script starts: its files, its settings, its log and its errors."""

import gc
import logging
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

from qsosift.errors import InputError, log_warnings
from qsosift.graham2014.workflow.usage import write_usage
from qsosift.io.files import write_text
from qsosift.settings.config import Config
from qsosift.settings.datasets import SurveySettings
from qsosift.stopping import cleaning_up_on_termination

Item = TypeVar("Item")
_PROGRESS_SECONDS = 5.0
logger = logging.getLogger(__name__)
# Scripts import this module early. Collecting would add a tenth to the imports that follow.
gc.set_threshold(200_000)


class Job:
    """One run of a rule.

    `settings` has only the keys that the rule declares. A script therefore cannot use a setting
    whose change would not rerun it.
    """

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = snakemake.input, snakemake.output
        self.params, self.wildcards = snakemake.params, snakemake.wildcards
        self.label = " ".join([snakemake.rule, *snakemake.wildcards])
        declared = self.params.get("settings", {})
        config = Config(**declared)
        self.settings = cast(
            Config, SimpleNamespace(**{key: getattr(config, key) for key in declared})
        )

    @property
    def config(self) -> Config:
        """`settings` as a true Config, for code that copies it. It too lacks what is undeclared."""
        config = Config(**vars(self.settings))
        for key in Config.model_fields.keys() - vars(self.settings).keys():
            del vars(config)[key]
        return config

    @property
    def survey(self) -> Any:
        """The settings of this job's survey."""
        return TypeAdapter(SurveySettings).validate_python(self.params.survey)

    def progress(self, objects: Sequence[Item]) -> Iterator[Item]:
        """Report in whole lines, which jobs that share a terminal cannot garble."""
        reported = time.monotonic()
        for done, item in enumerate(objects):
            if time.monotonic() - reported > _PROGRESS_SECONDS:
                logger.info("%d of %d objects", done, len(objects))
                reported = time.monotonic()
            yield item


def run(main: Callable[[Job], None]) -> None:
    """Run a script's `main`. Messages go to the rule's log and to standard error."""
    started, used = time.monotonic(), time.process_time()
    gc.freeze()  # Spares the collector, above all at exit, from searching the imported libraries.
    snakemake = vars(sys.modules["__main__"])["snakemake"]
    job = Job(snakemake)
    handlers = logging.FileHandler(snakemake.log[0], "w", "utf-8"), logging.StreamHandler()
    label = job.label.replace("%", "%%")
    logging.basicConfig(format=f"{label}: %(message)s", handlers=handlers, force=True)
    logging.getLogger("qsosift").setLevel(logging.INFO)
    log_warnings()
    try:
        with cleaning_up_on_termination():
            main(job)
    except InputError as error:
        logger.error("error: %s", error)
        sys.exit(1)
    except Exception:
        logger.exception("this is a fault in qsosift")
        sys.exit(1)
    if usage := snakemake.log.get("usage"):
        write_usage(usage, time.monotonic() - started, time.process_time() - used)
    if former := snakemake.log.get("former_messages"):
        write_text(former, f"This step is now part of {snakemake.rule}; see {snakemake.log[0]}\n")
        header = Path(usage).read_text().partition("\n")[0]
        write_text(snakemake.log.former_usage, f"{header}\n")  # A row would count the time twice.
