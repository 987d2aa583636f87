TABLES = Stage("tables/{name}.csv")


rule write_table:
    """Gather artifacts into one table."""
    input:
        TABLES.input,
    output:
        TABLES.shown("Tables"),
    log:
        TABLES.log,
    localrule: True
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        order=TABLES.order,
        caption=TABLES.caption,
    shell:
        RUN
