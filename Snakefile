# Graham et al. 2014, from light curves to every figure and table.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.11.3")


configfile: Path(workflow.basedir, "config.yaml")


report: "rules/captions/workflow.rst"


include: "rules/common.smk"
include: "rules/retrieve.smk"
include: "rules/clean.smk"
include: "rules/fit.smk"
include: "rules/wavelet.smk"
include: "rules/mock.smk"
include: "rules/classify.smk"
include: "rules/branch.smk"
include: "rules/noise.smk"
include: "rules/population.smk"
include: "rules/selector.smk"
include: "rules/report.smk"


onstart:
    lift_default_rate_limit(workflow.scheduler)
    if not workflow.output_settings.verbose:
        shorten_console(logger)
    if not workflow.deployment_settings.deployment_method:
        use_job_server = start_job_server()
        shell.prefix("set -euo pipefail; {use_job_server}")


onsuccess:
    page = Path(result("index.html"))
    logger.info(
        f"The results are in {page.parent}/" + (f"; open {page}" if page.is_file() else "")
    )


rule all:
    default_target: True
    input:
        result("index.html"),
        result("provenance.json"),
