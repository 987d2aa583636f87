CONTOURS = Stage("{place}/contours/{name}.nc")


rule trace_contour:
    """Trace one contour of one model at every return period."""
    input:
        CONTOURS.input,
    output:
        CONTOURS.output,
    log:
        CONTOURS.log,
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        order=CONTOURS.order,
    shell:
        RUN
