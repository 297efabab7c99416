#!/usr/bin/env bash
# Builds libFuzzer targets with clang, ASan and UBSan under ./fuzz, and runs each for a while.
# Usage: run.sh SECONDS TARGET...      A finding is left in ./fuzz as crash-*, leak-* or the like.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=$1
shift

# seed_TARGET writes the first inputs into the current directory.
seed_attacks() {
    printf 'edit, lossless' >presets
    printf 'stretch:1.2+perspective:0.9+paste:0.5+hue:-0.1,contrast:2+grey+invert,roll:9+cutout:0.5+smooth:5+mozjpeg:60' >views
    printf 'noise:2+bsc:0.1+resize:1.5:box+fit:9:bicubic+gain:1.1+blur:0.7,cover:0.3' >steps
    printf 'rotate:-90+mirror+flatten:black+webp:0,none+flatten:white+resize:2e-1:lanczos' >turns
}

seed_keys() {
    printf '# The published key.\r\ndirtypaper-key-1:%064d%s\r\n\r\n' 0 851b3f6c >plain
    iconv -t UTF-16 plain >marked
    iconv -t UTF-16BE plain >unmarked
    iconv -t UTF-32 plain >wide
}

# A recipe for each stage and frame, then samples.
seed_header() {
    local stage scaled
    for stage in 0 1 2; do
        for scaled in 0 1; do
            printf '%b' "\\x$stage\\x7f\\x5f\\x$scaled\\0\\0\\x0c\\0\\0\\x09\\0\\x01\\x02" \
                'Some samples of middling level.' >"$stage-$scaled"
        done
    done
}

seed_search() {
    local scaled
    for scaled in 0 1; do
        printf '%b' "\x0\x3f\x2f\x$scaled\0\0\x0c\0\0\x09\0\x01\x02" 'Some more samples.' >"$scaled"
    done
}

seed_metadata() {
    convert -seed 1 -size 21x12 plasma: -depth 8 -strip -write plain.jpg PNG32:plain.png
    avifenc --irot 1 --imir 0 plain.png turned.avif >/dev/null
    heif-enc -t 8 plain.png -o grid.heic
    exiftool -q -overwrite_original -Orientation#=6 -ISO=1 -GPSLatitude=1 -InteropIndex#=R03 \
        -XMP-GCamera:MicroVideo=1 -IPTC:City=b plain.jpg
    exiftool -b -EXIF plain.jpg >exif
    exiftool -b -XMP plain.jpg >xmp
    convert plain.jpg 8BIM:blocks
    printf '\x81\x05\x0c\0\x0a\x0a\x19\x66\x7f\xfb\x47\x82\x02\x1a\x12\x08' >av1
    rm plain.*
}

seed_pictures() {
    local type name
    convert -seed 1 -size 20x12 plasma: -depth 8 -strip plain.png
    convert plain.png -depth 16 -interlace PNG PNG64:deep.png
    convert plain.png -colors 9 -fuzz 20% -transparent gray PNG8:palette.png
    convert plain.png -colorspace gray -depth 2 -transparent black grey.png
    convert plain.png -interlace JPEG progressive.jpg
    convert plain.png -colorspace CMYK inks.jpg
    convert plain.png ppm:- | cjpeg -arithmetic -rgb -restart 1 >arithmetic.jpg
    convert plain.png plain.webp
    printf '\0\0\0\x84....\x02...mntrRGB XYZ ............acsp%88s\0\0\0\0' '' >profile.icc
    convert plain.png -colors 9 -compress RLE BMP3:runs.bmp
    convert plain.png -colors 9 BMP2:core.bmp
    convert plain.png -alpha set masks.bmp
    convert plain.png -colorspace CMYK -alpha set -compress LZW inks.tif
    convert plain.png -colors 9 -define tiff:tile-geometry=16x16 TIFF64:tiles.tif
    convert plain.png -depth 16 -interlace Plane -compress None planes.tif
    for type in png jpg webp tif gif; do
        name=tagged.$type
        convert plain.png "$name"
        exiftool -q -m -overwrite_original -Orientation#=6 -XMP:Title=a -IPTC:City=b -Comment=c \
            '-ICC_Profile<=profile.icc' "$name"
    done
    {
        printf '\xff\xd8\xff\xe2\0\x40MPF\0MM\0*\0\0\0\x08\0\x01\xb0\x02\0\x07\0\0\0\x20\0\0\0\x1a'
        head -c 36 /dev/zero
        tail -c +3 progressive.jpg
        cat progressive.jpg
    } >two.jpg
}

mkdir -p fuzz
cd fuzz
if [[ ! -f Makefile ]]; then
    # No input steers the numeric loops, so tracing them would only slow the search. The unrolled
    # kernels take minutes to instrument, and are left to the sanitized run of the tests.
    printf 'src:*/lib/%s/*\n' dsp code >untraced
    printf 'src:*/lib/dsp/%s/*\n' kernels x86 >unchecked
    "$root/configure" --quiet --disable-program --disable-shared --enable-static CC=clang \
        CFLAGS="-O1 -gline-tables-only -Wno-pass-failed -fno-sanitize-recover=all \
            -fsanitize=fuzzer-no-link,address,undefined \
            -fsanitize-coverage-ignorelist=$PWD/untraced -fsanitize-ignorelist=$PWD/unchecked"
fi
for target; do
    make -s "tests/fuzz/$target"
    if [[ ! -d corpus/$target ]]; then
        mkdir -p "corpus/$target"
        if declare -F "seed_$target" >/dev/null; then (cd "corpus/$target" && "seed_$target"); fi
    fi
    G_SLICE=always-malloc G_DEBUG=fatal-criticals "tests/fuzz/$target" \
        -max_total_time="$seconds" -timeout=60 -max_len=8192 "corpus/$target"
done
