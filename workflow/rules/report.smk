PAGE = Stage("report.html")


rule write_report:
    """Gather the tables, the figures and their lineage into one page."""
    input:
        PAGE.input,
    output:
        PAGE.shown("Report"),
    log:
        PAGE.log,
    localrule: True
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        order=PAGE.order,
        caption=PAGE.caption,
    shell:
        RUN
