#!/usr/bin/env bash
# Holds the exported symbols and the program's options against symbols.txt and options.txt.
# Programs and scripts rely on every line of them: add lines, but never remove or change one.
# After an addition, "make -C .build update-interface" rewrites the two lists.
source "$(dirname "$0")/tap.sh"

readonly lists=$source_dir/tests/cli

list_symbols() {
    # AddressSanitizer and older linkers add names of their own, which start with "_".
    nm --dynamic --defined-only "$build_dir/lib/.libs/libdirtypaper.so" |
        awk '$3 !~ /^_/ { print $3 }' | sort
}

list_commands() {
    dirtypaper --help | awk '/^  [a-z]/ { print $1 }'
}

# Lines such as "embed -k --key=KEYFILE".
list_options() {
    local command
    for command in $(list_commands); do
        dirtypaper "$command" --help |
            sed -nE "s/^  ((-[a-zA-Z]),( ))?(--[^ ]+).*/$command \2\3\4/p"
    done | sort
}

test_exported_symbols_are_the_listed_ones() {
    list_symbols | diff "$lists/symbols.txt" -
}

test_the_header_declares_the_listed_symbols() {
    grep -v '^#' "$source_dir/lib/dirtypaper.h" | tr '\n' ' ' | grep -oP 'DP_API [^(]*?\K\w+(?= \()' |
        sort | diff "$lists/symbols.txt" -
}

test_options_are_the_listed_ones() {
    list_options | diff "$lists/options.txt" -
}

test_the_manual_has_every_command_and_option() {
    local command option missing=()
    for command in $(list_commands); do
        has "$source_dir/man/dirtypaper.1" ".Xr dirtypaper-$command 1"
        for option in $(list_options | sed -nE "s/^$command .*--([^=]+).*/\1/p" | grep -vx help); do
            # The keys of a design file are options too, and are set in bold.
            grep -qE "( -|Sy (.* )?)$option( |\$)" "$source_dir/man/dirtypaper-$command.1" ||
                missing+=("$command --$option")
        done
    done
    equal "${missing[*]}" ''
}

if [[ ${1:-} == --update ]]; then
    list_symbols >"$lists/symbols.txt"
    list_options >"$lists/options.txt"
else
    run_tests "$@"
fi
