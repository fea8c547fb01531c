# The input gate and the paper's outlier clipping.


rule clean_curves:
    """Drop invalid rows, merge repeated times and clip outliers."""
    input:
        work("curves/{chunk}.parquet"),
    output:
        cleaned=work("cleaned/{chunk}.parquet"),
        summary=work("summary/{chunk}.parquet"),
    log:
        **logs("clean_curves/{survey}/{chunk}"),
    conda:
        "../envs/clean.yaml"
    resources:
        mem_mb=1500,
        runtime=20,
    params:
        settings=settings("cleaning"),
        code=code("clean_curves"),
    script:
        "../scripts/clean_curves.py"
