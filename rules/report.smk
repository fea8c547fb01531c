# Figures, tables, the comparison with the paper, and the audit trail.

PUBLISHED = resolve("qsosift:paper_values.yaml")
CLAIMED = ["samples", "selection", "ensembles", "rankings", "timescales", "branch", "population"]


for item in FIGURES:

    rule:
        name:
            item.rule
        input:
            of_all_surveys(*item.products),
            [result(path) for path in item.files],
        output:
            png=report(
                result(item.paths[0]),
                caption="captions/item.rst",
                category="Figures",
                labels={"figure": item.title},
            ),
            pdf=result(item.paths[1]),
        log:
            **logs(f"{item.rule}"),
        group:
            "report"
        conda:
            "../envs/report.yaml"
        resources:
            mem_mb=2000,
            runtime=15,
        params:
            item=item.key,
            maker=item.maker,
            caption=item.full_caption(survey_list()),
            surveys=survey_list(),
            products=item.products,
            settings=settings("results", "dataset", *item.settings),
            code=code("plot_figure", item.module),
        script:
            "../scripts/plot_figure.py"


for item in TABLES:

    rule:
        name:
            item.rule
        input:
            of_all_surveys(*item.products),
        output:
            csv=report(
                result(item.paths[0]),
                caption="captions/item.rst",
                category="Tables",
                labels={"table": item.title},
            ),
            tex=result(item.paths[1]),
        log:
            **logs(f"{item.rule}"),
        group:
            "report"
        conda:
            "../envs/report.yaml"
        resources:
            mem_mb=2000,
            runtime=15,
        params:
            item=item.key,
            maker=item.maker,
            caption=item.full_caption(survey_list()),
            surveys=survey_list(),
            products=item.products,
            settings=settings("results", "dataset", *item.settings),
            code=code("write_table", item.module),
        script:
            "../scripts/write_table.py"


rule summarise_timescales:
    """Each survey's turning points and their tests, in one file."""
    input:
        of_all_surveys("timescales", "branch", "noise"),
    output:
        result("timescale.json"),
    log:
        **logs("summarise_timescales"),
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        surveys=survey_list(),
        products=["timescales", "branch", "noise"],
        settings=settings("results", "dataset"),
        code=code("summarise_timescales"),
    script:
        "../scripts/summarise_timescales.py"


rule compare_with_paper:
    """Set each of the paper's numbers beside ours."""
    input:
        of_all_surveys(*COMPARED),
        paper=PUBLISHED,
    output:
        result("comparison.csv"),
    log:
        **logs("compare_with_paper"),
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        surveys=survey_list(),
        products=COMPARED,
        settings=settings("results", "dataset"),
        code=code("compare_with_paper"),
    script:
        "../scripts/compare_with_paper.py"


rule judge_claims:
    """Test each of the paper's conclusions, on the data and on mocks without the effect."""
    input:
        of_all_surveys(*CLAIMED),
        paper=PUBLISHED,
    output:
        result("claims.csv"),
    log:
        **logs("judge_claims"),
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        surveys=survey_list(),
        products=CLAIMED,
        settings=settings("results", "dataset", "timescales", "colours", "mocks", "noise", "seed"),
        code=code("judge_claims"),
    script:
        "../scripts/judge_claims.py"


checkpoint plan_report:
    """Find the figures and tables that this dataset lacks the inputs for."""
    input:
        of_all_surveys(*PRODUCTS),
        result("comparison.csv"),
    output:
        plan=result("work/produced.txt"),
        missing=result("not_produced.csv"),
    log:
        **logs("plan_report"),
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        surveys=survey_list(),
        products=list(PRODUCTS),
        settings=settings("results", "dataset", *PLANNED_SETTINGS),
        code=code("plan_report", *{item.module for item in ITEMS.values()}),
    script:
        "../scripts/plan_report.py"


rule publish_results:
    """The provenance record, and the page that shows everything."""
    input:
        shown=produced_files,
        products=of_all_surveys(*PRODUCTS),
        summaries=[
            result(name)
            for name in ("claims.csv", "comparison.csv", "timescale.json", "not_produced.csv")
        ],
        origins=origin_files(),
        plan=result("work/produced.txt"),
        template=resolve("qsosift:index.html.j2"),
    output:
        page=result("index.html"),
        provenance=result("provenance.json"),
    log:
        **logs("publish_results"),
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        surveys=survey_list(),
        settings={**settings(*type(CONFIG).model_fields), "datasets": chosen_dataset()},
        snakemake_version=snakemake.__version__,
        code=code("publish_results"),
    script:
        "../scripts/publish_results.py"
