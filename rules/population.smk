# What the variability is: each survey's CAR(1) law and power spectrum.


rule fit_population:
    """The law and the spectrum of the quasars with redshifts, and the spectrum of CAR(1) mocks."""
    input:
        samples=product("samples"),
        bands=work("bands.json"),
        curves=chunks("bands", of="bands"),
    output:
        product("population"),
    log:
        **logs("fit_population/{survey}"),
    conda:
        "../envs/fit.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        data=lambda wildcards: data_label(is_simulated(wildcards.survey)),
        settings=settings("noise", "mocks", "cleaning", "timescales", "seed"),
        code=code("fit_population"),
    script:
        "../scripts/fit_population.py"
