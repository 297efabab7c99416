#!/usr/bin/env bash
# Usage: fetch-sources.sh FOLDER PACKAGE...
# Unpacks each of the distribution's source packages as FOLDER/PACKAGE, unless that exists. apt
# checks their signatures, and gets a state of its own, so the system's stays as it is.
set -euo pipefail
shopt -s nullglob

folder=$(realpath -m "$1")
missing=()
for package in "${@:2}"; do
    [[ -d $folder/$package ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

give_up() {
    echo "$1; unpack the sources yourself, as ${missing[*]/#/$folder/}" >&2
    exit 1
}

command -v apt-get >/dev/null || give_up "there is no apt-get"
mkdir -p "$folder"
work=$(mktemp -d "$folder/fetch.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial cache/archives/partial parts

for list in /etc/apt/sources.lis[t] /etc/apt/sources.list.d/*.{list,sources}; do
    sed -E '/^deb-src\s/d; s/^deb\s/deb-src /; s/^Types:.*/Types: deb-src/' "$list" >"parts/${list##*/}"
done
apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$work/parts"
    -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache")
echo "fetching the sources of ${missing[*]}" >&2
# A third party's repository may have no sources, which matters only if the next step fails.
"${apt[@]}" update >log 2>&1 || true
for package in "${missing[@]}"; do
    if ! "${apt[@]}" source --only-source "$package" >>log 2>&1; then
        cat log >&2
        give_up "apt could not fetch the source of $package"
    fi
    mv "$package"-*/ "$folder/$package"
done
