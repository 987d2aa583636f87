ESTIMATES = Stage("{place}/estimates/{name}.nc")


rule estimate_response:
    """Estimate one response in one climate by one method."""
    input:
        ESTIMATES.input,
    output:
        ESTIMATES.output,
    log:
        ESTIMATES.log,
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        order=ESTIMATES.order,
    shell:
        RUN
