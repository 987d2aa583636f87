LIFETIMES = Stage("lifetimes/{name}.nc")


rule assess_lifetime:
    """Find the heights that go with encounter probabilities, for one entry of `lifetimes:`."""
    input:
        LIFETIMES.input,
    output:
        LIFETIMES.output,
    log:
        LIFETIMES.log,
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        order=LIFETIMES.order,
    shell:
        RUN
