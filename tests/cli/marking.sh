#!/usr/bin/env bash
# embed, extract, capacity and attack on one picture.
source "$(dirname "$0")/tap.sh"

test_a_message_survives_a_messenger() {
    picture in.jpg 384 256
    key key
    exits 0 dirtypaper embed -k key -m 'Copy 17' --survive social in.jpg marked.jpg
    prints ''
    says 'proven to survive "social"'
    exits 0 dirtypaper attack resize:0.5+jpeg:75 marked.jpg sent.jpg
    carries sent.jpg 'Copy 17' -k key
}

test_every_byte_value_passes_through_pipes() {
    picture in.png
    printf '%b' "$(printf '\\x%02x' {0..255})" >message
    dirtypaper embed -f message --survive lossless --psnr 42 - - <in.png |
        dirtypaper extract - | cmp - message
}

test_hex_and_an_empty_message() {
    picture in.png
    embed --hex '48:69 0A' in.png hex.png
    carries hex.png $'Hi\n'
    embed -m '' in.png empty.png
    carries empty.png ''
    exits 0 dirtypaper extract --json empty.png
    holds '.[0] | .found and .bytes == 0 and .text == ""'
}

test_no_mark_is_a_clean_no() {
    picture in.png
    key key
    embed -k key -m secret in.png marked.png
    exits 1 dirtypaper extract -k key -o message in.png
    says 'in.png: no mark'
    absent message
    exits 1 dirtypaper extract marked.png
    prints ''
    says 'give that with -k'
    exits 1 dirtypaper extract --json marked.png
    holds '. == [{file: "marked.png", found: false}]'
}

test_a_refusal_says_what_would_fit() {
    picture in.png
    head -c 50000 /dev/zero >long
    exits 1 embed -f long in.png marked.png
    absent marked.png
    says 'in.png: 50000 bytes do not survive "jpeg:90" at 42 dB'
    head -c "$(sed -n 's/.*; \([1-9][0-9]*\) do\..*/\1/p' err)" long >short
    exits 0 embed -f short in.png marked.png
}

test_a_refusal_names_the_nearest_preset() {
    picture in.png 64 64
    exits 1 dirtypaper embed -m 'Copy 17 for Acme' --survive edit in.png marked.png
    says 'in.png: no message survives "edit" in this picture at 40 dB. This message does survive "'
    exits 0 dirtypaper embed -m 'Copy 17 for Acme' --survive "$(sed -n 's/^Use --survive \([a-z]*\).*/\1/p' err)" \
        in.png marked.png
}

test_embed_accepts_what_capacity_says() {
    picture in.png
    key key
    exits 0 dirtypaper capacity --json --survive jpeg:90 --psnr 42 in.png
    holds '.[0].bytes > 100'
    head -c "$(jq .bytes out)" in.png >message
    exits 0 embed -k key -f message in.png marked.png
    dirtypaper extract -k key marked.png | cmp - message
}

test_the_capacity_table() {
    picture in.png 128 96
    exits 0 dirtypaper capacity in.png
    equal "$(awk '{ print $1 }' out | paste -sd ' ')" '--survive lossless jpeg social edit web'
    awk 'NR > 1 { print $2 }' out | sort --check --numeric-sort --reverse
    equal "$(dirtypaper capacity --survive jpeg in.png)" "$(awk '$1 == "jpeg" { print $2 }' out)"
    exits 1 dirtypaper capacity --survive noise:200 in.png
    prints $'0\n'
}

test_embed_says_what_it_chose() {
    picture in.png
    head -c 1500 /dev/zero >message
    exits 0 dirtypaper embed -f message in.png marked.png
    says 'chose "lossless"'
    says 'It does not cover compression'
    says 'anyone can read'
}

test_json_and_reports() {
    needs convert compare
    picture in.png
    exits 0 embed -m $'é "a"\n' --json in.png marked.png
    holds 'length == 1 and (.[0] | .bytes == 7 and .survives == "jpeg:90" and .scheme and .layout)'
    holds '.[0].psnr_db | . >= 42 and . < 42.5'
    convert in.png marked.png -depth 16 -grayscale Rec601Luma luma-%d.png
    holds ".[0].psnr_db - $(compare -metric PSNR luma-0.png luma-1.png null: 2>&1 || true) | fabs < 0.05"
    holds ".[0].rgb_psnr_db - $(compare -metric PSNR in.png marked.png null: 2>&1 || true) | fabs < 0.05"
    grep -qE ' at 42\.[0-9] dB, [0-9]+\.[0-9] in RGB ' err

    dirtypaper attack mirror marked.png mirrored.png
    exits 0 dirtypaper extract -v --json mirrored.png
    holds '.[0] | .found and .bytes == 7 and .hex == "c3a9202261220a" and .text == "é \"a\"\n"'
    holds '.[0] | .format == 1 and .margin_db > 0 and (.correction | test("mirror"))'
    grep -qE 'layout, .*; correction: .*mirror.*; margin [0-9.]+ dB' err

    embed --hex ff00 in.png binary.png
    exits 0 dirtypaper extract --json binary.png
    holds '.[0] | .hex == "ff00" and (has("text") | not)'
}

test_diff_shows_the_change() {
    needs convert
    picture in.png
    embed -m a --diff change.png in.png marked.png
    equal "$(convert change.png -format '%wx%h %[fx:abs(mean-0.5)<0.03] %[fx:standard_deviation>0.05]' info:)" \
        '192x128 1 1'
    exits 2 embed -m a --diff ./same.png in.png same.png
    exits 2 embed -m a --diff change.png in.png other.png
    absent other.png
}

test_the_name_chooses_the_format_and_the_content_tells_it() {
    picture in.png
    mv in.png really-png.jpg
    embed -m a really-png.jpg marked.JPEG
    embed -m a really-png.jpg marked
    equal "$(od -An -N2 -tx1 marked.JPEG) $(od -An -N2 -tx1 marked)" ' ff d8  89 50'
    carries marked.JPEG a
    exits 0 embed -m b --quality 50 marked.JPEG again.jpg
    says 'the quality was not applied'
}

test_two_keys() {
    picture in.png 384 256
    key owner
    echo 'the recipient' >phrase
    embed -k owner -m first in.png once.png
    embed --passphrase-file phrase -m second once.png twice.png
    exits 0 dirtypaper extract -k owner --passphrase-file phrase --json twice.png
    holds 'map([.key, .text]) == [["owner", "first"], ["phrase", "second"]]'
}

test_a_truncated_file_is_tried_with_a_warning() {
    picture in.jpg 384 256
    embed -m a in.jpg marked.jpg
    head -c -40 marked.jpg >cut.jpg
    carries cut.jpg a
    says 'cut.jpg: warning'
}

test_threads_do_not_change_the_file() {
    picture in.png
    dirtypaper embed -m same --survive social --threads 1 in.png 1.png
    dirtypaper embed -m same --survive social --threads 5 in.png 5.png
    cmp 1.png 5.png
}

test_attack_takes_camera_as_the_step() {
    picture in.png
    dirtypaper attack camera in.png a.jpg
    dirtypaper attack camera:screen in.png b.jpg
    cmp a.jpg b.jpg
}

test_attack_follows_its_seed() {
    picture in.png
    dirtypaper attack --seed 7 noise:5 in.png a.png
    dirtypaper attack --seed 7 noise:5 - - <in.png | cmp - a.png
    dirtypaper attack --seed 8 noise:5 in.png b.png
    exits 1 cmp a.png b.png
}

test_locales_change_nothing() {
    needs localedef
    localedef -i de_DE -f ISO-8859-1 ./de_DE.ISO-8859-1 || skip 'the locale sources are missing'
    export LOCPATH=$PWD
    equal "$(LC_ALL=de_DE.ISO-8859-1 locale decimal_point)" ,
    picture $'größe \xe9.png'
    local locale
    for locale in C C.UTF-8 de_DE.ISO-8859-1; do
        env LC_ALL=$locale dirtypaper embed -m 'Grüße, 世界' --psnr 42.5 --survive noise:1.5 --json \
            --force $'größe \xe9.png' 写真.png >$locale.txt 2>&1
        env LC_ALL=$locale dirtypaper extract 写真.png >>$locale.txt
        cksum 写真.png >>$locale.txt
        cmp C.txt $locale.txt
    done
    has C.txt 'Grüße, 世界'
    has C.txt '"psnr_db":42.'
}

test_a_terminal_gets_control_characters_escaped() {
    picture in.png
    local message=$'é\e]0;x\a\r\xc2\x9b\xe2\x80\xae\xff\nend'
    embed -m "$message" in.png marked.png
    exits 0 on_terminal 'dirtypaper extract marked.png'
    prints 'é\x1b]0;x\x07\x0d\u009b\u202e\xff'$'\r\nend\r\n'
    carries marked.png "$message"
}

test_threads_follow_the_affinity_mask() {
    needs taskset
    needs_tracing
    needs_plain_build
    picture in.png
    local core
    core=$(awk '/^Cpus_allowed_list/ { print $2 + 0 }' /proc/self/status)
    local trace=(taskset -c "$core" strace -f -e 'trace=clone,clone3' -o)
    "${trace[@]}" default.txt dirtypaper embed -m hi in.png a.png
    "${trace[@]}" one.txt dirtypaper embed --threads 1 -m hi in.png b.png
    "${trace[@]}" two.txt dirtypaper embed --threads 2 -m hi in.png c.png
    equal "$(grep -c CLONE_THREAD default.txt)" "$(grep -c CLONE_THREAD one.txt)"
    (($(grep -c CLONE_THREAD two.txt) > $(grep -c CLONE_THREAD one.txt)))
}

run_tests "$@"
