#!/usr/bin/env bash
# Usage: aarch64-sysroot.sh FOLDER PACKAGE...
# Unpacks Debian's arm64 libraries into a folder. apt gets a state of its own, so the system's
# packages stay as they are.
set -euo pipefail

sysroot=$(realpath -m "$1")
shift
[[ ! -d $sysroot ]] || exit 0
mkdir -p "$(dirname "$sysroot")"
work=$(mktemp -d "$sysroot.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial cache/archives/partial root

apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State::Lists="$work/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$work/cache")
"${apt[@]}" update
# Of all that the packages depend on, the libraries are enough.
mapfile -t libraries < <("${apt[@]}" install --simulate --no-install-recommends "$@" |
    awk '$1 == "Inst" && $2 ~ /^(z?lib|.*-dev$)/ && $2 !~ /perl|python/ { print $2 }')
"${apt[@]}" download "${libraries[@]}"
for package in ./*.deb; do
    dpkg-deb --extract "$package" root
done
find root -lname '/*' | while read -r link; do
    ln -sfnr "root$(readlink "$link")" "$link"
done
mv root "$sysroot"
