#!/usr/bin/env bash
# Key files, passphrases, and what becomes of secrets.
source "$(dirname "$0")/tap.sh"

# Saves a file again as editors do, each as NAME.WAY.
resave() {
    sed 's/$/\r/' "$1" >"$1.crlf"
    tr '\n' '\r' <"$1" >"$1.cr"
    printf '\xef\xbb\xbf%s' "$(<"$1")" >"$1.bom-and-no-newline"
    printf '\n%s  \n\n\n' "$(<"$1")" >"$1.blanks"
    iconv -f UTF-8 -t UTF-16 "$1.crlf" >"$1.utf16"
    iconv -f UTF-8 -t UTF-16BE "$1" >"$1.utf16-unmarked"
}

test_keygen() {
    umask 0
    exits 0 dirtypaper keygen a.key
    equal "$(stat -c %a a.key)" 600
    cp a.key copy
    exits 2 dirtypaper keygen a.key
    says 'never overwritten'
    cmp a.key copy
    dirtypaper keygen - >b.key
    exits 1 cmp a.key b.key
    ln -s elsewhere link
    exits 2 dirtypaper keygen link
    absent elsewhere
}

test_key_files_as_editors_save_them() {
    picture in.png
    key key
    embed -k key -m hello in.png marked.png
    resave key
    for file in key.*; do
        carries marked.png hello -k "$file"
    done
    carries marked.png hello -k - <key
}

test_a_damaged_key_is_not_taken_for_no_mark() {
    picture in.png
    key key
    tr 0-8 1-9 <key | sed 's/key-2/key-1/' >mistyped
    exits 2 dirtypaper extract -k mistyped in.png
    says 'mistyped: the key is damaged'
    exits 2 dirtypaper extract -k in.png in.png
    says 'not a key file'
    says 'dirtypaper keygen'
}

test_passphrase_files_as_editors_save_them() {
    picture in.png
    echo 'café au lait' >phrase
    embed --passphrase-file phrase -m hello in.png marked.png
    resave phrase
    printf 'cafe\xcc\x81 au\xc2\xa0lait\n' >phrase.decomposed
    printf '\xc2\xa0caf\xc3\xa9 au lait\xe2\x80\x8b\xc2\xa0\n' >phrase.pasted
    for file in phrase.*; do
        carries marked.png hello --passphrase-file "$file"
    done
    exits 1 dirtypaper extract --passphrase-file <(echo 'Café au lait') marked.png
}

test_doubtful_passphrases_are_refused() {
    picture in.png
    key key
    exits 2 embed --passphrase-file <(echo) -m a in.png o.png
    says 'the passphrase is empty'
    exits 2 embed --passphrase-file <(printf 'caf\xe9\n') -m a in.png o.png
    says 'save it as UTF-8'
    exits 2 embed --passphrase-file <(printf 'one\ntwo\n') -m a in.png o.png
    says 'one line'
    exits 2 embed --passphrase-file <(printf 'one\e[D\n') -m a in.png o.png
    says 'control character'
    exits 2 embed --passphrase-file key -m a in.png o.png
    says 'use -k'
    exits 2 setsid --wait dirtypaper embed -p -m a in.png o.png
    says 'use --passphrase-file'
}

# answer PROMPT TEXT: types once the prompt is in the file "out".
answer() {
    for _ in {1..600}; do
        grep -qsF "$1" out && break
        sleep 0.1
    done
    echo "$2"
}

test_a_typed_passphrase_is_asked_twice_and_not_shown() {
    needs script
    picture in.png
    local command='dirtypaper embed -p -m hello --survive jpeg in.png marked.png'
    exits 2 on_terminal "$command" < <(answer Passphrase: sesame && answer 'Once more:' sesam)
    has out differ
    rm out
    exits 0 on_terminal "$command" < <(answer Passphrase: sesame && answer 'Once more:' sesame)
    lacks out sesame
    carries marked.png hello --passphrase-file <(echo sesame)
}

# dump_at_exit ARGUMENT...: leaves the memory of the program, as hexadecimal, in "memory".
dump_at_exit() {
    gdb --batch --nx --readnever -ex 'set startup-with-shell off' -ex 'catch syscall exit_group' \
        -ex run -ex 'gcore core' --args "$DIRTYPAPER" "$@" >out 2>err || skip 'gdb may not trace'
    basenc --base16 --wrap 0 core >memory
}

hex() {
    printf %s "$1" | iconv -f UTF-8 -t "${2:-UTF-8}" | basenc --base16 --wrap 0
}

test_secrets_are_wiped_before_exit() {
    needs gdb basenc
    needs_plain_build
    picture in.png
    key key
    local digits phrase='an open sesame, of more than a few words'
    digits=$(cut -d : -f 2 key)
    echo "$phrase" | iconv -t UTF-16 >phrase

    dump_at_exit embed --threads 1 -k key -m hello --survive jpeg in.png marked.png
    has memory "$(hex marked.png)" # what is not wiped is found
    lacks memory "$(hex "${digits:24:24}")"
    digits=${digits^^}
    lacks memory "${digits:32:32}"

    # This run ends early, before other work has covered what was freed.
    dump_at_exit extract --threads 1 --passphrase-file phrase missing.png
    for encoding in UTF-8 UTF-16LE UTF-32LE; do
        lacks memory "$(hex "${phrase:18:16}" $encoding)"
    done
}

test_a_folder_of_keys() {
    picture in.png
    mkdir -p keys/old empty
    key keys/old/2025
    cp keys/old/2025 keys/z-copy.key
    dirtypaper keygen keys/new.key
    echo 'who has which' >keys/notes.txt
    embed -k keys/old/2025 -m hello in.png marked.png
    exits 0 dirtypaper extract -k keys --json marked.png
    holds 'map([.key, .text]) == [["keys/old/2025", "hello"]]'
    says 'keys/notes.txt: passed over'

    exits 2 dirtypaper extract -k keys --force -o keys/new.key marked.png
    says 'also an input'
    exits 2 dirtypaper extract -k empty marked.png
    says 'no key files'
    exits 2 embed -k keys -m a in.png o.png
    says 'a mark has one key'
    head -c -20 keys/new.key >keys/cut
    exits 2 dirtypaper extract -k keys marked.png
    says 'keys/cut: the key is damaged'
}

run_tests "$@"
