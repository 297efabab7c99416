#!/usr/bin/env bash
# Runs the examples of the man pages that simulate and design codes.
source "$(dirname "$0")/examples-runner.sh"

add_pages slow
run_tests "$@"
