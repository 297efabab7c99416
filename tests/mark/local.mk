mark_tests = tests/mark/envelope tests/mark/grid tests/mark/key tests/mark/tiled
check_PROGRAMS += $(mark_tests)
TESTS += $(mark_tests)
