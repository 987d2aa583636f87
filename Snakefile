# Stormline: from a wave hindcast to the long-term extreme response.
#
#     snakemake --cores 8 [--configfile STUDY]


include: "workflow/rules/common.smk"
include: "workflow/rules/ingestion.smk"
include: "workflow/rules/storms.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/contours.smk"
include: "workflow/rules/responses.smk"
include: "workflow/rules/structures.smk"
include: "workflow/rules/solver.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/resampling.smk"
include: "workflow/rules/lifetimes.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        [f"{RESULTS}/{output}" for output in PLAN.jobs],
