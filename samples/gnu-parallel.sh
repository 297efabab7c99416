#!/usr/bin/env bash
# Runs a dirtypaper command (bench, sim, or embed or extract on many files) in shards under GNU
# parallel, merges them, and reports as the unsharded command would.
#
#   gnu-parallel.sh 16 work bench --html report.html photos/
#
# For machines that share the current folder, pass parallel's options in the environment:
# PARALLEL='--sshloginfile nodes.txt --workdir .'
# Each shard gets one core, or as many as --threads among the arguments says.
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

# The reports are of the whole run, so only the last command is asked for them.
threads=() reports=() arguments=()
while (($#)); do
    case $1 in
    --) break ;;
    --threads=*) threads=(--threads "${1#*=}") ;;
    --threads) threads=(--threads "${2:-}") && shift ;;
    --csv=* | --jsonl=* | --markdown=* | --html=* | --svg=* | --chart=*) reports+=("$1") ;;
    --csv | --jsonl | --markdown | --html | --svg | --chart) reports+=("${@:1:2}") && shift ;;
    -m | --message) arguments+=("${@:1:2}") && shift ;;
    *) arguments+=("$1") ;;
    esac
    (($# == 0)) || shift
done
set -- "${arguments[@]}" "$@"
n_threads=${threads[1]-1}
if [[ ! $n_threads =~ ^[1-9][0-9]*$ ]]; then
    echo "gnu-parallel.sh: --threads takes a number, not \"$n_threads\"" >&2
    exit 2
fi
jobs=()
((n_threads == 1)) || jobs=(--jobs "$(((99 + n_threads) / n_threads))%")

# The arguments go into a script, as parallel allows only short command lines, and would look for {}
# and ::: in them. What a shard leaves undone, the last command does or reports.
install -m 600 /dev/null "$work/shard.sh" # it may hold the message
{
    printf '%q ' exec "$dirtypaper" "$command" --threads "$n_threads"
    # shellcheck disable=SC2016 # that script expands it
    printf -- '--shard "$1"/%q --journal %q"$1".journal ' "$n_shards" "$work/shard-"
    (($# == 0)) || printf '%q ' "$@"
} >"$work/shard.sh"
for ((shard = 1; shard <= n_shards; shard++)); do
    printf 'bash %q %d &>%q\n' "$work/shard.sh" "$shard" "$work/shard-$shard.log"
done | PARALLEL_SHELL=bash parallel "${jobs[@]}" ||
    echo "Not every shard ended with 0; see $work/*.log" >&2

"$dirtypaper" merge --force "$work/all.journal" "$work"/shard-*.journal
"$dirtypaper" "$command" "${threads[@]}" --journal "$work/all.journal" "${reports[@]}" "$@"
