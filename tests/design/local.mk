design_tests = tests/design/binary/binary tests/design/file tests/design/tcq/tools
check_PROGRAMS += $(design_tests)
TESTS += $(design_tests)

if PROGRAM
TESTS += tests/design/command.sh
endif
EXTRA_DIST += tests/design/command.sh
