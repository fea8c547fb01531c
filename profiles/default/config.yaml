# Snakemake applies these options to every run of this workflow.
rerun-incomplete: true
scheduler: greedy  # the jobs are alike, so solving for the best order only costs time
resources:
  archive_connections: 1
