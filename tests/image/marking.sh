#!/usr/bin/env bash
# The program on the further formats, and on pictures of unusual shape.
source "$(dirname "$0")/../cli/tap.sh"

readonly MESSAGE='sixteen bytes ok'

# needs_formats NAME...: as --version spells them.
needs_formats() {
    local name
    for name; do
        grep -qE "^  $name +read" <<<"$(dirtypaper --version)" || skip "this build lacks $name"
    done
}

test_lossy_outputs_keep_the_budget() {
    needs_formats HEIC AVIF 'JPEG XL'
    needs convert heif-convert avifdec djxl dwebp
    picture in.png 256 192
    local ending
    for ending in heic avif jxl webp; do
        exits 0 embed --json -m "$MESSAGE" in.png "out.$ending"
        holds '.[0].psnr_db >= 42 and .[0].psnr_db < 43'
        (($(wc -c <"out.$ending") < $(wc -c <in.png) / 2)) || fail "out.$ending is not compressed"
        case $ending in
        heic) heif-convert out.heic seen.png ;;
        avif) avifdec out.avif seen.png ;;
        jxl) djxl out.jxl seen.png ;;
        webp) dwebp out.webp -o seen.png ;;
        esac
        convert seen.png -quality 90 seen.jpg
        carries seen.jpg "$MESSAGE"
    done
    exits 1 embed --quality 1 -m "$MESSAGE" in.png coarse.avif
    says 'alone leaves'
    absent coarse.avif
}

test_output_does_not_depend_on_cores() {
    needs_formats HEIC AVIF
    needs taskset
    picture in.png 256 192
    local ending core
    core=$(taskset -pc $$ | grep -oE '[0-9]+$')
    for ending in heic avif; do
        dirtypaper attack none in.png "all.$ending"
        taskset -c "$core" dirtypaper attack none in.png "one.$ending"
        cmp "all.$ending" "one.$ending"
    done
}

test_mark_reads_after_public_encoders() {
    needs_formats HEIC AVIF 'JPEG XL' TIFF GIF
    needs convert avifenc heif-enc cjxl
    picture in.png 384 256
    dirtypaper embed --survive social -m "$MESSAGE" in.png marked.png
    avifenc marked.png copy.avif
    heif-enc marked.png -o copy.heic
    cjxl marked.png copy.jxl
    local copy
    for copy in copy.{gif,tiff,bmp}; do convert marked.png "$copy"; done
    for copy in copy.*; do carries "$copy" "$MESSAGE"; done
    convert marked.png in.png moving.gif
    carries moving.gif "$MESSAGE"
    says 'first frame'
}

test_folder_takes_every_format() {
    needs_formats HEIC AVIF 'JPEG XL' TIFF GIF
    needs convert
    picture in.png
    mkdir photos
    local name
    for name in a.heic b.avif c.jxl d.tiff e.webp; do dirtypaper attack none in.png "photos/$name"; done
    convert in.png photos/f.gif
    convert in.png photos/g.bmp
    cp photos/d.tiff photos/raw.nef
    exits 0 embed -m hello photos marked
    equal "$(files_in marked)" 'a.heic b.avif c.jxl d.tiff e.png f.png g.png'
    equal "$(head -c 12 marked/b.avif | tail -c 8)" ftypavif
    exits 0 dirtypaper extract --json marked
    holds 'length == 7 and all(.text == "hello")'
    exits 2 embed -m hello in.png out.gif
    says 'only PNG, JPEG'
}

test_avif_step() {
    needs_formats AVIF
    picture in.png 256 192
    dirtypaper embed --survive avif:50 -m hello in.png marked.png
    dirtypaper attack avif:50 marked.png sent.png
    carries sent.png hello
    dirtypaper attack avif:1 marked.png ruined.png
    exits 1 dirtypaper extract ruined.png
}

test_missing_library_is_named() {
    needs_formats TIFF
    picture in.png
    dirtypaper attack none in.png in.tif
    local soname
    soname=$(grep -aoE 'libtiff\.so\.[0-9]+' "$build_dir/lib/.libs/libcore.a" | head -n 1)
    mkdir broken
    : >"broken/$soname"
    export LD_LIBRARY_PATH=$PWD/broken:$LD_LIBRARY_PATH
    exits 2 dirtypaper extract in.tif
    says 'TIFF files need libtiff, which could not be loaded'
    exits 2 embed -m hello in.png out.tif
    absent out.tif
    exits 0 dirtypaper --version
    has out 'TIFF     not available (libtiff)'
}

test_jpeg_loads_no_further_codec() {
    needs strace
    needs_plain_build
    picture in.jpg
    exits 1 strace -f -o calls -e trace=openat dirtypaper extract in.jpg
    has calls in.jpg
    equal "$(grep -cE 'lib(heif|jxl|tiff|gif)' calls)" 0
}

test_wider_than_a_jpeg() {
    # ImageMagick refuses such a width, so Perl writes a BMP of 66000 by 16 pixels.
    perl -e 'print pack ("a2 V3 V3 v2 x24", "BM", 0, 0, 54, 40, 66000, 16, 1, 24),
        map { chr (100 + $_ % 66000 % 57) x 3 } 1 .. 16 * 66000' >in.bmp
    exits 0 embed -m hi in.bmp out.png
    carries out.png hi
    exits 2 embed -m hi in.bmp out.jpg
    says 'limit of 65500 a side'
}

# A quarter of the picture shows, and the rest is clear.
test_strength_is_judged_on_what_shows() {
    needs convert compare
    picture part.png
    convert part.png -background none -extent 384x256 PNG32:in.png
    exits 0 embed --json -m hi in.png out.png
    local seen
    seen=$(compare -metric PSNR part.png 'out.png[192x128+0+0]' -alpha off null: 2>&1 || true)
    holds ".[0].psnr_db >= 42 and (.[0].psnr_db - $seen | fabs) < 0.3"
}

# At the front of the file, this Adobe segment would have its YCbCr shown as RGB.
test_late_adobe_segment_changes_no_colour() {
    needs djpeg
    picture plain.jpg 256 192
    perl -0777 -pe 's/JFIF/none/; s/\xff\xd9$/\xff\xee\0\x0eAdobe\0d\0\0\0\0\0$&/' \
        plain.jpg >late.jpg
    exits 0 embed -m "$MESSAGE" plain.jpg expected.jpg
    exits 0 embed -m "$MESSAGE" late.jpg marked.jpg
    cmp <(djpeg marked.jpg) <(djpeg expected.jpg)
}

run_tests "$@"
