mark_tests = tests/mark/embed tests/mark/envelope tests/mark/fourier tests/mark/grid \
	tests/mark/key tests/mark/schemes tests/mark/survive tests/mark/threads
check_PROGRAMS += $(mark_tests)
TESTS += $(mark_tests)

mark_support = tests/mark/support.c tests/mark/support.h
tests_mark_embed_SOURCES = tests/mark/embed.c $(mark_support)
tests_mark_grid_SOURCES = tests/mark/grid.c $(mark_support)
tests_mark_schemes_SOURCES = tests/mark/schemes.c $(mark_support)
tests_mark_survive_SOURCES = tests/mark/survive.c $(mark_support)
tests_mark_threads_SOURCES = tests/mark/threads.c $(mark_support)

check_PROGRAMS += tests/mark/bits
TESTS += tests/mark/bits
tests_mark_bits_SOURCES = tests/mark/bits.c $(image_support)
