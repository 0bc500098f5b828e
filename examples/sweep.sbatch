#!/usr/bin/env bash
# One sweep, split over a Slurm array. After the folder come a command, which defaults to simulate, and its flags:
#
#   job=$(sbatch --parsable --array=1-8 sweep.sbatch shards simulate --users 3 --size 60 --core 1..58 --trials 1e6)
#   sbatch --dependency=afterok:$job --kill-on-invalid-dep=yes --wrap "hopcheck merge shards/*.json --output sweep.csv"
#
# A task succeeds if it has written its shard. The verdict of a check is the exit code of the merge.
# A task that is cancelled or runs out of time leaves its finished points in shards/running/.
#
# To redo shard 3 of 8: SHARDS=8 sbatch --array=3 sweep.sbatch shards <the same flags>
# HOPCHECK names the binary if it is not on the PATH.
#
#SBATCH --job-name=hopcheck
#SBATCH --output=hopcheck-%A-%a.log
#SBATCH --cpus-per-task=1

set -euo pipefail

folder=${1:?give a folder for the shards, then a command and its flags}
shift
[[ ${1-} == [a-z]* ]] || set -- simulate "$@"
index=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-n}

# A check that differs or is undecided writes its shard, but does not exit with 0. So the file tells whether the task
# has succeeded. It is written in a folder of its own, where it cannot be confused with the shard of an earlier run.
fresh=$folder/running/$index.json
mkdir -p "$folder/running"
rm -f "$fresh"

# Slurm ends a task when this script ends, so the script waits until hopcheck has written its finished points.
trap : TERM
status=0
"${HOPCHECK:-hopcheck}" "$@" \
    --shard "$index/${SHARDS:-$SLURM_ARRAY_TASK_MAX}" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --output "$fresh" || status=$?

[[ -f $fresh ]] || exit "$status"
mv "$fresh" "$folder/$index.json"
