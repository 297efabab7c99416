#!/usr/bin/env bash
# How the scripts in samples pass arguments on. schedulers.sh runs them on real schedulers.
source "$(dirname "$0")/tap.sh"

test_gnu_parallel_takes_many_long_names_and_threads() {
    needs parallel
    picture in.png
    embed -m hello in.png marked.png
    # The names are missing files, which are quick to report. Together they pass 128 KB.
    local names
    mapfile -t names < <(seq -f "$(printf 'long name {} %.0s' {1..8})%g.png" 1400)
    HOME=$PWD exits 2 bash "$source_dir/samples/gnu-parallel.sh" 2 'work here' \
        extract --threads 2 marked.png "${names[@]}"
    prints $'marked.png: hello\n'
    has 'work here/shard-1.log' '1 with a mark, 0 without, 700 failed'
    has 'work here/shard-2.log' '0 with a mark, 0 without, 700 failed'
}

# A stand-in for sbatch, which notes the cores that are asked for and runs the job at once.
sbatch() {
    local cores=1 array=1-1 task
    while [[ $1 == --* ]]; do
        case $1 in
        --parsable) shift && continue ;;
        --cpus-per-task) cores=$2 ;;
        --array) array=$2 ;;
        esac
        shift 2
    done
    echo "$cores" >>cores
    for task in $(seq "${array#*-}"); do
        SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=$cores bash "$@" >&2
    done
    echo 1
}

test_slurm_jobs_ask_for_their_cores() {
    export -f sbatch
    photos
    local script=$source_dir/samples/slurm-array.sh
    exits 0 bash "$script" 2 work embed -m --threads --threads=3 --survive lossless --json photos marked
    holds 'map(.bytes) == [9, 9, 9]' work/result.txt
    SBATCH_CPUS_PER_TASK=2 exits 0 bash "$script" 2 again extract marked/a.png marked/b.jpg
    has again/result.txt 'marked/b.jpg: --threads'
    equal "$(paste -sd ' ' cores)" '3 3 2 2'
}

# reports_are_whole SCRIPT
reports_are_whole() {
    photos
    HOME=$PWD exits 0 bash "$source_dir/samples/$1" 2 work bench --html page.html --jsonl=rows \
        --bytes 8 --survive jpeg --psnr 42 --attacks jpeg:90,jpeg:75 --svg chart.svg --chart jpeg photos
    has page.html '3 pictures'
    has chart.svg 'jpeg:75: 3 of 3'
    holds 'map(.file) | unique | length == 3' rows
    equal "$(cat work/shard-*.journal | wc -l)" 5
}

test_gnu_parallel_reports_on_all_shards() {
    needs parallel
    reports_are_whole gnu-parallel.sh
}

test_slurm_reports_on_all_shards() {
    export -f sbatch
    reports_are_whole slurm-array.sh
}

run_tests "$@"
