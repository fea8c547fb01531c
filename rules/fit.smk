# Structure-function and CAR(1) fits, their posteriors, and the feature table.


rule fit_models:
    """Maximum-likelihood fits, and posteriors by quadrature."""
    input:
        work("cleaned/{chunk}.parquet"),
    output:
        work("fits/{chunk}.parquet"),
    log:
        **logs("fit_models/{survey}/{chunk}"),
    conda:
        "../envs/fit.yaml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        settings=settings("fit"),
        code=code("fit_models"),
    script:
        "../scripts/fit_models.py"


rule choose_chains:
    """Pick the objects that emcee samples."""
    input:
        chunks("summary"),
    output:
        work("chain_ids.json"),
    log:
        **logs("choose_chains/{survey}"),
    conda:
        "../envs/clean.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        objects=CONFIG.mcmc.objects,
        settings=settings("seed"),
        code=code("choose_chains"),
    script:
        "../scripts/choose_chains.py"


rule sample_posteriors:
    """Posteriors by emcee, for the chosen objects."""
    input:
        cleaned=work("cleaned/{chunk}.parquet"),
        ids=work("chain_ids.json"),
    output:
        work("posteriors/{chunk}.parquet"),
    log:
        **logs("sample_posteriors/{survey}/{chunk}"),
    conda:
        "../envs/fit.yaml"
    resources:
        mem_mb=1500,
        runtime=240 if CONFIG.mcmc.objects == "all" else 60,
    params:
        settings=settings("fit", "mcmc", "seed"),
        code=code("sample_posteriors"),
    script:
        "../scripts/sample_posteriors.py"


rule tabulate_features:
    """Apply Butler & Bloom's test and the wavelet laws, and join a chunk's results."""
    input:
        curves=work("curves/{chunk}.parquet"),
        cleaned=work("cleaned/{chunk}.parquet"),
        summary=work("summary/{chunk}.parquet"),
        fits=work("fits/{chunk}.parquet"),
        wavelets=work("wavelets/{chunk}.parquet"),
        catalog=work("catalog.parquet"),
    output:
        work("features/{chunk}.parquet"),
    log:
        **logs("tabulate_features/{survey}/{chunk}"),
    conda:
        "../envs/fit.yaml"
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        settings=settings("butler_bloom", "wavelet_laws", "cleaning", "fit"),
        code=code("tabulate_features"),
    script:
        "../scripts/tabulate_features.py"


rule gather_chunks:
    """Join a stage's chunks into one table for the survey."""
    input:
        chunks("{stage}"),
    output:
        result("{stage}/{survey}.parquet"),
    log:
        **logs("gather_chunks/{survey}/{stage}"),
    wildcard_constraints:
        stage=any_of(GATHERED),
    conda:
        "../envs/clean.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        data=lambda wildcards: data_label(is_simulated(wildcards.survey)),
        code=code("gather_chunks"),
    script:
        "../scripts/gather_chunks.py"


rule refit_butler_bloom:
    """Fit Butler & Bloom's coefficients to the survey's quasars, and apply them out of fold."""
    input:
        cleaned=chunks("cleaned"),
        samples=product("samples"),
    output:
        coefficients=product("butler_bloom"),
        classes=work("butler_bloom.parquet"),
    log:
        **logs("refit_butler_bloom/{survey}"),
    conda:
        "../envs/fit.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        reference_mag=CONFIG.butler_bloom.reference_mag,
        code=code("refit_butler_bloom"),
    script:
        "../scripts/refit_butler_bloom.py"
