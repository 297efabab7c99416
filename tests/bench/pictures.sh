#!/usr/bin/env bash
# Times the program beside libjpeg's tools, and prints the table of docs/speed.md.
#
# The 12-megapixel photo is a mosaic of $DP_SHARED/images/large, or else a generated landscape;
# DP_PHOTO names another. DP_HUGE=0 leaves out the 120-megapixel rows, which take 4 GB.
set -euo pipefail

dirtypaper=$(realpath "$1")
make_host=$(realpath "$2")
shared=$(realpath -m "${DP_SHARED:-.}")
photo=${DP_PHOTO:+$(realpath "$DP_PHOTO")}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# seconds RUNS COMMAND...: the median elapsed time.
seconds() {
    hyperfine --shell=none --ignore-failure --runs "$1" --export-json times.json \
        "$(printf '%q ' "${@:2}")" >/dev/null 2>&1
    jq '.results[0].median' times.json
}

# The mean processor time, user and system, of the command that was last timed.
cpu_seconds() {
    jq '.results[0] | .user + .system' times.json
}

# megabytes STATUS COMMAND...: the peak resident size of a run, which must end with that status.
megabytes() {
    local status=0
    env time --quiet --format %M --output memory.txt "${@:2}" >/dev/null 2>errors.txt || status=$?
    ((status == $1)) || { cat errors.txt >&2 && return 1; }
    echo $(($(<memory.txt) * 1024 / 1000000))
}

# print_row WORK YARDSTICK ITS_SECONDS SECONDS CPU_SECONDS MEGABYTES
print_row() {
    awk -v work="$1" -v yardstick="$2" -v unit="$3" -v time="$4" -v cpu="$5" -v memory="$6" 'BEGIN {
        printf "| %s | %.3f | %.3f | %d | %s | %.1f |\n", work, time, cpu, memory, yardstick, time / unit }'
}

# row WORK YARDSTICK ITS_SECONDS STATUS ARGUMENT...: leaves last_seconds.
row() {
    local memory
    memory=$(megabytes "$4" "$dirtypaper" "${@:5}")
    last_seconds=$(seconds "$runs" "$dirtypaper" "${@:5}")
    print_row "$1" "$2" "$3" "$last_seconds" "$(cpu_seconds)" "$memory"
}

decoding_seconds() {
    seconds 21 djpeg -outfile /dev/null "$1"
}

make_pictures() {
    if [[ -d $shared/images/large ]]; then
        convert "$shared/images/kodak/kodim05.png" small.png
        montage "$shared"/images/large/*.png -resize '1334x1504^' -gravity center \
            -extent 1334x1504 -tile 3x2 -geometry +0+0 miff:- |
            convert - -crop 4000x3008+0+0 -depth 8 photo.ppm
    else
        echo "The photos are absent; these figures are for generated pictures." >&2
        "$make_host" small.png
        "$make_host" photo.png 4000 3008
        convert photo.png photo.ppm
    fi
    if [[ $photo ]]; then cp "$photo" photo.jpg; else cjpeg -quality 92 photo.ppm >photo.jpg; fi
    djpeg photo.jpg >photo.ppm
    for size in 16 200 4096; do head -c "$size" small.png >"$size.bin"; done
}

bench_small() {
    "$dirtypaper" embed -q -k key -f 4096.bin --survive jpeg:75 --psnr 42 small.png marked.png
    "$dirtypaper" attack jpeg:75 marked.png small.jpg
    row 'Extract 4096 bytes, 768x512' djpeg "$(decoding_seconds small.jpg)" 0 \
        extract -k key small.jpg
}

# The time of a manifest of ten copies, less that of two, over eight.
bench_copies() {
    local copy memory few few_cpu all command=("$dirtypaper" embed -k key --force --manifest)
    echo input,output,message >ten.csv
    for copy in {10..19}; do echo "photo.jpg,copies/$copy.jpg,Copy $copy for Acme"; done >>ten.csv
    head -n 3 ten.csv >two.csv
    memory=$(megabytes 0 "${command[@]}" two.csv)
    few=$(seconds 3 "${command[@]}" two.csv)
    few_cpu=$(cpu_seconds)
    all=$(seconds 3 "${command[@]}" ten.csv)
    print_row 'Each further copy from a manifest' 'djpeg, cjpeg' "$1" "$(jq -n "($all - $few) / 8")" \
        "$(jq -n "($(cpu_seconds) - $few_cpu) / 8")" "$memory"
}

# The time to search the ten copies, less that for two, over eight.
bench_trace() {
    local memory few few_cpu all command=("$dirtypaper" trace copies/10.jpg)
    memory=$(megabytes 0 "${command[@]}" copies)
    few=$(seconds 3 "${command[@]}" copies/1[01].jpg)
    few_cpu=$(cpu_seconds)
    all=$(seconds 3 "${command[@]}" copies)
    print_row 'Trace each further copy' djpeg "$1" "$(jq -n "($all - $few) / 8")" \
        "$(jq -n "($(cpu_seconds) - $few_cpu) / 8")" "$memory"
}

bench_photo() {
    local decoding recoding cpu
    decoding=$(decoding_seconds photo.jpg)
    cpu=$(cpu_seconds)
    recoding=$(jq -n "$decoding + $(seconds 21 cjpeg -quality 92 -outfile /dev/null photo.ppm)")
    print_row 'djpeg, then cjpeg, 12 MP' djpeg "$decoding" "$recoding" "$(jq -n "$cpu + $(cpu_seconds)")" \
        "$(megabytes 0 cjpeg -quality 92 -outfile /dev/null photo.ppm)"
    row 'Embed 200 bytes for social, 12 MP' 'djpeg, cjpeg' "$recoding" 0 \
        embed -k key -f 200.bin --survive social --force photo.jpg social.jpg
    embed_seconds=$last_seconds
    row 'Extract them' djpeg "$decoding" 0 extract -k key social.jpg
    extract_seconds=$last_seconds
    row 'Find no mark' djpeg "$decoding" 1 extract -k key photo.jpg
    none_seconds=$last_seconds
    row 'Find no mark, with --quick' djpeg "$decoding" 1 extract -k key --quick photo.jpg
    row 'Embed 16 bytes, no options' 'djpeg, cjpeg' "$recoding" 0 \
        embed -k key -f 16.bin --force photo.jpg default.jpg
    default_seconds=$last_seconds
    row 'Extract them' djpeg "$decoding" 0 extract -k key default.jpg
    "$dirtypaper" attack crop:0.75+jpeg:92 default.jpg cropped.jpg
    row 'Extract them after a crop' djpeg "$decoding" 0 extract -k key cropped.jpg
    cropped_seconds=$last_seconds
    bench_copies "$recoding"
    bench_trace "$decoding"
    runs=3
    row 'Capacity, all rows' 'djpeg, cjpeg' "$recoding" 0 capacity photo.jpg
    capacity_seconds=$last_seconds
}

# Ten copies of the photo, five across.
bench_huge() {
    local width height
    read -r width height < <(identify -ping -format '%w %h\n' photo.jpg)
    jpegtran -crop "$((5 * width))x$((2 * height))+0+0" photo.jpg >huge.jpg
    for place in {1..9}; do
        jpegtran -drop "+$((place % 5 * width))+$((place < 5 ? 0 : height))" photo.jpg \
            -outfile next.jpg huge.jpg
        mv next.jpg huge.jpg
    done
    runs=1
    row 'Find no mark, 120 MP' '12 MP' "$none_seconds" 1 extract -k key huge.jpg
    row 'Embed for social, 120 MP' '12 MP' "$embed_seconds" 0 \
        embed -k key -f 200.bin --survive social --force huge.jpg social.jpg
    row 'Extract them' '12 MP' "$extract_seconds" 0 \
        extract -k key social.jpg
    row 'Embed with no options, 120 MP' '12 MP' "$default_seconds" 0 \
        embed -k key -f 16.bin --force huge.jpg default.jpg
    "$dirtypaper" attack --force crop:0.75+jpeg:92 default.jpg cropped.jpg
    row 'Extract them after a crop' '12 MP' "$cropped_seconds" 0 extract -k key cropped.jpg
    row 'Capacity, 120 MP' '12 MP' "$capacity_seconds" 0 capacity huge.jpg
}

make_pictures
"$dirtypaper" keygen key 2>/dev/null
echo '| Work | Seconds | CPU seconds | MB | Yardstick | Times the yardstick |'
echo '|---|---|---|---|---|---|'
runs=21
bench_small
runs=5
bench_photo
[[ ${DP_HUGE:-1} == 0 ]] || bench_huge
