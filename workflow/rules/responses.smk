RESPONSES = Stage("responses/{name}.nc")


rule build_response:
    """Do the part of a response's work that no sea state changes."""
    input:
        RESPONSES.input,
    output:
        RESPONSES.output,
    log:
        RESPONSES.log,
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        order=RESPONSES.order,
    shell:
        RUN
