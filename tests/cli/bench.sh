#!/usr/bin/env bash
# bench's trials, reports and outside commands.
# shellcheck disable=SC2016 # inner shells expand these
source "$(dirname "$0")/tap.sh"

bench() {
    dirtypaper bench --survive jpeg --psnr 42 "$@"
}

test_trials_count_what_happened() {
    picture a.png
    exits 0 bench --bytes 8,50000 --attacks jpeg:75,jpeg:90,noise:200 --jsonl rows --csv rows.csv \
        --markdown tables.md --svg chart.svg a.png
    holds 'map(select(.bytes == 8) | [.kind, .attack, .told, .outcome]) == [
        ["trial", "jpeg:75", true, "recovered"], ["trial", "jpeg:90", false, "recovered"],
        ["trial", "noise:200", false, "lost"],
        ["unmarked", null, null, "silent"], ["wrong-key", null, null, "silent"]]' rows
    holds '.[0] | .psnr_db >= 42 and .psnr_db < 42.5 and .ssim > 0.9 and .ssim < 1 and
        .embed_seconds > 0 and .extract_seconds >= 0' rows
    holds 'map(select(.bytes == 50000 and .kind == "trial") | [.outcome, .recovered]) | unique ==
        [["refused", false]]' rows
    grep -qE '^  jpeg:75 +1/1 +0/1 $' out
    grep -qE '^  jpeg:90 +1/1\* +0/1\*$' out
    has tables.md '| jpeg:90 | 1/1\* | 0/1\* |'
    has tables.md '|---|--:|--:|'
    equal "$(grep -c '^a.png,' rows.csv)" "$(wc -l <rows)"
    has chart.svg "<svg xmlns='http://www.w3.org/2000/svg'"
    has chart.svg '8 B at 42 dB, jpeg:90: 1 of 1'
    equal "$(files_in .)" 'a.png chart.svg err out rows rows.csv tables.md'
}

test_a_search_goes_past_the_capacity() {
    picture a.png
    exits 0 bench --bytes 8 --attacks none --search jpeg:90 --json a.png
    local capacity
    capacity=$(dirtypaper capacity --survive jpeg:90 --psnr 42 a.png)
    holds ".[-1] | .kind == \"search\" and .bytes > $capacity and .bytes < 1.5 * $capacity"
}

test_the_suite_runs_its_cases_with_its_defaults() {
    picture a.png
    exits 0 dirtypaper bench --suite videoseal --survive jpeg --attacks noise:200 --jsonl rows \
        --html page.html a.png
    holds 'map(select(.kind == "trial").attack) | length == 79 and (unique | length) == 79 and
        .[2] == "roll:-5" and .[77:] == ["jpeg:80+cutout:0.71+gain:0.5", "noise:200"]' rows
    holds 'all(.bytes == 32 and .psnr_asked == 44.4 and .kind != "search")' rows
    holds 'map(select(.attack == ("mirror", "jpeg:90", "cutout:0.32")).recovered) ==
        [true, false, true]' rows
    grep -qE "^  all +78 +$(grep -c '"recovered": *true' rows)/78$" out
    grep -qE '^  mirror +1 +1/1$' out
    has page.html 'by kind of attack'

    exits 0 dirtypaper bench --suite videoseal --bytes 50000 --psnr 50 --survive jpeg --json a.png
    holds 'all(.bytes == 50000 and .psnr_asked == 50)'
    exits 2 dirtypaper bench --suite stirmark a.png
    says 'no suite "stirmark"; choose from: videoseal'
}

test_a_choice_that_is_no_preset_is_counted() {
    needs convert
    convert -size 400x300 'xc:gray(140)' blank.png
    exits 0 dirtypaper bench --bytes 16 --attacks none blank.png
    grep -qE '^  16 B +1/1 +other \(1\) ' out
}

test_a_shard_stars_nothing_that_it_did_not_try() {
    picture a.png
    exits 0 bench --bytes 8,9 --attacks jpeg:75,jpeg:90 --search jpeg --shard 1/3 a.png
    grep -qE '^  jpeg:90 +1/1\* +0/0 $' out
    grep -qE '^  jpeg +- ' out
}

test_names_stay_text() {
    local name="=1+1,\"<img src=x>&'\$(touch made)\`touch made\`.png"
    picture "$name"
    exits 0 bench --bytes 8 --attacks jpeg:90,jpeg:75 --attack-command '<i>|=cp {in} {out}' \
        --html page.html --csv rows.csv --markdown tables.md "$name"
    absent made
    lacks page.html '<img src=x'
    lacks page.html '<i>'
    has page.html '&lt;img src=x&gt;&amp;'
    equal "$(grep -o "<img alt='[A-Za-z, ]*' src='data:image/png;base64," page.html | wc -l)" 3
    has rows.csv "\"'=1+1,\"\"<img src=x>"
    has tables.md '| \<i\>\| | 1/1\* |'
}

test_outside_attacks() {
    picture a.png
    picture other.png 192 128 2
    exits 0 bench --bytes 8 --attacks none --json --attack-command 'copy=cat {in}' \
        --attack-command "swap=sh -c 'cp other.png \"\$2\"' sh {in} {out}" a.png
    holds 'map(select(.attack) | [.attack, .told, .recovered])[1:] ==
        [["copy", false, true], ["swap", false, false]]'

    exits 2 bench --bytes 8 --attacks none --attack-command 'broken=cat {in} missing' a.png
    says 'attack "broken": cat: exit status 1: cat: missing'
    exits 2 bench --bytes 8 --attacks none --timeout 1 --attack-command 'slow=tail -f {in}' a.png
    says 'ran past --timeout'
    exits 2 bench --attack-command 'piped=cat {in} | cat' a.png
    says 'no shell runs'
}

test_another_tool_meets_the_same_trials() {
    picture a.png
    exits 0 bench --bytes 8 --attacks none,noise:200 --json \
        --tool same --tool-embed 'dirtypaper embed --hex {hex} --survive jpeg --psnr {psnr} {in} {out}' \
        --tool-extract 'dirtypaper extract {in}' \
        --tool liar --tool-embed 'cp {in} {out}' --tool-extract 'echo {key} {in}' a.png
    holds 'map(select(.tool == "same") | .outcome) == ["recovered", "lost", "silent"]'
    holds 'map(select(.tool == "liar") | .outcome) == ["wrong", "wrong", "false-mark", "false-mark"]'
    exits 2 bench --bytes 8 --attacks none --tool-embed 'cp {in} {out}' \
        --tool-extract 'echo {hex} {in}' a.png
    says 'no other command may see the message'
}

test_a_change_of_colour_is_reported() {
    needs convert
    convert -size 64x64 'xc:rgb(100,100,100)' PNG24:a.png
    exits 0 bench --bytes 8 --attacks none --jsonl rows --html page.html --tool tint \
        --tool-embed 'convert {in} -fill rgb(100,100,110) -colorize 100 PNG24:{out}' \
        --tool-extract 'test -f {in}' a.png
    holds 'map(select(.tool == "tint"))[0] | .psnr_db == 46.99 and .rgb_psnr_db == 32.9' rows
    grep -qE '^  tint, 8 B .* 47\.0 +32\.9 ' out
    grep -o "alt='Difference[^>]*" page.html | tail -1 | sed "s/.*base64,//; s/'//" | base64 -d >change.png
    equal "$(convert change.png -format '%[pixel:p{9,9}]' info:)" 'srgb(128,128,183)'
}

test_a_bad_picture_is_reported_and_the_rest_go_on() {
    picture b.png
    echo broken >a.png
    exits 2 bench --bytes 8,9 --attacks none --jsonl rows a.png b.png
    equal "$(grep -c a.png err)" 1
    holds 'map(select(.recovered) | .file) == ["b.png", "b.png"]' rows
}

test_an_interrupted_run_resumes() {
    photos
    mkdir tmp
    # Counts its calls, and ends bench on the third.
    printf '%s\n' 'echo >>calls' '[ "$(wc -l <calls)" != 3 ] || kill $PPID' 'exec cat "$1"' >attack
    local command=(bench --bytes 8 --attacks none --threads 1 --attack-command 'count=sh attack {in}'
        --jsonl rows photos)
    TMPDIR=$PWD/tmp exits 143 "${command[@]}"
    absent rows
    exits 0 "${command[@]}"
    equal "$(wc -l <calls)" 4
    holds 'map(select(.attack == "count" and .recovered) | .file) | length == 3 and . == unique' rows
    equal "$(files_in . | grep -c journal)" 0
}

run_tests "$@"
