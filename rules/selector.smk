# Our classifier, trained on each survey and scored out of fold.


rule measure_examples:
    """The classifier's features of a chunk's objects, their augmented copies and their mocks."""
    input:
        curves=work("curves/{chunk}.parquet"),
        bands=work("bands/{chunk}.parquet"),
        samples=product("samples"),
    output:
        # The folders keep their released names.
        training=work("lessons/{chunk}.parquet"),
        held_out=work("examples/{chunk}.parquet"),
    log:
        **logs("measure_examples/{survey}/{chunk}"),
        **former_logs("measure_lessons/{survey}/{chunk}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=settings("selector", "mocks", "seed"),
        code=code("measure_examples"),
    script:
        "../scripts/measure_examples.py"


rule run_selector:
    """Cross-validate the classifier, and score all objects and the swap mocks out of fold."""
    input:
        training=chunks("lessons"),
        held_out=chunks("examples"),
        samples=product("samples"),
    output:
        all_bands=product("sky"),
        main_band=product("selector"),
        swaps=product("swaps"),
    log:
        **logs("run_selector/{survey}"),
        **former_logs("rank_unlabelled/{survey}"),
    conda:
        "../envs/classify.yaml"
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        data=lambda wildcards: data_label(is_simulated(wildcards.survey)),
        settings=settings("selector", "seed"),
        code=code("run_selector"),
    script:
        "../scripts/run_selector.py"
