LONG_TESTS += tests/code/published.sh
EXTRA_DIST += tests/code/published.sh tests/code/published.txt

kernel_tests = tests/code/kernels tests/code/tcq-detector tests/code/trellis
check_PROGRAMS += $(kernel_tests)
TESTS += $(kernel_tests)

paper_tests = tests/code/cliffs tests/code/nested tests/code/outer \
	tests/code/shaper tests/code/turbo
check_PROGRAMS += $(paper_tests)
TESTS += $(paper_tests)

code_tests = tests/code/codec tests/code/families tests/code/graphs tests/code/tcq \
	tests/code/tcq-four
check_PROGRAMS += $(code_tests)
TESTS += $(code_tests)

check_PROGRAMS += tests/code/binary
TESTS += tests/code/binary
