#!/usr/bin/env bash
# Help, bad usage, bad input, and completion.
source "$(dirname "$0")/tap.sh"

refuses() {
    exits 2 dirtypaper "${@:2}"
    says "$1"
    prints ''
}

test_help_and_version() {
    dirtypaper --version | head -n 1 >out
    grep -qE '^dirtypaper [0-9]+\.[0-9]+\.[0-9]+$' out
    has "$source_dir/configure.ac" "AC_INIT([dirtypaper], [$(cut -d ' ' -f 2 out)])"
    exits 0 dirtypaper help embed
    has out 'Usage:'
    has out --survive
    refuses 'Usage:'
}

test_bad_usage_names_the_cause() {
    picture in.png
    refuses 'no command "embedd"' embedd
    refuses --bogus embed --bogus
    refuses 'give the message with one of' embed in.png o.png
    refuses 'just one of' embed -m a --hex 00 in.png o.png
    refuses 'too few arguments' embed -m a in.png
    refuses 'given twice' embed -m a -m b in.png o.png
    refuses 'not hexadecimal' embed --hex 0g in.png o.png
    refuses 'not hexadecimal' embed --hex abc in.png o.png
    refuses 'write decimals with a point' embed -m a --psnr 42,5 in.png o.png
    refuses 'from 20 to 70' embed -m a --psnr nan in.png o.png
    refuses 'jpg:75' embed -m a --survive jpg:75 in.png o.png
    refuses 'tcq-ira' embed -m a --scheme best in.png o.png
    refuses 'from 1 to 1024' embed -m a --threads 0 in.png o.png
    refuses 'only PNG, JPEG' embed -m a in.png o.bmp
    refuses 'share standard output' embed -m a --json in.png -
    refuses 'only once' embed -f - - o.png <in.png
    refuses 'I/N' embed -m a --shard 3/2 in.png o.png
    refuses 'one chain' attack social in.png o.png
    equal "$(files_in .)" 'err in.png out'
}

test_bad_input_names_the_file() {
    picture whole.png
    head -c 9000 whole.png >cut.png
    echo 'no picture' >text.png
    : >empty.png
    local file
    for file in missing.png text.png empty.png cut.png; do
        refuses "$file: " embed -m a "$file" o.png
        refuses "$file: " capacity "$file"
        refuses "$file: " attack none "$file" o.png
        [[ $file == cut.png ]] || refuses "$file: " extract "$file"
    done
    absent o.png
}

test_limits() {
    picture in.png
    refuses --max-pixels extract --max-pixels 24575 in.png
    exits 1 dirtypaper extract --max-pixels 24576 in.png
    refuses 'the limit is 1000000 bytes' embed -f /dev/zero in.png o.png
    refuses 'too large for a key file' extract -k /dev/zero in.png
}

test_file_names_cannot_steer_a_terminal() {
    refuses 'a\x1b[2Jb\xff.png' extract $'a\e[2Jb\xff.png'
}

# offers WORD...: what completing the last word gives.
offers() {
    COMP_WORDS=(dirtypaper "$@")
    COMP_CWORD=$#
    _dirtypaper dirtypaper
    echo "${COMPREPLY[*]}"
}

test_completion() {
    # shellcheck source=../../src/completion/dirtypaper
    source "$source_dir/src/completion/dirtypaper"
    equal "$(complete -p dirtypaper)" 'complete -o default -F _dirtypaper dirtypaper'
    equal "$(offers e)" 'embed extract'
    equal "$(offers help ca)" capacity
    equal "$(offers embed --pass)" '--passphrase --passphrase-file'
    equal "$(offers embed --survive jpeg,so)" jpeg,social
    equal "$(offers embed --survive = so)" social
    equal "$(offers embed --format =)" 'png jpeg webp heic avif jxl tiff'
    equal "$(offers capacity --scheme n)" nested-turbo
    equal "$(offers sim --code tcq256-ir)" tcq256-ira
    equal "$(offers embed pho)" '' # bash then completes file names
}

run_tests "$@"
