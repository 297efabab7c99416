#!/usr/bin/env bash
# Runs the examples of the man pages, but for the slow ones.
source "$(dirname "$0")/examples-runner.sh"

add_pages quick
run_tests "$@"
