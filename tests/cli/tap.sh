# Sourced by the program's tests. A test is a function named test_*; run_tests, at the end of a
# file, runs each under "set -e" in an empty folder, and reports in TAP. Arguments pick tests:
#
#   bash tests/cli/keys.sh keygen
# shellcheck shell=bash

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=$(dirname "${G_TEST_BUILDDIR:-$source_dir/.build/tests}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Libtool's wrappers are left out: they cost more than most commands, and hide the process.
mkdir "$scratch/bin"
for program in src/dirtypaper samples/make-host; do
    real=$build_dir/${program/\//\/.libs\/}
    [[ -x $real ]] || real=$build_dir/$program
    ln -s "$real" "$scratch/bin/"
done
export PATH=$scratch/bin:$PATH
export LD_LIBRARY_PATH=$build_dir/lib/.libs${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
export DIRTYPAPER=$scratch/bin/dirtypaper LC_ALL=C
# A sanitizer's finding must not pass for exit status 1.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99

readonly SKIPPED=77

fail() {
    echo "$*" >&2
    return 1
}

skip() {
    echo "$*" >"$scratch/reason"
    exit $SKIPPED
}

needs() {
    local tool
    for tool in "$@"; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
}

needs_plain_build() {
    [[ -z ${DP_SANITIZED:-} ]] || skip 'this cannot run under a sanitizer'
}

# exits STATUS COMMAND...: runs the command into the files "out" and "err".
exits() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    ((status == $1)) || fail "exit status $status, not $1: ${*:2}"
}

equal() {
    [[ $1 == "$2" ]] || fail "got \"$1\", not \"$2\""
}

has() {
    grep -qF -e "$2" "$1" || fail "$1 lacks \"$2\""
}

lacks() {
    [[ -e $1 && $(grep -cF -e "$2" "$1") == 0 ]] || fail "$1 has \"$2\""
}

says() {
    has err "$1"
}

prints() {
    cmp out <(printf '%s' "$1") || fail "the output is not \"$1\""
}

# holds FILTER [FILE]: jq's verdict on the list of the JSON lines in the file, or in "out".
holds() {
    needs jq
    jq --slurp --exit-status "$1" "${2:-out}" >/dev/null || fail "not true: $1"
}

absent() {
    [[ ! -e $1 ]] || fail "$1 exists"
}

# The names of all files below a folder, hidden ones too, on one line.
files_in() {
    (cd "$1" && find . -type f -printf '%P\n' | sort | paste -sd ' ')
}

# picture FILE [WIDTH HEIGHT [SEED]]: a PNG or JPEG picture; small ones keep the tests quick.
picture() {
    local painted=$scratch/${2:-192}-${3:-128}-${4:-1}.png
    [[ -e $painted ]] || make-host "$painted" "${2:-192}" "${3:-128}" "${4:-1}"
    mkdir -p "$(dirname "$1")"
    if [[ $1 == *.png ]]; then
        cp "$painted" "$1"
    else
        dirtypaper attack --format jpeg jpeg:92 "$painted" - >"$1"
    fi
}

# A folder of three pictures.
photos() {
    picture photos/a.png 192 128 1
    picture photos/b.jpg 192 128 2
    picture 'photos/sub folder/c.png' 192 128 3
}

# JSON lines, less the times and the command, which differ between runs.
timeless() {
    jq -c 'del(.embed_seconds, .extract_seconds, .decode_seconds, .command)'
}

# A key that is the same in every run.
key() {
    echo 'dirtypaper-key-1:ab00e856fa935fb14bf6402bc0ed98adb777c2e335a2eaf6c23022d12661cbb38bdad61e' >"$1"
}

embed() {
    dirtypaper embed --survive jpeg:90 --psnr 42 "$@"
}

# carries FILE MESSAGE [OPTION...]
carries() {
    exits 0 dirtypaper extract "${@:3}" "$1"
    prints "$2"
}

# on_terminal COMMAND_LINE: both outputs are a terminal, which is copied to standard output.
on_terminal() {
    needs script
    SHELL=$BASH TERM=xterm script --quiet --return --command "$1" /dev/null
}

# with_fault FAULT COMMAND...: a system call misbehaves, as in strace's "fsync:error=EIO".
with_fault() {
    # A test that runs in the background starts with SIGINT ignored.
    ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 env --default-signal \
        strace -f -o /dev/null -e "trace=${1%%:*}" -e "inject=$1" "${@:2}"
}

needs_tracing() {
    strace -o /dev/null true 2>/dev/null || skip 'strace is missing, or may not trace'
}

run_one() {
    set -eEu -o pipefail
    trap 'echo "at ${BASH_SOURCE[0]##*/}:$LINENO, from line ${BASH_LINENO[0]}" >&2' ERR
    mkdir "$scratch/$1"
    cd "$scratch/$1"
    "$1"
}

run_tests() {
    local name names title
    mapfile -t names < <(compgen -A function test_ | grep -e "${1:-.}")
    echo "1..${#names[@]}"
    for name in "${names[@]}"; do
        title=${name#test_}
        title=${title//_/ }
        (run_one "$name") >"$scratch/log" 2>&1 </dev/null
        case $? in
        0) echo "ok - $title" ;;
        "$SKIPPED") echo "ok - $title # SKIP $(<"$scratch/reason")" ;;
        *)
            echo "not ok - $title"
            tail -n 40 "$scratch/log" "$scratch/$name"/{out,err} 2>/dev/null | cat -v |
                cut -c -400 | awk '{ print "# " $0 }'
            ;;
        esac
    done
}
