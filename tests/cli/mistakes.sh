#!/usr/bin/env bash
# A slip on the command line loses nothing, and gets a hint.
source "$(dirname "$0")/tap.sh"

test_a_missing_input_is_named_first() {
    picture photo.jpg
    exits 2 embed -m a missing.png photo.jpg
    says 'missing.png: cannot read'
    lacks err --force
    exits 2 dirtypaper attack none missing.png photo.jpg
    lacks err --force
}

test_swapped_arguments() {
    picture photo.png
    touch -d 2020-01-01 photo.png
    embed -m a photo.png o.png
    exits 2 embed -m a o.png photo.png
    says 'Are the arguments swapped? The input, o.png, is the newer file'
    cp -p photo.png photo-marked.png
    exits 2 dirtypaper attack none photo-marked.png photo.png
    says 'is named like a copy'
    exits 2 embed -m a photo.png o.png
    says --force
    lacks err swapped
}

test_a_message_without_quotes() {
    picture photo.jpg
    exits 2 embed -m Copy 17 photo.jpg o.jpg
    says "in quotes, as in -m 'Copy 17'"
    exits 2 embed -mCopy for Acme photo.jpg marked/
    says 'in quotes'
    exits 2 embed --hex 48 69 photo.jpg o.jpg
    says "--hex '48 69'"
    exits 2 embed -m a my photo.jpg o.jpg
    equal "$(ls)" $'err\nout\nphoto.jpg'
}

test_short_options_take_their_value_as_getopt_does() {
    picture in.png
    key hash.key
    exits 0 embed -qmhello -khash.key in.png o.png
    prints ''
    carries o.png hello -khash.key
    exits 0 embed -m -hq in.png dash.png
    carries dash.png -hq
    exits 2 embed -m a -force in.png o.png
    says 'needs two dashes'
    exits 2 embed -qz -m a in.png o.png
    says 'Unknown option -qz'
    exits 0 dirtypaper embed -h
    has out Usage:
}

test_an_empty_message_gets_a_warning() {
    picture in.png
    exits 0 embed -q -m '' in.png o.png
    says 'warning: the message is empty'
}

test_an_unknown_ending_gets_a_notice() {
    picture photo.jpg
    exits 0 embed -m a photo.jpg o.pgn
    says 'o.pgn: ".pgn" names no picture format, so this file is JPEG'
    exits 0 embed -m a --format png photo.jpg o.dat
    lacks err 'names no picture format'
}

test_a_key_for_a_mark_without_one() {
    picture in.png
    key key
    embed -m a in.png o.png
    exits 1 dirtypaper extract -k key o.png
    says 'try without -k'
}

run_tests "$@"
