#!/usr/bin/env bash
# No failure loses a file or leaves half of one.
# shellcheck disable=SC2016 # inner shells expand these
source "$(dirname "$0")/tap.sh"

# An input, and an old output in a folder of its own.
prepare() {
    picture in.png
    mkdir place
    echo old >place/o.png
}

untouched() {
    equal "$(files_in place) $(<place/o.png)" 'o.png old'
}

test_only_force_replaces() {
    prepare
    exits 2 embed -m a in.png place/o.png
    says --force
    exits 2 dirtypaper attack none in.png place/o.png
    exits 2 dirtypaper extract -o place/o.png in.png
    untouched

    chmod 640 place/o.png
    ln -s place/o.png link.png
    exits 0 embed -m a --force in.png link.png
    equal "$(readlink link.png) $(stat -c %a place/o.png)" 'place/o.png 640'
    carries place/o.png a
}

test_an_input_is_never_the_output() {
    picture in.png
    key key
    echo hello >message
    ln in.png hard.png
    ln -s in.png soft.png
    cksum in.png key message >before
    for output in in.png ./in.png hard.png soft.png key message .; do
        exits 2 embed -k key -f message --force in.png "$output"
        says 'also an input'
    done
    exits 2 embed -m a --force --diff in.png in.png o.png
    exits 2 embed -m a --force - hard.png <in.png
    exits 2 embed -m a --journal in.png in.png o.png
    exits 2 dirtypaper attack --force none in.png in.png
    exits 2 dirtypaper extract -k key --force -o in.png in.png
    exits 2 dirtypaper extract -k key --force -o key in.png
    exits 2 dirtypaper bench --force --html in.png in.png
    cksum in.png key message | cmp - before
}

test_a_missing_folder() {
    picture in.png
    exits 2 embed -m a in.png nowhere/o.png
    says 'nowhere/o.png: cannot write: No such file or directory'
}

test_a_full_disk() {
    prepare
    unshare --map-root-user --mount mount -t tmpfs none place 2>/dev/null ||
        skip 'no private file system can be mounted'
    exits 0 unshare --map-root-user --mount bash -c '
        mount -t tmpfs -o size=16k none place && echo old >place/o.png
        dirtypaper embed -m a --survive jpeg --force in.png place/o.png
        echo $? $(ls -A place) $(<place/o.png)'
    prints $'2 o.png old\n'
    says 'place/o.png: cannot write: No space left on device'
}

test_a_limit_on_file_size() {
    prepare
    (ulimit -f 8 && exits 2 embed -m a --force in.png place/o.png)
    says 'File too large'
    untouched
}

test_a_disk_that_fails_late() {
    needs_tracing
    prepare
    exits 2 with_fault fsync:error=EIO dirtypaper attack --force none in.png place/o.png
    says 'Input/output error'
    untouched
}

test_a_signal_waits_for_the_file() {
    needs_tracing
    prepare
    dirtypaper attack none in.png whole.png
    exits 143 with_fault fsync:signal=TERM dirtypaper attack --force none in.png place/o.png
    equal "$(files_in place)" o.png
    cmp whole.png place/o.png
}

test_a_kill_leaves_the_old_file() {
    needs_tracing
    prepare
    exits 137 with_fault write:signal=KILL dirtypaper attack --force none in.png place/o.png
    untouched
}

test_standard_output_that_fails() {
    picture in.png
    embed -m a in.png marked.png
    mkfifo pipe
    local command
    for command in 'extract marked.png' 'attack none in.png -' 'keygen -' --version 'embed --help'; do
        exits 2 bash -c "exec dirtypaper $command >/dev/full"
        says 'standard output: cannot write: No space left'
        exits 2 bash -c "exec 3<>pipe >pipe 3<&- dirtypaper $command"
        says 'Broken pipe'
        exits 2 bash -c "exec dirtypaper $command >&-"
    done
}

test_closed_streams_do_not_end_up_in_a_file() {
    picture photos/a.png
    picture photos/b.png
    embed -m a --journal journal photos marked <&- >&- 2>&-
    holds 'length == 3' journal
}

test_a_limit_on_memory_is_a_clean_refusal() {
    needs_plain_build
    needs convert
    convert -size 4000x3000 xc:gray50 -quality 90 large.jpg
    local kilobytes
    for kilobytes in 40000 80000 120000; do
        (
            ulimit -v $kilobytes
            exits 2 dirtypaper embed -m a large.jpg o.jpg
            says 'large.jpg: not enough memory'
            exits 2 dirtypaper extract large.jpg
            says 'large.jpg: not enough memory'
        )
    done
    absent o.jpg
}

# acl FILE [NAME HEX]: prints the file's access control list, or sets one, in the kernel's form.
acl() {
    python3 -c 'import os, sys
if len(sys.argv) > 2:
    os.setxattr(sys.argv[1], "system.posix_acl_" + sys.argv[2], bytes.fromhex(sys.argv[3]))
elif "system.posix_acl_access" in os.listxattr(sys.argv[1]):
    print(os.getxattr(sys.argv[1], "system.posix_acl_access").hex())' "$@"
}

test_a_replaced_file_keeps_its_access_list() {
    needs python3
    prepare
    # user::rw-, user:1:rw-, group::---, mask::rw-, other::---
    local list=0200000001000600ffffffff020006000100000004000000ffffffff10000600ffffffff20000000ffffffff
    echo old >place/plain.png
    acl place/o.png access $list 2>/dev/null || skip 'this file system has no access lists'
    acl place default $list
    dirtypaper attack --force none in.png place/o.png
    dirtypaper attack --force none in.png place/plain.png
    equal "$(acl place/o.png) $(stat -c %a place/o.png)" "$list 660"
    equal "$(acl place/plain.png)" ''
}

# last_calls ARGUMENT...: the last two renames and syncs, the latter with the name of their file.
last_calls() {
    ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 strace -fyqq -o calls -e trace=fsync,/^rename dirtypaper "$@"
    sed -E 's/^[0-9 ]*rename.*/rename/; s/.*fsync.*\/(.*)>.*/sync \1/' calls | tail -n 2 | paste -sd ' '
}

test_the_folder_is_synced_after_the_rename() {
    needs_tracing
    prepare
    equal "$(last_calls keygen place/key)" 'rename sync place'
    equal "$(last_calls attack --force none in.png place/o.png)" 'rename sync place'
    equal "$(last_calls embed -m a --survive lossless in.png place/new/)" 'rename sync new'
    has calls '/place>'
}

test_threads_give_way_to_a_limit_on_memory() {
    needs_plain_build
    picture in.jpg 384 256
    dirtypaper embed -m a --survive social in.jpg whole.jpg
    local kilobytes status
    for kilobytes in 120000 170000 260000 500000; do
        status=0
        (ulimit -v $kilobytes && dirtypaper embed -m a --survive social --threads 4 in.jpg $kilobytes.jpg) \
            2>err || status=$?
        if ((status == 2 && kilobytes < 200000)); then
            says 'not enough memory'
        else
            equal $status 0
            cmp whole.jpg $kilobytes.jpg
        fi
    done
}

run_tests "$@"
