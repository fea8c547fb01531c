# The Slepian wavelet variance of each object, and the timescales of the population.


rule measure_wavelets:
    """The wavelet variance at each octave."""
    input:
        work("cleaned/{chunk}.parquet"),
    output:
        work("wavelets/{chunk}.parquet"),
    log:
        **logs("measure_wavelets/{survey}/{chunk}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=1500,
        runtime=20,
    params:
        code=code("measure_wavelets"),
    script:
        "../scripts/measure_wavelets.py"


rule measure_timescales:
    """Turning points of the quasars' median curves."""
    input:
        samples=product("samples"),
        wavelets=product("wavelets"),
        mocks=product("mocks"),
    output:
        product("timescales"),
    log:
        **logs("measure_timescales/{survey}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=settings("binning", "timescales", "seed"),
        code=code("measure_timescales"),
    script:
        "../scripts/measure_timescales.py"
