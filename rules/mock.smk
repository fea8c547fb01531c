# CAR(1) mocks of the quasars.


rule measure_mocks:
    """Simulate each quasar on its own times and errors; clean and measure it as the data."""
    input:
        curves=work("curves/{chunk}.parquet"),
        catalog=work("catalog.parquet"),
    output:
        work("mocks/{chunk}.parquet"),
    log:
        **logs("measure_mocks/{survey}/{chunk}"),
    conda:
        "../envs/wavelet.yaml"
    resources:
        mem_mb=1500,
        runtime=20,
    params:
        settings=settings("mocks", "cleaning", "seed"),
        code=code("measure_mocks"),
    script:
        "../scripts/measure_mocks.py"
