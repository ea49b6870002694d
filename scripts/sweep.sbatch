#!/bin/bash
# Spreads a sweep over a Slurm job array, and merges it once every task has finished:
#   job=$(sbatch --parsable sweep.sbatch experiment.yaml results)
#   sbatch --dependency=afterok:$job --wrap "voltadd merge results"
# The array's indices must be consecutive. After a time-out, submit it again: finished jobs are kept.
#SBATCH --job-name=voltadd
#SBATCH --array=1-8
#SBATCH --cpus-per-task=4
#SBATCH --mem=2G
#SBATCH --time=01:00:00
set -eu

shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
exec "${VOLTADD:-voltadd}" run "$1" --out "$2" --shard "$shard/$SLURM_ARRAY_TASK_COUNT" \
  --threads "${SLURM_CPUS_PER_TASK:-0}"
