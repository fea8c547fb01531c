# The test of the timescale: the falling branch against measured noise.


rule count_bands:
    """Find the band to test, and how well the others are sampled."""
    input:
        catalog=work("catalog.parquet"),
        curves=chunks("curves"),
        bands=chunks("bands", of="bands"),
    output:
        work("bands.json"),
    log:
        **logs("count_bands/{survey}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        band=chosen_band,
        code=code("count_bands"),
    script:
        "../scripts/count_bands.py"


rule measure_branch:
    """Each object's variance within and between nights, and each quasar's wavelet curves."""
    input:
        curves=work("bands/{chunk}.parquet"),
        catalog=work("catalog.parquet"),
        bands=work("bands.json"),
    output:
        objects=work("branch_objects/{chunk}.parquet"),
        scales=work("branch_scales/{chunk}.parquet"),
    log:
        **logs("measure_branch/{survey}/{chunk}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        settings=settings("noise", "mocks", "cleaning", "seed"),
        code=code("measure_branch"),
    script:
        "../scripts/measure_branch.py"


rule judge_branch:
    """The share of the falling branch that noise leaves unexplained, and the verdict."""
    input:
        catalog=work("catalog.parquet"),
        bands=work("bands.json"),
        objects=chunks("branch_objects", of="bands"),
        scales=chunks("branch_scales", of="bands"),
    output:
        product("branch"),
    log:
        **logs("judge_branch/{survey}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        settings=settings("noise", "binning", "timescales", "seed"),
        code=code("judge_branch"),
    script:
        "../scripts/judge_branch.py"
