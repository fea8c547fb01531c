# snakemake --profile profiles/slurm
# Add your site's slurm_account and slurm_partition under default-resources.
executor: slurm
jobs: 500
cores: 2  # of one submitted group of jobs
local-cores: 1
latency-wait: 60
retries: 1
default-resources:
  mem_mb: 2000
  runtime: 60  # minutes
resources:
  archive_connections: 1
set-resource-scopes:
  archive_connections: global

# One submission takes a chunk through all of its stages. The many short steps share a few.
groups:
  clean_curves: chunk
  fit_models: chunk
  measure_wavelets: chunk
  tabulate_features: chunk
group-components:
  report: 50
