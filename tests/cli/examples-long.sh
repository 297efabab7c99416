#!/usr/bin/env bash
# Runs the examples that simulate and design codes.
source "$(dirname "$0")/examples-runner.sh"

test_the_design_in_the_help_decodes() {
    dirtypaper design --help | sed '1,/^Examples:/d' >example
    exits 0 bash -e -o pipefail example
    grep -qE '^# decoded +1$' my.design
    equal "$(tail -n 1 out | awk '{ print $6, $7 }')" '10 0' # blocks, and wrong ones
}

add_pages slow
run_tests "$@"
