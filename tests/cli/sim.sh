#!/usr/bin/env bash
# The search of dirtypaper sim, and its tagged blocks.
source "$(dirname "$0")/tap.sh"

short=(dirtypaper sim --code picture-one --bits 64)

test_a_search_ends_on_a_fresh_seed() {
    exits 0 "${short[@]}" --find-fer 0.2 --seed 5 --json
    holds 'map(select(.stage == "search")) | .[0].snr_db == 4.8 and all(.seed == 5) and
        .[-1].reached and (.[:-1] | length > 20 and all((.reached | not) and .block_errors == 21))'
    holds '.[-1] | .stage == "confirmation" and .reached and .seed > 5 and .goal_fer == 0.2 and
        .blocks == 100 and .block_errors <= 20 and .fer_low < .fer and .fer < .fer_high and
        .snr_db > 6.5 and .snr_db < 8.5'
    tail -n 1 out >found
    exits 0 "${short[@]}" --snr "$(jq .snr_db found)" --seed "$(jq .seed found)" --blocks 100 --json
    equal "$(timeless <out)" "$(jq -c 'del(.goal_fer, .stage, .reached)' found | timeless)"
}

# One block is too few to search with, so it stops too early.
test_a_missed_confirmation_moves_on() {
    exits 0 "${short[@]}" --find-ber 0.002 --snr 12:6:0.5,8 --search-blocks 1 --blocks 200 --json
    holds 'map(select(.stage == "confirmation")) | length > 1 and map(.seed) == [range(1; length + 1)]
        and map(.snr_db) == (map(.snr_db) | unique) and (.[:-1] | all(.bit_errors > 25)) and
        .[-1].ber <= 0.002 and .[-1].blocks == 200'
}

test_threads_and_journals_do_not_matter() {
    local search=("${short[@]}" --find-fer 0.1 --snr 7:10:0.5 --blocks 50 --json)
    "${search[@]}" --threads 1 | timeless >1.json
    "${search[@]}" --threads 3 --journal journal | timeless | cmp - 1.json
    "${search[@]}" --journal journal | timeless | cmp - 1.json
}

test_flip_rates_fall() {
    exits 0 dirtypaper sim --code picture-binary-0 --bits 1000 --find-fer 0.25 --blocks 4 \
        --flip 0.001,0.2
    has out '# Confirmation with --seed 1'
    has out '# Confirmed: a FER of at most 0.25 at --flip 0.001'
    equal "$(awk '!/^#/ { print $1 }' out | paste -sd ' ')" '0.2000 0.0010 0.0010'
}

test_the_ends_of_the_points_are_reported() {
    exits 1 "${short[@]}" --find-fer 0.1 --snr 2,3 --csv tried.csv
    says 'extend --snr'
    equal "$(wc -l <tried.csv)" 3
    exits 0 "${short[@]}" --find-fer 0.1 --snr 20,21 --blocks 10
    says 'a harder one may too'
}

test_a_tag_saves_blocks() {
    "${short[@]}" --snr 7.5 --blocks 30 --json --journal plain >both
    "${short[@]}" --snr 7.5 --blocks 30 --json --tagged >>both
    holds '.[0].tagged == null and .[1].tagged and .[1].block_errors < .[0].block_errors / 2' both
    exits 2 "${short[@]}" --snr 7.5 --tagged --journal plain
}

test_bad_usage() {
    exits 2 "${short[@]}" --find-fer 0.01 --find-ber 0.01
    says 'only one of'
    exits 2 "${short[@]}" --find-fer 0
    exits 2 "${short[@]}" --find-fer 0.01 --blocks 99
    says 'blocks 100 or more'
    exits 2 "${short[@]}" --find-fer 0.01 --errors 5
    says 'leave out --errors'
    exits 2 "${short[@]}" --find-fer 0.01 --shard 1/2
    says 'no --shard'
    exits 2 "${short[@]}" --snr 8 --search-blocks 5
    says 'needs --find-ber'
    exits 2 dirtypaper sim --code binary-ldpc --find-ber 0.001
    says 'give a flip rate'
}

run_tests "$@"
