#!/usr/bin/env bash
# What extract finds and says of copies that were resized, stretched, spliced or turned.
source "$(dirname "$0")/tap.sh"

shared_case() {
    [[ -e ${DP_SHARED:-}/cases/$1 ]] || skip 'the shared cases are absent'
    cp "$DP_SHARED/cases/$1" .
}

test_the_report_says_what_was_undone() {
    picture photo.png 480 360
    dirtypaper embed -q -m 'Copy 17' --survive crop:0.75,resize:0.5 photo.png marked.png
    exits 0 dirtypaper extract --json marked.png
    holds '.[0] | .correction == "none" and .region == {x: 0, y: 0, width: 480, height: 360}'
    local side
    side=$(jq .tile_size out)

    dirtypaper attack resize:0.5 marked.png half.png
    exits 0 dirtypaper extract -v --json half.png
    holds "(.[0].tile_size / $side - 0.5 | fabs) < 0.005"
    says 'correction: tiles of'
    dirtypaper attack crop:0.75 marked.png cut.png
    exits 0 dirtypaper extract -v cut.png
    says 'correction: cropped or moved, tiles of'

    dirtypaper attack stretch:1.2 marked.png wide.png
    carries wide.png 'Copy 17' -v
    says 'stretched 1.20'
    exits 1 dirtypaper extract --quick wide.png
    says 'no mark that a quick search finds'
}

test_all_lists_each_message_with_its_region() {
    needs convert
    picture a.png 400 400 1
    picture b.png 400 400 2
    dirtypaper embed -q -m left --survive crop:0.6+jpeg:75 a.png left.png
    dirtypaper embed -q -m right --survive crop:0.6+jpeg:75 b.png right.png
    convert left.png right.png +append pair.png
    exits 0 dirtypaper extract --all --json -o messages pair.png
    holds 'sort_by(.region.x) | map(.text) == ["left", "right"] and .[1].region.x > 300'
    equal "$(files_in messages)" 'pair.png.message pair.png.message2'
}

test_all_goes_on_after_reading_against_the_original() {
    picture photo.png 480 360
    dirtypaper embed -q -m 'Copy 17' --survive crop:0.75 photo.png marked.png
    exits 0 dirtypaper extract --all --json --original photo.png marked.png
    holds 'map(.text) == ["Copy 17"] and (.[0].correction | test("original"))'
}

test_two_marks() {
    shared_case two-marks.jpg
    exits 0 dirtypaper extract --all two-marks.jpg
    equal "$(sed -E 's/^two-marks.jpg \[[0-9x+]+\]: //' out | sort | paste -sd ' ')" 'Photo-A Photo-B'
}

test_a_splice_of_four_copies() {
    shared_case four-quarters.jpg
    exits 0 dirtypaper extract --all --json four-quarters.jpg
    holds 'map(.text) | sort == ["Buyer-A", "Buyer-B", "Buyer-C", "Buyer-D"]'
}

test_a_lossless_turn_of_partial_blocks() {
    shared_case odd-size.jpg
    needs jpegtran
    dirtypaper embed -q -m 'Copy 17' --survive social odd-size.jpg marked.jpg
    jpegtran -rotate 90 marked.jpg >turned.jpg
    jpegtran -rotate 90 -trim marked.jpg >trimmed.jpg
    carries turned.jpg 'Copy 17'
    carries trimmed.jpg 'Copy 17'
}

run_tests "$@"
