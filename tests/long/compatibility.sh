#!/usr/bin/env bash
# Holds this build against release 1.0.0, which it builds from the git history and keeps in the
# build folder.
source "$(dirname "$0")/../cli/tap.sh"

readonly RELEASE_COMMIT=2ceebd3c23135f92529ce67c0c4b8de40dec9572
readonly release=$build_dir/release-1.0.0
readonly old_program=$release/.build/src/.libs/dirtypaper
readonly new_libraries=$build_dir/lib/.libs

build_release() (
    if [[ ! -f $release/.build/Makefile ]]; then
        mkdir -p "$release"/{.build,.build-aux/m4} &&
            git -C "$source_dir" archive $RELEASE_COMMIT | tar -x -C "$release" &&
            autoreconf --install "$release" &&
            cd "$release/.build" && ../configure --quiet CFLAGS=-O2 || return
    fi
    MAKEFLAGS='' make -s -C "$release/.build"
)

# The program of the release, on its own library. Without this, tap.sh gives it the new one.
old() {
    LD_LIBRARY_PATH=$release/.build/lib/.libs "$old_program" "$@"
}

# includes OLD NEW: every line of the first file is in the second.
includes() {
    [[ -s $1 ]] || fail "$1 is empty"
    equal "$(comm -23 <(sort -u "$1") <(sort -u "$2"))" ''
}

# Otherwise the other tests would compare a library with itself.
test_each_program_loads_the_library_that_it_should() {
    LD_TRACE_LOADED_OBJECTS=1 old >libraries
    has libraries "$release/.build/lib/.libs/libdirtypaper.so.0"
    LD_TRACE_LOADED_OBJECTS=1 "$old_program" >libraries
    has libraries "$new_libraries/libdirtypaper.so.0"
}

# interface.sh holds the build against the two lists.
test_no_symbol_or_option_has_gone() {
    includes {"$release","$source_dir"}/tests/cli/symbols.txt
    includes {"$release","$source_dir"}/tests/cli/options.txt
}

# C lets a function be declared again only with the same type.
test_the_header_keeps_its_prototypes_and_constants() {
    local flags name folder values=() header=$release/lib/dirtypaper.h
    read -ra flags < <(pkg-config --cflags glib-2.0)
    {
        printf '#include <%s.h>\n' dirtypaper stdio
        awk '/^DP_API/, /;/' "$header"
        echo 'int main (void) {'
        grep -oP '^(#define |    )\KDP_(?!API|ERROR )\w+' "$header" | while read -r name; do
            printf 'printf ("%s %%.17g\\n", (double) %s);\n' "$name" "$name"
        done
        echo '}'
    } >constants.c
    for folder in "$release" "$source_dir"; do
        cc -Werror -I "$folder/lib" "${flags[@]}" constants.c -o constants
        values+=("$(./constants)")
    done
    grep -qx 'DP_ERROR_NO_ROOM 5' <<<"${values[0]}"
    equal "${values[1]}" "${values[0]}"
}

# The tests of the release find what they run through a build folder.
test_the_old_program_passes_its_own_tests_on_the_new_library() {
    local name
    mkdir lib
    ln -s "$new_libraries" lib/.libs
    ln -s "$release"/.build/{src,samples} .
    for name in bench collections keys manifest marking output usage; do
        G_TEST_BUILDDIR=$PWD/tests bash "$release/tests/cli/$name.sh" >"$name.log"
        has "$name.log" 'ok - '
        if grep -A 20 '^not ok' "$name.log"; then fail "$name.sh fails"; fi
    done
}

test_the_old_samples_run_on_the_new_library() {
    needs python3
    local samples=$release/.build/samples/.libs
    "$samples/make-host" host.png
    exits 0 "$samples/vectors" 'on vectors'
    has out 'on vectors'
    exits 0 "$samples/mark-in-memory" host.png 'from C'
    has out 'read back: from C'
    exits 0 python3 -B "$release/samples/mark.py" host.png python.png 'from Python'
    has out "read back: b'from Python'"
    carries python.png 'from Python'
}

# old_mark_reads ENDING LAYOUT SCHEME BYTES CHAIN OPTION...: before and after the chain.
old_mark_reads() {
    local file is_as_named=".[0] | .layout == \"$2\" and .scheme == \"$3\""
    picture "in.$1" 384 256
    key key
    head -c "$4" "$release/COPYING" >message
    exits 0 old embed -k key -f message --json --force "${@:6}" "in.$1" "marked.$1"
    holds "$is_as_named"
    old attack --force "$5" "marked.$1" "damaged.$1"
    for file in {marked,damaged}."$1"; do
        exits 0 dirtypaper extract -k key --json "$file"
        holds "$is_as_named and .format == 1"
        jq -j .text out | cmp - message
    done
}

test_old_native_marks_read() {
    old_mark_reads png native tcq-ira 1800 mirror+jpeg:75 --survive jpeg --psnr 40
    old_mark_reads jpg native tcq-ira 1800 jpeg:75 --survive jpeg --psnr 40
    old_mark_reads png native nested-turbo 8000 jpeg:95 --survive jpeg:95 --scheme nested-turbo --psnr 40
    old_mark_reads jpg native nested-turbo 15000 none --survive lossless --scheme nested-turbo --psnr 40
}

test_old_scaled_marks_read() {
    old_mark_reads png scaled tcq-ira 100 resize:0.5+jpeg:75 --survive social
    old_mark_reads jpg scaled nested-turbo 300 resize:0.8 --survive resize:0.8 --scheme nested-turbo
}

test_old_tiled_marks_read() {
    old_mark_reads png tiled tcq-ira 16 crop:0.75+resize:0.8+jpeg:75 --survive edit
    old_mark_reads jpg tiled tcq-ira 16 rotate:5+jpeg:75 --survive edit
}

test_old_bits_marks_read() {
    old_mark_reads png bits binary 100 bsc:0.02 --survive bsc:0.02
    old_mark_reads jpg bits binary 100 bsc:0.02 --survive bsc:0.02
}

test_old_keys_and_passphrases_work() {
    picture in.png
    old keygen old.key
    echo 'café au lait' >phrase
    old embed --survive jpeg -k old.key -m key in.png key.png
    old embed --survive jpeg --passphrase-file phrase -m phrase in.png phrase.png
    old embed --survive jpeg -m default in.png default.png
    carries key.png key -k old.key
    carries phrase.png phrase --passphrase-file phrase
    carries default.png default
}

test_the_release_reads_a_new_default_mark_and_key() {
    picture in.png 384 256
    dirtypaper keygen new.key
    exits 0 dirtypaper embed -k new.key -m 'Copy 17' --json in.png marked.png
    holds '.[0].layers | test("colour")'
    dirtypaper attack crop:0.8+jpeg:85 marked.png found.jpg
    equal "$(old extract -k new.key found.jpg)" 'Copy 17'
}

test_an_old_design_file_is_the_same_code() {
    local counts='[.k, .n, .granular_gain_db, .block_errors]'
    local simulate=(sim --code old.design --bits 3000 --snr 3 --blocks 2 --json)
    old design show best-half >old.design
    old "${simulate[@]}" | jq -c "$counts" >expected
    dirtypaper "${simulate[@]}" | jq -c "$counts" | cmp - expected
}

# Each line is the exit status of the release, and its arguments.
list_commands() {
    cat <<'END'
0 embed -m hello --survive jpeg --json in.png marked.png
0 embed -m hello --survive jpeg --quality 50 --json photos/b.jpg noted.jpg
0 embed -m hello --survive jpeg --json photos marked
1 embed -f long --survive jpeg --json in.png never.png
1 embed -f long --survive jpeg --json photos never
2 embed -m hello --survive jpeg --json in.png text.png some
2 embed -m hello --survive jpeg in.png marked.png
2 embed -m hello --survive jpg:75 in.png never.png
2 embed -m hello cut.jpg never.jpg
0 extract --json marked.png
0 extract --json marked in.png
1 extract --json -k key marked.png
1 extract --json cut.jpg
2 extract --json marked.png text.png
2 extract -k text.png marked.png
2 extract --max-pixels 100 marked.png
0 capacity --json --survive jpeg in.png
1 capacity --json --survive noise:200 in.png
2 capacity missing.png
2 attack social in.png never.png
2 keygen key
2 merge all.journal text.png
0 bench --json --bytes 8 --survive jpeg --attacks none,jpeg:90 --search jpeg:90 --search-psnr 42 in.png
0 sim --json --list
0 sim --json --code picture-half --bits 210 --snr 0,5 --blocks 4
0 sim --json --code nested-turbo-1 --bits 1000 --top-share 60 --snr 8 --blocks 1
0 sim --json --code picture-binary-0 --bits 1000 --flip 0.01 --blocks 1
2 sim --code unknown --snr 1
0 design exit --json --states 64 --probe 10000
0 design trace --json --states 64 --bits 8000 --samples 32000 --probe 10000 --snr -1
2 unknown
END
}

# list_members PROGRAM: checks each status, and prints the name and type of each JSON member.
list_members() (
    mkdir "$1"
    cd "$1"
    picture in.png
    photos
    key key
    head -c 50000 /dev/zero >long
    head -c 3000 photos/b.jpg >cut.jpg
    echo 'no picture' >text.png
    while read -ra words; do
        exits "${words[0]}" "$1" "${words[@]:1}" </dev/null
        jq -r --arg command "${words[*]}" 'paths as $path | getpath($path) | values |
            "\($command): \($path | map(strings) | join(".")) \(type)"' out
    done < <(list_commands)
)

test_json_members_and_exit_codes_are_still_given() {
    needs jq
    list_members old >old.txt
    list_members dirtypaper >new.txt
    includes old.txt new.txt
}

if ! git -C "$source_dir" cat-file -e $RELEASE_COMMIT 2>/dev/null; then
    echo '1..0 # SKIP there is no git history, from which to build release 1.0.0'
elif [[ -n ${DP_SANITIZED:-} ]]; then
    echo '1..0 # SKIP the release cannot load a sanitized library'
elif build_release >"$scratch/build.log" 2>&1; then
    run_tests "$@"
else
    tail -n 40 "$scratch/build.log" | sed 's/^/# /'
    echo 'Bail out! release 1.0.0 did not build'
    exit 1
fi
