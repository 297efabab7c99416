#!/usr/bin/env bash
# The trace command, and extract --original.
source "$(dirname "$0")/../cli/tap.sh"

make_copies() {
    picture a.png 256 192 1
    picture b.png 256 192 2
    printf '%s\n' input,output,message 'a.png,<i>ann.png,ann' a.png,bob.png,bob a.png,cat.png,cat \
        b.png,dan.png,dan b.png,eve.png,eve >list.csv
    embed --manifest list.csv
    dirtypaper attack crop:0.6+jpeg:90 '<i>ann.png' leak.jpg
}

test_names_the_copy() {
    make_copies
    exits 0 dirtypaper trace --manifest list.csv --html page.html leak.jpg
    prints $'<i>ann.png\n'
    says 'statistical test'
    has page.html '&lt;i&gt;ann.png'
    lacks page.html '<i>'
    exits 0 dirtypaper trace --json leak.jpg bob.png '<i>ann.png' cat.png
    holds 'map(.named) == [false, true, false] and .[1].score > .[1].threshold'
    exits 1 dirtypaper trace leak.jpg bob.png cat.png dan.png eve.png
    prints ''
    exits 1 dirtypaper trace --manifest list.csv a.png
    exits 0 dirtypaper extract --quick --original b.png bob.png
    prints bob
    says 'does not line up'
}

test_refuses_mistakes() {
    picture a.png
    picture b.png 192 128 2
    picture dot.png 16 16
    exits 2 dirtypaper trace a.png
    says '--manifest'
    exits 2 dirtypaper trace --html page.html a.png b.png missing.png
    absent page.html
    exits 2 dirtypaper trace --force --html b.png a.png b.png
    exits 2 dirtypaper extract --force -o b.png --original b.png a.png
    exits 2 dirtypaper extract --original missing.png a.png
    exits 1 dirtypaper trace a.png a.png a.png
    says 'at least two'
    exits 1 dirtypaper trace dot.png a.png dot.png
    exits 1 dirtypaper trace a.png dot.png b.png
}

run_tests "$@"
