lib_libcore_la_SOURCES += \
	lib/code/catalogue.c lib/code/catalogue.h \
	lib/code/code.c lib/code/code.h \
	lib/code/codec.c lib/code/codec.h \
	lib/code/family.c lib/code/family.h \
	lib/code/implement.h \
	lib/code/spec.c \
	lib/code/trial.c \
	lib/code/baselines/scalar-turbo.c \
	lib/code/baselines/shaper.c lib/code/baselines/shaper.h \
	lib/code/baselines/vq-ra.c \
	lib/code/binary/binary.c lib/code/binary/binary.h \
	lib/code/binary/codec.c \
	lib/code/binary/detector.c lib/code/binary/detector.h \
	lib/code/binary/family.c lib/code/binary/family.h \
	lib/code/binary/published.c \
	lib/code/binary/quantizer.c lib/code/binary/quantizer.h \
	lib/code/graph/accumulator.c lib/code/graph/accumulator.h \
	lib/code/graph/graph.c lib/code/graph/graph.h \
	lib/code/graph/ira.c lib/code/graph/ira.h \
	lib/code/graph/route-detector.c lib/code/graph/route-detector.h \
	lib/code/graph/strata.c lib/code/graph/strata.h \
	lib/code/nested/checks.c lib/code/nested/checks.h \
	lib/code/nested/decoder.c \
	lib/code/nested/family.c lib/code/nested/family.h \
	lib/code/nested/interleaver.c lib/code/nested/interleaver.h \
	lib/code/nested/nested.c lib/code/nested/nested.h \
	lib/code/nested/outer.c lib/code/nested/outer.h \
	lib/code/nested/parts.h \
	lib/code/nested/published.c \
	lib/code/nested/quantizer.c \
	lib/code/nested/reed-solomon.c lib/code/nested/reed-solomon.h \
	lib/code/nested/turbo.c lib/code/nested/turbo.h \
	lib/code/tcq/best.c \
	lib/code/tcq/detector.c lib/code/tcq/detector.h \
	lib/code/tcq/family.c lib/code/tcq/family.h \
	lib/code/tcq/list.c lib/code/tcq/list.h \
	lib/code/tcq/long.c lib/code/tcq/long.h \
	lib/code/tcq/multilevel.c \
	lib/code/tcq/published.c \
	lib/code/tcq/tcq.c lib/code/tcq/tcq.h \
	lib/code/tcq/tcq-ira.c lib/code/tcq/tcq-ira.h \
	lib/code/tcq/tcq-sira.c

dist_man_MANS += man/dirtypaper-format-codes.5 man/dirtypaper-format-nested.5
