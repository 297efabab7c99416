mark_tests = tests/mark/envelope tests/mark/fourier tests/mark/key
check_PROGRAMS += $(mark_tests)
TESTS += $(mark_tests)
