LONG_TESTS += tests/code/published.sh
EXTRA_DIST += tests/code/published.sh tests/code/published.txt

kernel_tests = tests/code/kernels tests/code/tcq-detector tests/code/trellis
check_PROGRAMS += $(kernel_tests)
TESTS += $(kernel_tests)
