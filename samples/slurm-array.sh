#!/usr/bin/env bash
# Runs a dirtypaper command (bench, sim, or embed or extract on many files) as a Slurm job array,
# and then merges the shards in a job that waits for them all.
#
#   slurm-array.sh 16 work bench --html report.html photos/
#
# The current folder must be shared with the nodes. sbatch takes its options from the environment:
# SBATCH_PARTITION, SBATCH_TIMELIMIT and so on. The result's text is in WORK_DIR/result.txt.
# Each job asks for as many cores as --threads among the arguments says, or else
# SBATCH_CPUS_PER_TASK, or else for one.
# After a failure or a time limit, run the same line again: finished work is not repeated.
set -euo pipefail

dirtypaper=${DIRTYPAPER:-dirtypaper}

case ${1:-} in
--shard) # an element of the array
    n_shards=$2 work=$3
    shard=$SLURM_ARRAY_TASK_ID
    "$dirtypaper" "$4" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$n_shards" \
        --journal "$work/shard-$shard.journal" "${@:5}"
    ;;
--merge) # the last job
    work=$2
    "$dirtypaper" merge --force "$work/all.journal" "$work"/shard-*.journal
    "$dirtypaper" "$3" --threads "${SLURM_CPUS_PER_TASK:-1}" --journal "$work/all.journal" \
        "${@:4}" >"$work/result.txt"
    ;;
*)
    if (($# < 3)); then
        echo "Usage: slurm-array.sh N_SHARDS WORK_DIR COMMAND [ARGUMENT...]" >&2
        exit 2
    fi
    n_shards=$1 work=$2 n_threads=${SBATCH_CPUS_PER_TASK:-1} reports=() arguments=()
    shift 2
    # The reports are of the whole run, so only the last job is asked for them.
    while (($#)); do
        case $1 in
        --) break ;;
        --threads=*) n_threads=${1#*=} ;;
        --threads) n_threads=${2:-} && shift ;;
        --csv=* | --jsonl=* | --markdown=* | --html=* | --svg=* | --chart=*) reports+=("$1") ;;
        --csv | --jsonl | --markdown | --html | --svg | --chart) reports+=("${@:1:2}") && shift ;;
        -m | --message) arguments+=("${@:1:2}") && shift ;;
        *) arguments+=("$1") ;;
        esac
        (($# == 0)) || shift
    done
    set -- "${arguments[@]}" "$@"
    if [[ ! $n_threads =~ ^[1-9][0-9]*$ ]]; then
        echo "slurm-array.sh: --threads takes a number, not \"$n_threads\"" >&2
        exit 2
    fi
    mkdir -p "$work"
    array=$(sbatch --parsable --job-name dirtypaper --cpus-per-task "$n_threads" \
        --array "1-$n_shards" --output "$work/shard-%a.log" "$0" --shard "$n_shards" "$work" "$@")
    sbatch --job-name dirtypaper-merge --cpus-per-task "$n_threads" \
        --dependency "afterany:${array%%;*}" --output "$work/merge.log" \
        "$0" --merge "$work" "$1" "${reports[@]}" "${@:2}"
    ;;
esac
