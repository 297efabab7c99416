# make fuzz [FUZZ_SECONDS=600] [FUZZ_TARGETS=pictures]: needs clang, and is no part of make check.
FUZZ_SECONDS = 600
FUZZ_TARGETS = attacks header keys metadata pictures search
EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/run.sh

EXTRA_PROGRAMS += tests/fuzz/attacks tests/fuzz/header tests/fuzz/keys tests/fuzz/metadata \
	tests/fuzz/pictures tests/fuzz/search
fuzz_planting = tests/fuzz/planting.c tests/fuzz/planting.h
tests_fuzz_header_SOURCES = tests/fuzz/header.c $(fuzz_planting)
tests_fuzz_search_SOURCES = tests/fuzz/search.c $(fuzz_planting)
tests_fuzz_attacks_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_header_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_keys_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_metadata_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_pictures_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_search_LDFLAGS = -fsanitize=fuzzer

.PHONY: fuzz
fuzz:
	MAKEFLAGS= bash $(top_srcdir)/tests/fuzz/run.sh $(FUZZ_SECONDS) $(FUZZ_TARGETS)
