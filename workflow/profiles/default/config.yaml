# Applies to every run. Snakemake finds it through the link `profiles` beside the Snakefile.

# Jobs are many and short: choosing the best next one would take longer than running it.
scheduler: greedy
scheduler-subsample: 32
scheduler-greedy-omit-prioritize-by-temp-and-input: true

# What is current is decided from the records in the results folder.
rerun-triggers: mtime
rerun-incomplete: true
max-checksum-file-size: 0
