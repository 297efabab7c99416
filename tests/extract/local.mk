extract_tests = tests/extract/bent tests/extract/failure tests/extract/outline \
	tests/extract/reframed tests/extract/restoration tests/extract/unmarked tests/extract/windows
check_PROGRAMS += $(extract_tests)
TESTS += $(extract_tests)

LONG_TESTS += tests/extract/screenshot.sh tests/extract/unmarked-long.sh
EXTRA_DIST += tests/extract/screenshot.sh tests/extract/unmarked-long.sh
