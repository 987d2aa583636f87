RESAMPLES = Stage("{place}/resamples/{name}.nc")


rule resample_result:
    """Repeat one fit, contour or estimate on a share of the resampled records."""
    input:
        RESAMPLES.input,
    output:
        RESAMPLES.output,
    log:
        RESAMPLES.log,
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        order=RESAMPLES.order,
    shell:
        RUN
