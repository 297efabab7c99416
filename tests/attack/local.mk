attack_tests = tests/attack/attack
check_PROGRAMS += $(attack_tests)
TESTS += $(attack_tests)
