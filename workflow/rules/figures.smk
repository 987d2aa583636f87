FIGURES = Stage("figures/{name}.png")


rule draw_figure:
    """Draw one figure."""
    input:
        FIGURES.input,
    output:
        FIGURES.shown("Figures"),
    log:
        FIGURES.log,
    localrule: True
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        order=FIGURES.order,
        caption=FIGURES.caption,
    shell:
        RUN
