lib_libcore_la_SOURCES += \
	lib/mark/tiled/codeword.c lib/mark/tiled/codeword.h \
	lib/mark/tiled/detail.c lib/mark/tiled/detail.h \
	lib/mark/tiled/draft.c lib/mark/tiled/draft.h \
	lib/mark/tiled/fold.c lib/mark/tiled/fold.h \
	lib/mark/tiled/inset.c lib/mark/tiled/inset.h \
	lib/mark/tiled/layout.c \
	lib/mark/tiled/map.c lib/mark/tiled/map.h \
	lib/mark/tiled/pattern.c lib/mark/tiled/pattern.h \
	lib/mark/tiled/period.c lib/mark/tiled/period.h \
	lib/mark/tiled/pilot.c lib/mark/tiled/pilot.h \
	lib/mark/tiled/plan.c lib/mark/tiled/plan.h \
	lib/mark/tiled/reading.c lib/mark/tiled/reading.h \
	lib/mark/tiled/search.c lib/mark/tiled/search.h \
	lib/mark/tiled/sheet.c lib/mark/tiled/sheet.h \
	lib/mark/tiled/transform.c lib/mark/tiled/transform.h \
	lib/mark/tiled/writer.c lib/mark/tiled/writer.h

dist_man_MANS += man/dirtypaper-format-tiled.5
