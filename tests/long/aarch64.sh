#!/usr/bin/env bash
# Cross-builds for aarch64, runs the codes' tests and the test vectors under qemu, and passes marks
# between that program and this machine's.
# It needs "./bootstrap deps aarch64". With DP_ROWS set, it runs the checks whose names match that
# regular expression.
set -uo pipefail

source_dir=$(cd "$(dirname "$0")/../.." && pwd)
native=$(dirname "$G_TEST_BUILDDIR")
sysroot=$native/aarch64/sysroot
cross=$native/aarch64/build
qemu=(qemu-aarch64 -cpu cortex-a72 -L "$sysroot")
n_checks=0

if ! type aarch64-linux-gnu-gcc qemu-aarch64 &>/dev/null || [[ ! -d $sysroot ]]; then
    echo '1..0 # SKIP run "./bootstrap deps aarch64" first'
    exit
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# check NAME COMMAND...
check() {
    [[ $1 == build || $1 =~ ${DP_ROWS:-.} ]] || return 0
    n_checks=$((n_checks + 1))
    if "${@:2}" >"$work/log" 2>&1; then
        echo "ok $n_checks - $1"
    else
        echo "not ok $n_checks - $1"
        sed 's/^/# /' "$work/log"
        return 1
    fi
}

build() {
    mkdir -p "$cross"
    if [[ ! -f $cross/Makefile ]]; then
        (cd "$cross" && "$source_dir/configure" --quiet --host=aarch64-linux-gnu --enable-werror \
            --disable-shared --enable-static CFLAGS=-O2 \
            CC="aarch64-linux-gnu-gcc --sysroot=$sysroot" \
            PKG_CONFIG="env PKG_CONFIG_SYSROOT_DIR=$sysroot pkg-config" \
            PKG_CONFIG_LIBDIR="$sysroot/usr/lib/aarch64-linux-gnu/pkgconfig") || return
    fi
    make -s -C "$cross" src/dirtypaper "${tests[@]}"
}

on_host() {
    "$DIRTYPAPER" "$@"
}

on_aarch64() {
    "${qemu[@]}" "$cross/src/dirtypaper" "$@"
}

# carry WRITER READER BYTES CHAIN OPTION...: one program marks, and the other reads after the attack.
carry() {
    seq 10000 | head -c "$3" >message
    "$1" embed -k key -f message --force "${@:5}" host.png marked.png &&
        on_host attack --force "$4" marked.png attacked.png &&
        "$2" extract -k key -o received --force attacked.png &&
        cmp message received
}

mapfile -t tests < <(cd "$source_dir" && printf '%s\n' tests/vectors/read.c tests/dsp/*.c tests/code/{,*/}*.c |
    sed 's/\.c$//')
if check build build; then
    for test in "${tests[@]}"; do
        check "$test" "${qemu[@]}" "$cross/$test"
    done

    cd "$work" || exit
    "$native/samples/make-host" host.png
    on_host keygen key 2>/dev/null
    check 'reads a mark' carry on_host on_aarch64 100 resize:0.5+jpeg:75 --survive social
    check 'writes a mark' carry on_aarch64 on_host 100 jpeg:75 --survive jpeg --psnr 44
fi
echo "1..$n_checks"
