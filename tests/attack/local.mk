attack_tests = tests/attack/attack tests/attack/mozjpeg tests/attack/views
check_PROGRAMS += $(attack_tests)
TESTS += $(attack_tests)
