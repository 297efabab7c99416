code_tests = tests/code/baselines/cliffs tests/code/baselines/shaper \
	tests/code/binary/binary tests/code/codec tests/code/graph/graphs tests/code/nested/nested \
	tests/code/nested/outer tests/code/nested/turbo tests/code/tcq/detector \
	tests/code/tcq/families tests/code/tcq/four-codebooks tests/code/tcq/list \
	tests/code/tcq/long tests/code/tcq/multilevel tests/code/tcq/tcq
check_PROGRAMS += $(code_tests)
TESTS += $(code_tests)

LONG_TESTS += tests/code/published.sh
EXTRA_DIST += tests/code/published.sh tests/code/published.txt
