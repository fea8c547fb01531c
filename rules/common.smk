# The checked configuration, and the look-ups that all stages share.

import re
import sys

import snakemake

SCRIPTS = Path(workflow.basedir, "scripts")
sys.path.insert(0, str(SCRIPTS))

from qsosift.errors import InputError
from qsosift.graham2014.report.items import FIGURES, ITEMS, TABLES
from qsosift.graham2014.resources import resolve
from qsosift.io.archives.local import band_of
from qsosift.settings.config import check_config
from qsosift.settings.datasets import CommonSurveySettings
from qsosift.graham2014.workflow.console import shorten_console
from qsosift.graham2014.workflow.fingerprint import fingerprint
from qsosift.graham2014.workflow.import_path import put_first_for_jobs
from qsosift.graham2014.workflow.job_server import start_job_server
from qsosift.graham2014.workflow.places import GATHERED, PRODUCTS, data_label
from qsosift.graham2014.workflow.preflight import check_dataset, source_files
from qsosift.graham2014.workflow.rate_limit import lift_default_rate_limit

put_first_for_jobs(SCRIPTS)

try:
    CONFIG = check_config(config)
    if workflow.is_main_process:
        check_dataset(CONFIG)
except InputError as error:
    sys.exit(f"error: {error}")

SURVEYS = CONFIG.surveys
FIRST_SURVEY = next(iter(SURVEYS))
READERS = {"files": "read_files", "simulated": "simulate_survey", "archive": "retrieve_survey"}
COMPARED = ["samples", "selection", "ensembles", "rankings", "laws", "butler_bloom", "timescales"]
PLANNED_SETTINGS = {key for item in ITEMS.values() for key in item.settings} - {"plots"}


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def surveys_from(source):
    return any_of(name for name, survey in SURVEYS.items() if survey.source == source)


wildcard_constraints:
    survey=any_of(SURVEYS),
    chunk=r"\d+",


def result(path):
    return str(Path(CONFIG.results, CONFIG.dataset, path))


def work(path):
    return result(Path("work", "{survey}", path))


def logs(name):
    """A job's messages, and its time and memory.

    The job measures itself: under `benchmark:`, Snakemake would poll it twice a second.
    """
    return {"messages": result(f"logs/{name}.log"), "usage": result(f"benchmarks/{name}.tsv")}


def former_logs(name):
    """The same files of a released rule whose work this one has taken over."""
    return {f"former_{kind}": path for kind, path in logs(name).items()}


def product(name):
    return result(PRODUCTS[name])


def of_all_surveys(*names):
    return [product(name).format(survey=survey) for name in names for survey in SURVEYS]


def chunks(stage, of="curves"):
    """A stage's files for all chunks `of` curves or bands, known once the survey has been read."""

    def files(wildcards):
        reader = getattr(checkpoints, READERS[SURVEYS[wildcards.survey].source])
        folder = Path(reader.get(survey=wildcards.survey).output[of])
        names = sorted(path.name for path in folder.glob("[0-9]*.parquet"))
        return [str(folder.parent / stage.format(**wildcards) / name) for name in names]

    return files


def catalog(wildcards):
    name = "catalog_with_wise" if SURVEYS[wildcards.survey].wise else "catalog"
    return work(f"{name}.parquet").format(survey=wildcards.survey)


def chosen_band(wildcards):
    survey = SURVEYS[wildcards.survey]
    if survey.source == "archive":
        return band_of(wildcards.survey, survey)
    return survey.read.band if survey.source == "files" else None


def settings(*keys):
    """The top-level settings that a rule may use. A change to one reruns the rule."""
    return CONFIG.model_dump(mode="json", include=set(keys))


def chosen_dataset():
    return {CONFIG.dataset: settings("datasets")["datasets"][CONFIG.dataset]}


def survey_settings(*keys):
    return lambda wildcards: SURVEYS[wildcards.survey].model_dump(mode="json", include=set(keys))


def source_settings(wildcards):
    """What decides a survey's light curves and catalogue."""
    later = {*CommonSurveySettings.model_fields, "simulated_spectra"}
    return SURVEYS[wildcards.survey].model_dump(mode="json", exclude=later)


def code(script, *modules):
    """Snakemake does not watch what a script imports. With this parameter, it does."""
    return fingerprint(SCRIPTS / f"{script}.py", *modules)


def is_simulated(survey):
    return SURVEYS[survey].source == "simulated"


def survey_list():
    """Models trained on a simulated first survey make the other surveys' results simulated too."""
    return [
        {
            "name": name,
            "archive": getattr(survey, "archive", None) or name,
            "simulated": is_simulated(name) or is_simulated(FIRST_SURVEY),
        }
        for name, survey in SURVEYS.items()
    ]


def produced_items():
    """The figures and tables that this dataset has the inputs for."""
    plan = checkpoints.plan_report.get().output.plan
    return [ITEMS[key] for key in Path(plan).read_text().split()]


def produced_files(wildcards):
    return [result(path) for item in produced_items() for path in item.paths]


def origin_files():
    wise = [name for name, survey in SURVEYS.items() if survey.wise]
    return [
        *expand(work("origins.json"), survey=SURVEYS),
        *expand(work("spectra_origins.json"), survey=SURVEYS),
        *expand(work("wise_origins.json"), survey=wise),
    ]
