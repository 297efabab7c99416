LONG_TESTS += tests/code/published.sh
EXTRA_DIST += tests/code/published.sh tests/code/published.txt
