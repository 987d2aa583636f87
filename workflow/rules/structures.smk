STRUCTURES = Stage("structures/{name}/{part}.nc")


rule survey_structure:
    """Compute a floating structure's wet modes, response spectrum or load matrix."""
    input:
        STRUCTURES.input,
    output:
        STRUCTURES.output,
    log:
        STRUCTURES.log,
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        order=STRUCTURES.order,
    shell:
        RUN


rule compute_pontoon:
    """Solve the bundled bridge's pontoon again with Capytaine. No study asks for this."""
    output:
        "results/pontoon/pontoon.nc",
    log:
        "results/pontoon/pontoon.log",
    resources:
        mem_mb=3000,
        runtime=30,
    shell:
        "{PYTHON:q} {WORKFLOW:q}/scripts/{rule}.py {output:q} > {log:q} 2>&1 || (cat {log:q} >&2; exit 1)"
