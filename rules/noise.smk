# A secondary diagnostic of the timescale, with fitted errors. The verdict is branch.smk's.

ARCHIVE_OF = {survey["name"]: survey["archive"] for survey in survey_list()}


rule measure_noise:
    """Each quasar's short-scale excess, trials of the test, and mocks at several noise levels."""
    input:
        curves=work("curves/{chunk}.parquet"),
        samples=product("samples"),
    output:
        excesses=work("noise_excesses/{chunk}.parquet"),
        wavelets=work("noise_wavelets/{chunk}.parquet"),
    log:
        **logs("measure_noise/{survey}/{chunk}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        is_crts=lambda wildcards: ARCHIVE_OF[wildcards.survey].lower() == "crts",
        settings=settings("noise", "mocks", "cleaning", "seed"),
        code=code("measure_noise"),
    script:
        "../scripts/measure_noise.py"


rule judge_timescale:
    """The secondary diagnostic; judge_branch gives the verdict.

    The population's excess, and its turning points beside the mocks'.
    """
    input:
        samples=product("samples"),
        excesses=chunks("noise_excesses"),
        wavelets=chunks("noise_wavelets"),
    output:
        product("noise"),
    log:
        **logs("judge_timescale/{survey}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        settings=settings("noise", "binning", "timescales", "seed"),
        code=code("judge_timescale"),
    script:
        "../scripts/judge_timescale.py"
