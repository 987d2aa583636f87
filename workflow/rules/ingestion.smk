SERIES = Stage("{place}/series.nc")


rule ingest_dataset:
    """Read, check and store one dataset."""
    input:
        SERIES.input,
    output:
        SERIES.output,
    log:
        SERIES.log,
    resources:
        mem_mb=4000,
        runtime=20,
    params:
        order=SERIES.order,
    shell:
        RUN
