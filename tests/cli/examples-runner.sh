# Makes a test of each man page's EXAMPLES. Its displays run in order, in a folder with photo.jpg,
# photos/ and my.key; one that starts with #include is compiled instead, and run on a marked file.
# shellcheck shell=bash
source "$(dirname "$0")/tap.sh"

# Writes the displays of a page to example-01, example-02 and so on.
split_examples() {
    awk '/^\.Sh/ { wanted = $2 == "EXAMPLES" }
        !wanted { next }
        /^\.(Bd|Dl)/ { file = sprintf("example-%02d", ++count) }
        /^\.Ed/ { shown = 0 }
        shown || sub(/^\.Dl /, "") { print >file }
        /^\.Bd/ { shown = 1 }' "$1"
    sed -i 's/\\&//g; s/\\-/-/g; s/\\(aq/'\''/g; s/\\e/\\/g' example-*
}

run_program() {
    local flags
    needs_plain_build
    read -ra flags < <(pkg-config --cflags --libs glib-2.0)
    cc -Wall -Werror -x c "$1" -I "$source_dir/lib" -L "$build_dir/lib/.libs" -ldirtypaper \
        "${flags[@]}" -o program
    embed -m hello --force photo.jpg marked.jpg
    ./program marked.jpg
}

run_examples() {
    needs convert jq
    picture photo.jpg 384 256
    photos
    key my.key
    split_examples "$1"
    for example in example-*; do
        if grep -q '^#include' "$example"; then
            run_program "$example"
        else
            bash -ex -o pipefail "$example"
        fi
    done
}

# add_pages quick|slow: adds a test for each such page that has examples. Those of the format
# pages, in section 5, are numbers and not commands.
add_pages() {
    local page pace name
    while read -r page; do
        [[ $page =~ -(sim|design)\.1$ ]] && pace=slow || pace=quick
        [[ $pace == "$1" ]] || continue
        name=${page//[.-]/_}
        eval "test_examples_of_$name() { run_examples \"\$source_dir/man/$page\"; }"
    done < <(cd "$source_dir/man" && grep -l '^\.Sh EXAMPLES' -- *.[137])
}
