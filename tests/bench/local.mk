# Benchmarks, each beside its yardstick. They need "./bootstrap deps bench".
.PHONY: bench bench-decoder
bench: bench-decoder

EXTRA_PROGRAMS += tests/bench/decoder
tests_bench_decoder_SOURCES = tests/bench/decoder.c \
	tests/bench/decoder-itpp.cc tests/bench/decoder-peak.c tests/bench/decoder.h
tests_bench_decoder_LDADD = $(LDADD) -litpp

bench-decoder: tests/bench/decoder$(EXEEXT)
	tests/bench/decoder
