# Benchmarks, each beside its yardstick. They need "./bootstrap deps bench".
.PHONY: bench bench-decoder
bench: bench-decoder

EXTRA_PROGRAMS += tests/bench/decoder
tests_bench_decoder_SOURCES = tests/bench/decoder.c \
	tests/bench/decoder-itpp.cc tests/bench/decoder-peak.c tests/bench/decoder.h
tests_bench_decoder_LDADD = $(LDADD) -litpp

bench-decoder: tests/bench/decoder$(EXEEXT)
	tests/bench/decoder

EXTRA_DIST += tests/bench/pictures.sh
.PHONY: bench-pictures
bench: bench-pictures
# libtool hands over the programs themselves, whose wrapper scripts would be timed too.
bench-pictures: src/dirtypaper$(EXEEXT) samples/make-host$(EXEEXT)
	DP_SHARED="$${DP_SHARED:-$(abs_top_srcdir)/../shared}" \
		$(LIBTOOL) --mode=execute bash $(srcdir)/tests/bench/pictures.sh src/dirtypaper samples/make-host
