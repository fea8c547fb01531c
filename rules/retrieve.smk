# From a survey's source to its catalogue and its chunks of raw light curves.


# A cluster's nodes often have no network, and an archive should see one client.
localrules:
    retrieve_survey,
    match_wise,


checkpoint read_files:
    """Read a user's light curves and catalogue."""
    input:
        lambda wildcards: source_files(wildcards.survey, CONFIG),
    output:
        curves=directory(work("curves")),
        bands=directory(work("bands")),
        catalog=work("catalog.parquet"),
        origins=work("origins.json"),
    log:
        **logs("read_files/{survey}"),
    wildcard_constraints:
        survey=surveys_from("files"),
    conda:
        "../envs/retrieve.yaml"
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        survey=source_settings,
        settings=settings("chunk_size"),
        code=code("read_files"),
    script:
        "../scripts/read_files.py"


checkpoint simulate_survey:
    """Simulate a survey's objects, sampling and errors."""
    output:
        curves=directory(work("curves")),
        bands=directory(work("bands")),
        catalog=work("catalog.parquet"),
        origins=work("origins.json"),
    log:
        **logs("simulate_survey/{survey}"),
    wildcard_constraints:
        survey=surveys_from("simulated"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        survey=source_settings,
        settings=settings("chunk_size", "seed"),
        code=code("simulate_survey"),
    script:
        "../scripts/simulate_survey.py"


checkpoint retrieve_survey:
    """Build a survey's samples from its archives. Finished queries are cached."""
    input:
        lambda wildcards: source_files(wildcards.survey, CONFIG),
    output:
        curves=directory(work("curves")),
        bands=directory(work("bands")),
        catalog=work("catalog.parquet"),
        origins=work("origins.json"),
    log:
        **logs("retrieve_survey/{survey}"),
    wildcard_constraints:
        survey=surveys_from("archive"),
    conda:
        "../envs/retrieve.yaml"
    resources:
        mem_mb=2000,
        runtime=2880,
        archive_connections=1,
    params:
        survey=source_settings,
        settings=settings("chunk_size", "seed", "archives"),
        code=code("retrieve_survey"),
    script:
        "../scripts/retrieve_survey.py"


rule match_wise:
    """Add the nearest WISE source's magnitudes to a catalogue."""
    input:
        catalog=work("catalog.parquet"),
        supplied=CONFIG.archives.wise.file or [],
    output:
        catalog=work("catalog_with_wise.parquet"),
        origins=work("wise_origins.json"),
    log:
        **logs("match_wise/{survey}"),
    conda:
        "../envs/retrieve.yaml"
    resources:
        mem_mb=2000,
        runtime=240,
        archive_connections=1,
    params:
        settings=settings("archives"),
        code=code("match_wise"),
    script:
        "../scripts/match_wise.py"


rule collect_spectra:
    """Gather the spectra that Figure 17 plots."""
    input:
        catalog=work("catalog.parquet"),
        files=lambda wildcards: [entry.path for entry in SURVEYS[wildcards.survey].spectra],
    output:
        spectra=product("spectra"),
        origins=work("spectra_origins.json"),
    log:
        **logs("collect_spectra/{survey}"),
    conda:
        "../envs/retrieve.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        survey=survey_settings("spectra", "simulated_spectra"),
        settings=settings("seed"),
        code=code("collect_spectra"),
    script:
        "../scripts/collect_spectra.py"
