MODELS = Stage("{place}/models/{name}.nc")


rule fit_model:
    """Fit one joint model to one dataset."""
    input:
        MODELS.input,
    output:
        MODELS.output,
    log:
        MODELS.log,
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        order=MODELS.order,
    shell:
        RUN
