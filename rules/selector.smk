# The calibrated selector.


rule measure_examples:
    """The selector's features of a chunk's objects, and of mocks on their times and errors."""
    input:
        curves=work("curves/{chunk}.parquet"),
        samples=product("samples"),
    output:
        work("examples/{chunk}.parquet"),
    log:
        result("logs/measure_examples/{survey}/{chunk}.log"),
    benchmark:
        result("benchmarks/measure_examples/{survey}/{chunk}.tsv")
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        mock_pairs=CONFIG.selector.mock_pairs,
        settings=settings("cleaning", "mocks", "seed"),
        code=code("measure_examples"),
    script:
        "../scripts/measure_examples.py"


rule run_selector:
    """Cross-validate the selector, classify the other objects, and score the swap mocks."""
    input:
        examples=chunks("examples"),
        samples=product("samples"),
    output:
        objects=product("selector"),
        swaps=product("swaps"),
    log:
        result("logs/run_selector/{survey}.log"),
    benchmark:
        result("benchmarks/run_selector/{survey}.tsv")
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        data=lambda wildcards: data_label(is_simulated(wildcards.survey)),
        settings=settings("selector", "seed"),
        code=code("run_selector"),
    script:
        "../scripts/run_selector.py"
