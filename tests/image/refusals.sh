#!/usr/bin/env bash
# Pictures that the program must refuse: with status 2, a cause, and no output.
source "$(dirname "$0")/../cli/tap.sh"

test_invalid_png_suite_files() {
    local path paths=("${DP_SHARED:-}"/images/pngsuite/x*.png)
    [[ -e ${paths[0]} ]] || skip "the pictures in \$DP_SHARED are absent"
    equal "${#paths[@]}" 14
    for path in "${paths[@]}"; do
        exits 2 dirtypaper embed -m hello "$path" marked.png
        grep -qE 'PNG file is damaged|not a PNG' err
        exits 2 dirtypaper attack none "$path" marked.png
        absent marked.png
    done
}

test_truncated_file_is_only_read() {
    picture photo.jpg 384 256
    embed -m hello photo.jpg marked.jpg
    head -c -20 marked.jpg >cut.jpg
    exits 2 embed -m again cut.jpg again.jpg
    says 'truncated'
    carries cut.jpg hello
    says 'using what is readable'
}

# libjpeg decodes the luma of a JPEG whose chroma is sampled at 2 to 3, but not its colours.
test_jpeg_with_only_a_luma() {
    picture photo.png 384 512
    convert photo.png ppm:- | cjpeg -sample 3x1,1x2,1x1 | perl -0777 -pe '
        s/(\xff\xc0\0\x11\x08)\x02(\0\x01\x80\x03\x01\x31\0\x02)\x12/$1\x01$2\x21/' >odd.jpg
    exits 1 dirtypaper extract odd.jpg
    exits 2 dirtypaper capacity odd.jpg
    says 'Fractional sampling'
    exits 2 embed --strip -m hello odd.jpg marked.jpg
    says 'Fractional sampling'
    absent marked.jpg
}

# From too little memory to enough: the program may refuse, but never dies.
test_every_memory_limit() {
    needs_plain_build
    local megabytes format status
    for format in jpg png; do
        picture "photo.$format" 1536 1024
        for ((megabytes = 40, status = 2; status == 2; megabytes += 12)); do
            (ulimit -v $((1024 * megabytes)) && exec dirtypaper embed --survive social -m hello \
                "photo.$format" "marked.$format" 2>err) && status=0 || status=$?
            ((status == 0)) || { equal "$status" 2 && says 'not enough memory'; }
        done
        ((megabytes > 52)) || fail 'no limit was low enough to be met'
    done
}

run_tests "$@"
