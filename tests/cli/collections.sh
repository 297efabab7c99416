#!/usr/bin/env bash
# Folders, resuming, and shards.
source "$(dirname "$0")/tap.sh"

all_three='a.png b.jpg sub folder/c.png'

test_a_folder_keeps_its_structure() {
    photos
    echo notes >photos/notes.txt
    cp photos/a.png photos/.hidden.png
    ln -s . photos/loop
    exits 0 embed -m hello --json photos marked
    equal "$(files_in marked)" "$all_three"
    holds 'map(.output) == ["marked/a.png", "marked/b.jpg", "marked/sub folder/c.png"]'
    says 'passed over 2 files'

    exits 0 dirtypaper extract marked/a.png photos/a.png marked/b.jpg
    prints $'marked/a.png: hello\nmarked/b.jpg: hello\n'
    says '2 with a mark, 1 without, 0 failed'
    exits 0 dirtypaper extract -o messages marked
    equal "$(<'messages/sub folder/c.png.message')" hello
    exits 1 dirtypaper extract photos/a.png photos/b.jpg
}

test_one_bad_file_does_not_stop_the_rest() {
    photos
    echo broken >photos/0.png
    exits 2 embed -m hello photos marked
    says 'photos/0.png: '
    equal "$(files_in marked)" "$all_three"
    exits 2 dirtypaper extract --json photos/0.png marked
    holds 'map(.found) == [false, true, true, true] and .[0].error'
}

test_a_picture_without_room_is_a_clean_no() {
    picture large.png
    picture small.png 64 48
    head -c 200 /dev/zero >message
    exits 1 embed -f message small.png large.png marked
    equal "$(files_in marked)" large.png
    says '1 marked, 1 without room'
}

test_clashing_names_are_refused_first() {
    picture one/a.png
    picture two/a.png
    exits 2 embed -m a one two marked
    says 'both one/a.png and two/a.png'
    absent marked
}

test_an_output_folder_inside_the_input_is_left_out() {
    picture photos/a.png
    embed -m a photos photos/marked
    embed -m a --force photos photos/marked
    equal "$(files_in photos)" 'a.png marked/a.png'
}

test_progress_shows_on_a_terminal_alone() {
    photos
    exits 0 on_terminal 'dirtypaper embed -m a --survive lossless --psnr 42 photos marked'
    grep -qE 'embed \[\.+\] 0/3' out
    exits 0 dirtypaper extract marked
    lacks err '0/3'
}

# The picture arrives only once the line shows, or after a minute without one.
test_a_single_slow_picture_shows_progress() {
    needs script
    picture in.png
    mkfifo slow.png
    touch out
    {
        for _ in {1..600}; do grep -q 'embed, ' out || sleep 0.1; done
        cat in.png
    } >slow.png &
    exits 0 on_terminal 'dirtypaper embed -m a --survive lossless slow.png o.png'
    grep -qE 'embed, [0-9]+ s' out
    has out $'\e[Kdirtypaper: o.png: 1 byte'
}

resumes_after() {
    needs_tracing
    photos
    local command=(dirtypaper embed -m a --survive jpeg:90 --psnr 42 --threads 1 photos)
    "${command[@]}" whole
    exits "$2" with_fault "$1" "${command[@]}" marked
    local first
    first=$(stat -c '%i %y' marked/a.png)
    # The first picture cannot be marked again, yet looks unchanged.
    cp -p photos/a.png original
    tr '\0-\377' x <original >photos/a.png
    touch -r original photos/a.png

    exits 0 "${command[@]}" marked
    says resuming
    equal "$(stat -c '%i %y' marked/a.png)" "$first"
    diff -r whole marked
}

# The fourth sync is the second picture's. It follows those of the new folder, the first picture and
# its name.
test_a_batch_resumes_after_a_signal() {
    resumes_after fsync:signal=INT:when=4 130
}

test_a_batch_resumes_after_a_full_disk() {
    resumes_after fsync:error=ENOSPC:when=4 2
}

test_a_journal_redoes_what_changed_and_serves_one_run() {
    photos
    embed -m a --journal journal photos marked
    equal "$(stat -c %a journal)" 600
    rm marked/b.jpg
    printf '{"file":"cut sh' >>journal
    exits 0 embed -m a --journal journal photos marked
    equal "$(files_in marked)" "$all_three"
    holds '(map(.item) | sort) == [null, "embed/0", "embed/1", "embed/1", "embed/2"]' journal
    exits 2 embed -m b --journal journal photos marked
    says 'other options or inputs, or of another version'
    exits 2 flock journal dirtypaper extract --journal journal marked
    says 'another run is using'
}

# shards COMMAND...: runs two shards, and then the command on their merged journal.
shards() {
    rm -f ./*.journal
    "$@" --shard 1/2 --journal 1.journal >/dev/null
    "$@" --shard 2/2 --journal 2.journal >/dev/null
    dirtypaper merge all.journal 2.journal 1.journal
    cp all.journal merged
    equal "$(cat 1.journal 2.journal | wc -l)" $(($(wc -l <merged) + 1))
    "$@" --journal all.journal >sharded.json
    cmp all.journal merged # nothing was left to do
}

test_shards_of_embed_and_extract_equal_the_whole() {
    photos
    embed -m a --json photos marked >whole.json
    mv marked whole
    shards embed -m a --json photos marked
    diff -r whole marked
    cmp whole.json sharded.json
    shards dirtypaper extract --json marked
    dirtypaper extract --json marked | cmp - sharded.json
}

test_shards_of_bench_and_sim_equal_the_whole() {
    needs jq
    photos
    local command
    for command in 'bench --bytes 8 --survive jpeg --psnr 42 --attacks noise:1,jpeg:75 photos' \
        'sim --code picture-half --bits 256 --snr 1 --blocks 9'; do
        read -ra words <<<"$command --json"
        shards dirtypaper "${words[@]}"
        dirtypaper "${words[@]}" | timeless | diff - <(timeless <sharded.json)
    done
}

test_merge_refuses_what_does_not_belong() {
    picture a.png
    exits 1 dirtypaper extract --journal 1.journal a.png
    exits 1 dirtypaper extract --journal 2.journal ./a.png
    exits 2 dirtypaper merge all 1.journal 2.journal
    says 'other options or inputs'
    exits 2 dirtypaper merge all 1.journal a.png
    says 'not a journal'
    absent all
}

test_verbose_names_what_was_passed_over() {
    picture photos/a.png
    echo text | tee photos/notes.txt >photos/list.csv
    exits 1 dirtypaper extract -v photos
    says 'photos/notes.txt: passed over'
    says 'photos/list.csv: passed over'
    says '0 with a mark, 1 without, 0 failed'
}

test_skip_existing() {
    photos
    mkdir marked
    echo old >marked/b.jpg
    exits 0 embed -m a --skip-existing --json photos marked
    holds 'map(.skipped) == [null, true, null]'
    says '2 marked, 0 without room for the message, 0 failed, 1 skipped'
    equal "$(<marked/b.jpg)" old
    carries marked/a.png a
    exits 0 embed -m b --skip-existing photos/a.png marked/a.png
    says 'marked/a.png: skipped'
    carries marked/a.png a
    exits 2 embed -m b --skip-existing photos/a.png photos/a.png
    exits 2 embed -m b --skip-existing --force photos marked
}

test_a_refusal_carries_what_would_fit_as_json() {
    picture photos/a.png
    head -c 1500 /dev/zero >message
    exits 1 dirtypaper embed -f message --survive jpeg --json photos marked
    holds '.[0] | .status == 1 and .would_survive == "lossless"'
    head -c "$(jq .capacity out)" message >short
    exits 0 dirtypaper embed -f short --survive jpeg --json photos marked
    holds '.[0].bytes > 50'
}

run_tests "$@"
