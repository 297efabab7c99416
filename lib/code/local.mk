lib_libcore_la_SOURCES += \
	lib/code/catalogue.c lib/code/catalogue.h \
	lib/code/code.c lib/code/code.h lib/code/implement.h \
	lib/code/codec.c lib/code/codec.h lib/code/spec.c lib/code/trial.c \
	lib/code/family.c lib/code/family.h \
	lib/code/graph.c lib/code/graph.h \
	lib/code/ira.c lib/code/ira.h \
	lib/code/codebooks.c lib/code/codebooks.h \
	lib/code/strata.c lib/code/strata.h \
	lib/code/tcq.c lib/code/tcq.h \
	lib/code/tcq-ira-family.c lib/code/tcq-ira-family.h \
	lib/code/tcq-detector.c lib/code/tcq-detector.h \
	lib/code/tcq-ira.c lib/code/tcq-ira.h lib/code/tcq-ira-published.c lib/code/tcq-ira-best.c

lib_libcore_la_SOURCES += \
	lib/code/checks.c lib/code/checks.h \
	lib/code/interleaver.c lib/code/interleaver.h \
	lib/code/nested.c lib/code/nested.h lib/code/nested-parts.h \
	lib/code/nested-decoder.c lib/code/nested-quantizer.c lib/code/nested-published.c \
	lib/code/nested-family.c lib/code/nested-family.h \
	lib/code/outer.c lib/code/outer.h lib/code/reed-solomon.c lib/code/reed-solomon.h \
	lib/code/turbo.c lib/code/turbo.h

lib_libcore_la_SOURCES += \
	lib/code/route-detector.c lib/code/route-detector.h \
	lib/code/shaper.c lib/code/shaper.h \
	lib/code/scalar-turbo.c lib/code/tcq-sira.c lib/code/vq-ra.c

lib_libcore_la_SOURCES += \
	lib/code/binary.c lib/code/binary.h lib/code/binary-codec.c lib/code/binary-published.c \
	lib/code/binary-family.c lib/code/binary-family.h \
	lib/code/binary-cyclic.c lib/code/binary-cyclic.h \
	lib/code/binary-detector.c lib/code/binary-detector.h \
	lib/code/binary-quantizer.c lib/code/binary-quantizer.h

dist_man_MANS += man/dirtypaper-format-codes.5 man/dirtypaper-format-nested.5
