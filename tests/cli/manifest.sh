#!/usr/bin/env bash
# Manifests as spreadsheets save them.
source "$(dirname "$0")/tap.sh"

# shellcheck disable=SC2120 # "exits" passes the arguments
mark_all() {
    embed --manifest list.csv "$@"
}

# The manifest in "list.csv" must make the same two copies as the plain one.
is_understood() {
    exits 0 mark_all "$@"
    equal "$(files_in copies)" '1.png 2.png'
    exits 0 dirtypaper extract --json copies
    holds 'map(.text) == ["Zoë, 1; \"A\"", "007"]'
    rm -r copies
}

plain() {
    printf '%s\n' input,output,message 'in.png,copies/1.png,"Zoë, 1; ""A"""' in.png,copies/2.png,007
}

test_encodings() {
    picture in.png
    (printf '\xef\xbb\xbf' && plain | sed 's/$/\r/') >list.csv
    is_understood
    plain | iconv -f UTF-8 -t UTF-16 >list.csv
    is_understood
    plain | tr '\n' '\r' | iconv -f UTF-8 -t MACINTOSH >list.csv
    is_understood --encoding MACINTOSH
    plain | iconv -f UTF-8 -t WINDOWS-1252 >list.csv
    is_understood --encoding WINDOWS-1252
}

test_an_input_is_found_whichever_way_its_accent_is_written() {
    picture $'\xc3\xa9.png'
    picture $'o\xcc\x88.png'
    printf '%s\n' input,output,message $'e\xcc\x81.png,copies/1.png,a' $'\xc3\xb6.png,copies/2.png,b' >list.csv
    exits 0 mark_all
    equal "$(files_in copies)" '1.png 2.png'
}

test_a_zero_byte_is_named() {
    printf 'input,output,message\nin.png,o.png,a\0b\0c\n' >list.csv
    exits 2 mark_all
    says 'zero byte'
}

test_a_guessed_code_page_is_shown() {
    picture in.png
    plain | iconv -f UTF-8 -t WINDOWS-1252 >list.csv
    exits 0 mark_all
    says 'line 2 is not UTF-8. Read as Windows-1252, it says: in.png,copies/1.png,"Zoë'
    says --encoding
}

# write_in ENCODING MESSAGE
write_in() {
    printf '%s\n' input,output,message in.png,o.png,plain "in.png,p.png,$2" |
        iconv -f UTF-8 -t "$1" >list.csv
}

test_an_unlikely_code_page_is_not_guessed() {
    picture in.png
    local sample
    for sample in 'WINDOWS-1251 Иван' 'GBK 王伟' 'CP932 スズキ' 'CP949 민준' 'UTF-8 Zoë'; do
        write_in "${sample% *}" "${sample#* }"
        [[ $sample != UTF-8* ]] || printf 'in.png,q.png,\xe9\n' >>list.csv
        exits 2 mark_all
        says 'line 3 is neither UTF-8 nor'
        absent o.png
    done
    write_in WINDOWS-1252 'Conceição “Été” Größe SÃO 5 €'
    mark_all
    carries p.png 'Conceição “Été” Größe SÃO 5 €'
}

test_layouts() {
    picture in.png
    printf '%s\n' 'sep=;' 'Recipients, "spring" 2027;;;' ';;;' 'No.; MESSAGE ;Output File;Input' '' \
        '1;"Zoë, 1; ""A""";copies\1.png;in.png' ';;;' $'2; 007 ;copies/2.png\xc2\xa0;"in.png";;' >list.csv
    is_understood
    printf '%s\t%s\t%s\n' in out text in.png copies/1.png 'Zoë, 1; "A"' in.png copies/2.png 007 >list.csv
    is_understood
}

test_messages_from_files_hex_and_several_lines() {
    picture in.png
    echo filed >note
    printf '%s\r\n' 'input,output,message,message file,hex' in.png,1.png,,note, in.png,2.jpg,,,4869 \
        'in.png,3.png,"two' 'lines",,' >list.csv
    mark_all
    exits 0 dirtypaper extract --json 1.png 2.jpg 3.png
    holds 'map(.text) == ["filed\n", "Hi", "two\nlines"]'
}

# is_refused CAUSE ROW: the row follows a good one, on line 3.
is_refused() {
    printf '%s\n' input,output,message in.png,good.png,a "$2" >list.csv
    exits 2 mark_all
    says 'list.csv: line 3: '
    says "$1"
    absent good.png
}

test_what_is_ambiguous_stops_all_with_its_line() {
    picture in.png
    is_refused 'under no heading' 'in.png,o.png,Smith, John'
    is_refused 'quotation mark' 'in.png,o.png,"open'
    is_refused 'quotation mark' 'in.png,o.png,"Bob" Smith'
    is_refused 'no message' 'in.png,o.png,'
    is_refused 'no output' 'in.png,,b'
    is_refused 'already the output of line 2' 'in.png,./good.png,b'
    is_refused 'only PNG, JPEG' 'in.png,o.gif,b'
}

test_what_is_no_manifest() {
    picture in.png
    echo in.png,o.png,a >list.csv
    exits 2 mark_all
    says 'no line names the columns'
    printf 'PK\3\4' >list.csv
    exits 2 mark_all
    says 'Save the sheet as CSV'
    printf '%s\n' input,output,message,text in.png,o.png,a,b >list.csv
    exits 2 mark_all
    says 'line 1: the columns "message" and "text"'
}

test_paths_start_from_the_current_folder() {
    picture job/in.png
    plain >job/list.csv
    exits 2 embed --manifest job/list.csv
    says 'Run the command in "job".'
}

test_no_input_is_overwritten() {
    picture a.png
    picture b.png
    echo kept >note
    printf '%s\n' input,output,message a.png,b.png,1 b.png,c.png,2 >list.csv
    exits 2 mark_all --force
    says 'b.png: this is also an input'
    printf '%s\n' 'input,output,message file' a.png,c.png,note b.png,note,note >list.csv
    exits 2 mark_all --force
    says 'note: this is also an input'
    equal "$(<note)" kept
}

# reads_as ENCODING MESSAGE [OPTION...]: the message is the last thing in the file.
reads_as() {
    printf 'input,output,message\nin.png,o.png,%s' "$2" | iconv -f UTF-8 -t "$1" >list.csv
    exits 0 mark_all --force "${@:3}"
    carries o.png "$2"
}

test_a_named_encoding_gives_the_exact_text() {
    picture in.png
    reads_as WINDOWS-1258 'Chí Linh' --encoding WINDOWS-1258
    reads_as WINDOWS-1255 'שלום' --encoding WINDOWS-1255
    reads_as CP932 'C:\山田~①' --encoding SHIFT_JIS
    reads_as ISO-2022-JP '山田' --encoding ISO-2022-JP
    reads_as UTF-7 'Zoë' --encoding UTF-7
    reads_as UTF-8 'Zoë' --encoding WINDOWS-1252
}

test_encodings_go_by_their_usual_names() {
    picture in.png
    reads_as MACINTOSH 'Martín' --encoding MacRoman
    reads_as ISO-8859-2 'Łódź' --encoding latin-2
    reads_as WINDOWS-1250 'Świętosław' --encoding 1250
    reads_as WINDOWS-1252 'Œuvre' --encoding latin1
    exits 2 mark_all --force --encoding klingon
    says 'the name "klingon" is unknown'
    write_in WINDOWS-1250 'Šťastný'
    exits 2 mark_all --force --encoding latin-2
    says 'line 3 is not'
}

test_a_code_page_in_doubt_is_refused() {
    picture in.png
    local sample
    for sample in 'MACINTOSH Martín' 'MACINTOSH José Müller' 'WINDOWS-1250 Gdańsk' \
        'WINDOWS-1250 Wałęsa' 'WINDOWS-1250 Dvořák' 'WINDOWS-1250 Kučera' 'ISO-8859-2 Erdős' \
        'WINDOWS-1254 Yılmaz' 'WINDOWS-1254 Erdoğan' 'WINDOWS-1257 Bērziņš' 'CP850 Müller' \
        'ISO-2022-JP 山田'; do
        write_in "${sample%% *}" "${sample#* }"
        exits 2 mark_all
        says --encoding
        absent o.png
    done
}

test_doubt_about_an_ignored_column_does_no_harm() {
    picture in.png
    printf '%s\n' name,input,output,message Wałęsa,in.png,o.png,1041 | iconv -f UTF-8 -t WINDOWS-1250 >list.csv
    exits 0 mark_all
    carries o.png 1041
}

test_a_tilde_is_the_home_folder() {
    picture home/in.png
    printf '%s' tilde >home/note
    # shellcheck disable=SC2088 # the program expands it
    printf '%s\n' 'input,output,message file' '~/in.png,~/copies/o.png,~/note' >list.csv
    HOME=$PWD/home exits 0 mark_all
    absent '~'
    carries home/copies/o.png tilde
    picture in.png
    is_refused 'drives and variables' 'in.png,C:\copies\o.png,b'
    is_refused 'drives and variables' "in.png,\$HOME/o.png,b"
}

test_copies_share_the_work_on_their_picture() {
    picture a.jpg 192 128 1
    picture b.png 192 128 2
    printf '%s\n' input,output,message a.jpg,1.jpg,one b.png,2.png,two ./a.jpg,3.jpg,three \
        b.png,4.png,four a.jpg,5.png,five missing.png,6.png,six missing.png,7.png,seven >list.csv
    G_MESSAGES_DEBUG=all exits 2 dirtypaper embed --manifest list.csv --survive jpeg --threads 1
    equal "$(cat out err | grep -c 'made the quick grid survey of jpeg:75,none')" 3
    equal "$(grep -c 'missing.png: cannot read' err)" 2
    equal "$(sed -n 's/^dirtypaper: \([0-9]\)\..*/\1/p' err | paste -sd ' ')" '1 2 3 4 5'

    dirtypaper embed -m three --survive jpeg a.jpg alone.jpg
    cmp alone.jpg 3.jpg
    mkdir first
    mv [1-5].* first
    exits 2 dirtypaper embed --manifest list.csv --survive jpeg --threads 3
    local copy
    for copy in first/*; do cmp "$copy" "${copy#*/}"; done
    carries 4.png four
}

run_tests "$@"
