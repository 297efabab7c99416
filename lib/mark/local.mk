lib_libcore_la_SOURCES += \
	lib/mark/envelope.c lib/mark/envelope.h \
	lib/mark/key.c lib/mark/key.h \
	lib/mark/bits/body.c lib/mark/bits/body.h \
	lib/mark/bits/header.c lib/mark/bits/header.h \
	lib/mark/bits/sites.c lib/mark/bits/sites.h \
	lib/mark/grid/body.c lib/mark/grid/body.h \
	lib/mark/grid/frame.c lib/mark/grid/frame.h \
	lib/mark/grid/header.c lib/mark/grid/header.h \
	lib/mark/grid/packing.c lib/mark/grid/packing.h \
	lib/mark/grid/projection.c lib/mark/grid/projection.h \
	lib/mark/grid/sites.c lib/mark/grid/sites.h \
	lib/mark/grid/spectrum.c lib/mark/grid/spectrum.h \
	lib/mark/tiled/codeword.c lib/mark/tiled/codeword.h \
	lib/mark/tiled/detail.c lib/mark/tiled/detail.h \
	lib/mark/tiled/fold.c lib/mark/tiled/fold.h \
	lib/mark/tiled/map.c lib/mark/tiled/map.h \
	lib/mark/tiled/pattern.c lib/mark/tiled/pattern.h

dist_man_MANS += man/dirtypaper-format.5 man/dirtypaper-format-bits.5 \
	man/dirtypaper-format-tiled.5 man/libdirtypaper.3
