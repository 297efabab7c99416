vector_table = tests/vectors/table.c tests/vectors/table.h
EXTRA_DIST += tests/vectors/answers.tsv tests/vectors/marks.tsv tests/vectors/vectors.key \
	tests/vectors/pictures

check_PROGRAMS += tests/vectors/answers tests/vectors/read tests/vectors/write
TESTS += tests/vectors/answers tests/vectors/read
tests_vectors_answers_SOURCES = tests/vectors/answers.c $(vector_table)
tests_vectors_read_SOURCES = tests/vectors/read.c $(vector_table)
# Reading must link without lib/embed and lib/attack.
tests_vectors_read_LDADD = lib/libcore.la
tests_vectors_write_SOURCES = tests/vectors/write.c $(vector_table)

.PHONY: write-vectors
write-vectors: tests/vectors/write$(EXEEXT) samples/make-host$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) tests/vectors/write
