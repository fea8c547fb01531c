# The samples, and each method's verdict on each object.


rule define_samples:
    """Join catalogue and features, deal the folds, and match the samples."""
    input:
        catalog=catalog,
        features=product("features"),
    output:
        product("samples"),
    log:
        **logs("define_samples/{survey}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        survey=survey_settings("match_samples", "variable_only"),
        spectral_index=CONFIG.timescales.spectral_index,
        settings=settings("samples", "folds", "seed"),
        code=code("define_samples"),
    script:
        "../scripts/define_samples.py"


rule select_quasars:
    """Apply the regions, the SVM, the wavelet laws and the colour cuts."""
    input:
        samples=product("samples"),
        first_survey=product("samples").format(survey=FIRST_SURVEY),
        wavelets=product("wavelets"),
        butler_bloom=work("butler_bloom.parquet"),
    output:
        verdicts=product("selection"),
        laws=product("laws"),
    log:
        **logs("select_quasars/{survey}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=settings("regions", "svm", "wavelet_laws", "binning", "colours", "seed"),
        code=code("select_quasars"),
    script:
        "../scripts/select_quasars.py"


rule run_ensembles:
    """Cross-validate the four ensembles, and classify the unlabelled objects."""
    input:
        samples=product("samples"),
        first_survey=product("samples").format(survey=FIRST_SURVEY),
    output:
        probabilities=product("ensembles"),
        rankings=product("rankings"),
    log:
        **logs("run_ensembles/{survey}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=settings("ensembles", "seed"),
        code=code("run_ensembles"),
    script:
        "../scripts/run_ensembles.py"


rule combine_methods:
    """Cross-validate extra trees on every combination of methods."""
    input:
        product("samples"),
    output:
        product("combinations"),
    log:
        **logs("combine_methods/{survey}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=settings("ensembles", "seed"),
        code=code("combine_methods"),
    script:
        "../scripts/combine_methods.py"
