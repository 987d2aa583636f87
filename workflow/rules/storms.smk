STORMS = Stage("{place}/storms.nc")


rule find_storms:
    """Pick the storms of one dataset."""
    input:
        STORMS.input,
    output:
        STORMS.output,
    log:
        STORMS.log,
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        order=STORMS.order,
    shell:
        RUN
