design_tests = tests/design/file tests/design/tools
check_PROGRAMS += $(design_tests)
TESTS += $(design_tests)

if PROGRAM
TESTS += tests/design/command.sh
endif
EXTRA_DIST += tests/design/command.sh

check_PROGRAMS += tests/design/binary
TESTS += tests/design/binary
