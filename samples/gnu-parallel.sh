#!/usr/bin/env bash
# Runs a dirtypaper command (bench, sim, or embed or extract on many files) in shards under GNU
# parallel, merges them, and reports as the unsharded command would.
#
#   gnu-parallel.sh 16 work bench --html report.html photos/
#
# For machines that share the current folder, pass parallel's options in the environment:
# PARALLEL='--sshloginfile nodes.txt --workdir .'
# After an interruption, run the same line again: finished work is not repeated.
set -euo pipefail

if (($# < 3)); then
    echo "Usage: gnu-parallel.sh N_SHARDS WORK_DIR COMMAND [ARGUMENT...]" >&2
    exit 2
fi
n_shards=$1 work=$2 command=$3
shift 3
dirtypaper=${DIRTYPAPER:-dirtypaper}
mkdir -p "$work"

# Whole command lines go in on standard input, so that parallel finds no {} or ::: in a file name.
# What a shard leaves undone, the last command does or reports.
for ((shard = 1; shard <= n_shards; shard++)); do
    printf '%q ' "$dirtypaper" "$command" --threads 1 --shard "$shard/$n_shards" \
        --journal "$work/shard-$shard.journal" "$@"
    printf '&>%q\n' "$work/shard-$shard.log"
done | PARALLEL_SHELL=bash parallel || echo "Not every shard ended with 0; see $work/*.log" >&2

"$dirtypaper" merge --force "$work/all.journal" "$work"/shard-*.journal
"$dirtypaper" "$command" --journal "$work/all.journal" "$@"
