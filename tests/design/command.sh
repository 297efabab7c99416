#!/usr/bin/env bash
# dirtypaper design, and its files in sim.
source "$(dirname "$0")/../cli/tap.sh"

small=(--states 16 --bits 4000 --samples 16000 --snr -1.5)

test_a_shown_design_simulates() {
    dirtypaper design show "${small[@]}" -o small.design
    exits 0 dirtypaper sim --code small.design --snr -1,-3.85 --blocks 2 --json
    holds 'map(.k) == [4000, 4000] and (sort_by(.snr_db) | .[0].ber > 0.1 and .[1].ber < 0.001)'
}

test_a_wrong_file_names_its_line() {
    dirtypaper design show | sed 's/^shift.*/shift = wide/' >wrong.design
    exits 2 dirtypaper sim --code wrong.design --snr 0
    says 'wrong.design: line 9: shift takes'
    exits 2 dirtypaper design exit - <wrong.design
    says 'line 9: shift takes'
}

test_actions_chain() {
    dirtypaper design trellis "${small[@]}" --tries 4 --probe 10000 |
        dirtypaper design tune - --probe 10000 --min-intercept 0.01 >tuned.design
    exits 0 dirtypaper design exit tuned.design --probe 10000 --json
    holds '.[0] | .intercept >= 0.01 and .detector[0].y == .intercept and .detector[20].x == 1'
}

test_threads_do_not_matter() {
    local n
    for n in 1 3; do
        dirtypaper design trace "${small[@]}" --probe 20000 --threads $n --json | timeless >$n.json
    done
    cmp 1.json 3.json
}

test_the_chart_has_the_trajectory() {
    needs xmllint
    exits 0 dirtypaper design trace "${small[@]}" --probe 10000 --svg chart.svg --html page.html
    xmllint --noout chart.svg
    has chart.svg 'Real decoder'
    has page.html 'Width of the tunnel'
    exits 0 dirtypaper design trace binary-ldpc --states 64 --bits 3600 --samples 10000 \
        --probe 10000 --svg binary.svg
    has binary.svg 'Real decoder'
}

test_bad_usage() {
    echo mine >kept
    exits 2 dirtypaper design polish
    says 'no action "polish"'
    exits 2 dirtypaper design show nested-turbo-1
    says 'no design file can express'
    exits 2 dirtypaper design show --states 100
    says 'a power of two'
    exits 2 dirtypaper design exit --priors flat
    says 'gaussian or erasure'
    exits 2 dirtypaper design trace --bits 60000
    says 'fit the profiles'
    exits 2 dirtypaper design show -o kept
    equal "$(<kept)" mine
}

run_tests "$@"
