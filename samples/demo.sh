#!/usr/bin/env bash
# Marks a picture, damages it as a messenger would, and reads the message back.
set -euo pipefail

if (($# < 2 || $# > 3)); then
    echo "Usage: demo.sh BUILD_DIR DEMO_DIR [PICTURE]" >&2
    exit 2
fi
build=$(realpath "$1")
demo=$2
picture=${3:+$(realpath "$3")}
PATH=$build/src:$build/samples:$PATH

message='This sentence is in the pixels, not in the metadata. It came through being shrunk to'
message+=' half its size and compressed, and was read with nothing but the key.'

# step TITLE COMMAND...: shows a command, and runs it.
step() {
    printf '\n# %s\n$ %s\n' "$1" "${*:2}"
    "${@:2}"
}

mkdir -p "$demo"
cd "$demo"
if [[ -z $picture ]]; then
    picture=host.png
    step 'Paint a picture to mark' make-host "$picture"
fi
[[ -e demo.key ]] || step 'Make a key' dirtypaper keygen demo.key
printf '%s\n' "$message" >message.txt

step 'Hide the message' \
    dirtypaper embed -k demo.key -f message.txt --survive social --diff change.png --force \
    "$picture" marked.png
step 'Halve the picture and compress it' \
    dirtypaper attack --force resize:0.5+jpeg:75 marked.png sent.jpg
step 'Read the message from the damaged copy' \
    dirtypaper extract -k demo.key -v -o received.txt --force sent.jpg
cat received.txt
cmp message.txt received.txt

printf '\nThe message came back exactly. The pictures are in %s.\n' "$PWD"
