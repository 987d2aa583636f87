FIGURES = Stage("figures/{name}.png")


rule draw_figure:
    """Draw one figure."""
    input:
        FIGURES.input,
    output:
        FIGURES.output,
    log:
        FIGURES.log,
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        order=FIGURES.order,
    shell:
        RUN
