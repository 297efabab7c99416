#!/usr/bin/env bash
# Makes the README's figure: a photo, its marked copy, and copies that ImageMagick has damaged. It
# writes nothing unless the message is read back from every copy.
#
# coffee.jpg is by Rachel Michetti, who released it under CC0. It comes from scikit-image's sample
# data, saved as a JPEG.
set -euo pipefail

if (($# != 2)); then
    echo "Usage: figure.sh BUILD_DIR FIGURE.jpg" >&2
    exit 2
fi
PATH=$(realpath "$1")/src:$PATH
figure=$(realpath "$2")
photo=$(dirname "$(realpath "$0")")/coffee.jpg
message='Copy 17 for Acme'
font=DejaVu-Sans

if ! convert -list font 2>/dev/null | grep "Font: $font\$" >/dev/null || ! command -v jq >/dev/null; then
    echo "figure.sh: this needs the packages imagemagick, fonts-dejavu-core and jq" >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# check FILE
check() {
    if [[ $(dirtypaper extract "$1") != "$message" ]]; then
        echo "figure.sh: the message was not read from $1" >&2
        exit 1
    fi
}

copies=()
# damage FILE CAPTION OPTION...: makes a copy with those options of convert.
damage() {
    convert marked.jpg "${@:3}" "$1"
    check "$1"
    copies+=(-label "$2" "$1")
}

# With the published key, the same build always makes the same figure.
psnr=$(dirtypaper embed --quiet --json -m "$message" "$photo" marked.jpg | jq '.rgb_psnr_db | round')
check marked.jpg
damage thumbnail.jpg '240 px thumbnail' -resize 240x240 -quality 80
damage cropped.jpg 'Cropped to half the area' -crop 400x300+110+10 +repage -quality 80
damage turned.jpg 'Turned by 20 degrees' -background white -rotate 20 -quality 80
damage compressed.webp 'WebP at quality 40' -quality 40
damage grey.jpg 'Grey, JPEG at quality 30' -grayscale Rec601Luma -quality 30

montage -font "$font" -pointsize 19 -label 'The original' "$photo" \
    -label "Marked with \"$message\", at a PSNR of $psnr dB" marked.jpg \
    -tile 2x1 -geometry +5+5 top.png
montage -font "$font" -pointsize 17 "${copies[@]}" -tile x1 -geometry 234x160+4+5 bottom.png
convert top.png bottom.png -gravity center -append -strip -sampling-factor 2x2 -quality 85 "$figure"
