#!/usr/bin/env bash
# What the README and docs/ name must exist: the program's options, links, and files of the source.
source "$(dirname "$0")/tap.sh"

readonly pages=("$source_dir"/README.md "$source_dir"/docs/*.md)

# Prints lines such as "embed --survive". A command ends at a quote, a pipe or a comment.
list_used_options() {
    sed -e :a -e '/\\$/ { N; s/\\\n//; ba }' "${pages[@]}" | sed "s/ '[^']*'//g" |
        grep -oP "(dirtypaper |\`)\K($(cut -d ' ' -f 1 "$1" | uniq | paste -sd '|')) [^\`|#]*" |
        awk '{ for (i = 2; i <= NF; i++) if ($i ~ /^\[?--?[a-z]/) print $1, $i }' | tr -d '[]'
}

test_commands_use_options_that_exist() {
    local options=$source_dir/tests/cli/options.txt
    awk '{ for (i = 2; i <= NF; i++) { sub(/=.*/, "", $i); print $1, $i } }' "$options" >known
    list_used_options "$options" >used
    has used 'bench --tool-extract'
    equal "$(grep -vxFf known used)" ''
}

list_anchors() {
    sed -nE 's/^#+ //p' "$1" | tr 'A-Z ' a-z- | tr -cd 'a-z0-9\n-'
}

test_links_lead_somewhere() {
    local page link file broken=()
    for page in "${pages[@]}"; do
        while read -r link; do
            file=$(dirname "$page")/${link%#*}
            [[ $link != '#'* ]] || file=$page
            [[ -e $file ]] && { [[ $link != *'#'* ]] || grep -qx -e "${link#*#}" <(list_anchors "$file"); } ||
                broken+=("${page##*/}: $link")
            echo "$link" >>seen
        done < <(grep -oP '\]\(\K(?!https?:)[^)]+' "$page")
    done
    has seen 'codes.md#list-decoding'
    equal "${broken[*]}" ''
}

test_named_files_exist() {
    local path missing=()
    grep -ohP '`\K(lib|src|tests|samples)/[\w./-]*' "${pages[@]}" | sort -u >paths
    has paths lib/dirtypaper.h
    while read -r path; do
        # A test's program is named without its ".c".
        [[ -e $source_dir/$path || -e $source_dir/$path.c ]] || missing+=("$path")
    done <paths
    equal "${missing[*]}" ''
}

run_tests "$@"
