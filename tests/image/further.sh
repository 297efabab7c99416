#!/usr/bin/env bash
# Each picture in $DP_SHARED/images/formats keeps its metadata, and 16 bytes through another
# program's JPEG 85; or it is refused.
source "$(dirname "$0")/../cli/tap.sh"

readonly FOLDER=${DP_SHARED:-}/images/formats MESSAGE='sixteen bytes ok'
# In these, of 100 pixels a side or less, 16 bytes do not stand compression.
readonly TOO_SMALL=' hpredict_cmyk.tiff interlaced.gif lossy_alpha.webp '

# The tags of EXIF, XMP, IPTC and the profile, but for those that say how the pixels are stored.
# A thumbnail repeats the profile, and depth and gain maps take their own XMP with them.
tags() {
    exiftool -json -a -G1:4 -n -u -b -EXIF:all -MakerNotes:all -XMP:all -IPTC:all -ICC_Profile \
        '--*Strip*' --ThumbnailOffset --FillOrder --SampleFormat --SubfileType "$@" |
        grep -vE 'SourceFile|"XMP-(HDRGainMap|apdi|depth[A-Za-z]*|portraitLightingEffect):' |
        sed -E 's/:Copy[0-9]+:/:/; s/,$//' | sort -u
}

check_picture() {
    local original=$FOLDER/$1 marked=marked.${1##*.} widened=() survive=()
    needs convert cjpeg exiftool heif-convert avifdec
    [[ $1 != *.gif && $1 != *.bmp ]] || marked=marked.png
    if [[ $1 == rgb32f_color.tiff ]]; then
        exits 2 dirtypaper embed -m "$MESSAGE" "$original" "$marked"
        says floating-point
        return
    elif [[ $TOO_SMALL == *" $1 "* ]]; then
        exits 1 dirtypaper embed --survive jpeg:85 -m "$MESSAGE" "$original" "$marked"
        says survive
        return
    fi
    # This one is too small for the preset "jpeg", so by default it falls to "lossless".
    [[ $1 != grey-metadata.heic ]] || survive=(--survive jpeg:85)
    exits 0 dirtypaper embed "${survive[@]}" -m "$MESSAGE" "$original" "$marked"
    sed -n 's/.*: \(16 bytes\)/# \1/p' err >&3
    if grep -q 'became 8-bit' err; then widened=(--BitsPerSample --Compression --Predictor); fi
    diff <(tags "${widened[@]}" "$original") <(tags "${widened[@]}" "$marked")

    # heif-convert turns the picture, and avifdec does not.
    case $marked in
    *.hei?) heif-convert "$marked" seen.png ;;
    *.avif) avifdec "$marked" seen.png ;;
    *) convert "$marked" seen.png ;;
    esac
    convert seen.png -background white -alpha remove -strip -depth 8 ppm:- | cjpeg -quality 85 >seen.jpg
    carries seen.jpg "$MESSAGE"
}

if [[ ! -d $FOLDER ]]; then
    echo "1..0 # SKIP the pictures in \$DP_SHARED are absent"
    exit
fi
for path in "$FOLDER"/*.{avif,bmp,gif,heic,heif,tiff,webp}; do
    name=${path##*/}
    eval "test_${name//[^A-Za-z0-9]/_}() { check_picture ${name@Q}; }"
done
run_tests "$@" 3>&1
