#!/usr/bin/env bash
# Each picture in $DP_SHARED/images/ordinary keeps 16 bytes through another program's JPEG 80, and
# stays the same file in all but its luma. DP_SURVIVE may name an attack list to mark it for.
source "$(dirname "$0")/../cli/tap.sh"

readonly FOLDER=${DP_SHARED:-}/images/ordinary MESSAGE='sixteen bytes ok'
declare -rA refusals=([apng-animated.png]='animated PNG' [twelve-bit.jpg]='12-bit JPEG')

# Every tag, binary ones too, but for those that say where things lie in the file.
tags() {
    exiftool -json -a -G1:4 -n -u -b -e --System:all --ExifTool:all --ThumbnailOffset \
        --MPImageStart --MPImageLength --AppleDataOffsets "$@" | grep -v SourceFile
}

check_file() {
    local widened=()
    if [[ $2 == *.png ]]; then
        # pngcheck 3 is older than the cICP chunk, and stops at it.
        perl -0777 -pe 's/\0\0\0\x04cICP.{8}//s' "$2" | pngcheck -q
        if grep -q 'became true colour' err; then widened=(--ColorType --Palette); fi
    else
        djpeg -strict -outfile /dev/null "$2"
        local growth=$((100 * $(wc -c <"$2") / $(wc -c <"$1") - 100))
        echo "# ${1##*/} grew by $growth%" >&3
        ((growth < 30)) || fail "the file grew by $growth%"
    fi
    diff <(tags "${widened[@]}" "$1") <(tags "${widened[@]}" "$2")
}

# resave FILE [OPTION...]
resave() {
    convert "$1[0]" "${@:2}" -colorspace sRGB -background white -alpha remove -strip -depth 8 \
        resaved.ppm
    cjpeg -quality 80 -outfile resaved.jpg resaved.ppm
    carries resaved.jpg "$MESSAGE"
}

check_picture() {
    local original=$FOLDER/$1 marked=marked.${1##*.}
    local embed=(dirtypaper embed ${DP_SURVIVE:+--survive "$DP_SURVIVE"} -m "$MESSAGE")
    needs convert cjpeg djpeg exiftool pngcheck
    if [[ -v refusals[$1] ]]; then
        exits 2 "${embed[@]}" "$original" "$marked"
        says "${refusals[$1]}"
        absent "$marked"
        return
    fi
    exits 0 "${embed[@]}" "$original" "$marked"
    sed -n 's/.*: \(16 bytes\)/# \1/p' err >&3
    check_file "$original" "$marked"
    resave "$marked"
    case $(identify -ping -format '%[orientation]' "${marked}[0]") in
    Undefined | TopLeft) ;;
    *) resave "$marked" -auto-orient ;;
    esac
}

if [[ ! -d $FOLDER ]]; then
    echo "1..0 # SKIP the pictures in \$DP_SHARED are absent"
    exit
fi
for path in "$FOLDER"/*.{jpg,png}; do
    name=${path##*/}
    eval "test_${name//[^a-z0-9]/_}() { check_picture ${name@Q}; }"
done
run_tests "$@" 3>&1
