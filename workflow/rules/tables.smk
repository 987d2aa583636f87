TABLES = Stage("tables/{name}.csv")


rule write_table:
    """Gather artifacts into one table."""
    input:
        TABLES.input,
    output:
        TABLES.output,
    log:
        TABLES.log,
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        order=TABLES.order,
    shell:
        RUN
