# Stormline: from a wave hindcast to the long-term extreme response.
#
#     snakemake --cores 8 [--configfile STUDY]


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


for rules_file in sorted(Path(workflow.basedir, "workflow", "rules").glob("*.smk")):
    if rules_file.name != "common.smk":

        include: rules_file


rule all:
    default_target: True
    input:
        [f"{RESULTS}/{output}" for output in PLAN.jobs],
