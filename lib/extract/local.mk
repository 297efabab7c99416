lib_libcore_la_SOURCES += \
	lib/extract/extract.c \
	lib/extract/margin.h \
	lib/extract/planes.c lib/extract/planes.h \
	lib/extract/readers.c lib/extract/readers.h \
	lib/extract/search.c lib/extract/search.h \
	lib/extract/bits/reader.c lib/extract/bits/reader.h \
	lib/extract/grid/borders.c lib/extract/grid/borders.h \
	lib/extract/grid/cutout.c lib/extract/grid/cutout.h \
	lib/extract/grid/equalizer.c lib/extract/grid/equalizer.h \
	lib/extract/grid/native-edges.c lib/extract/grid/native-edges.h \
	lib/extract/grid/periodogram.c lib/extract/grid/periodogram.h \
	lib/extract/grid/reader.c lib/extract/grid/reader.h \
	lib/extract/grid/reframed.c lib/extract/grid/reframed.h \
	lib/extract/grid/scaled-edges.c lib/extract/grid/scaled-edges.h \
	lib/extract/grid/seams.c lib/extract/grid/seams.h \
	lib/extract/grid/sine.h \
	lib/extract/grid/spectrum.c lib/extract/grid/spectrum.h \
	lib/extract/grid/sync.c lib/extract/grid/sync.h \
	lib/extract/grid/windows.c lib/extract/grid/windows.h \
	lib/extract/tiled/decoder.c lib/extract/tiled/decoder.h \
	lib/extract/tiled/inset.c lib/extract/tiled/inset.h \
	lib/extract/tiled/lattice.c lib/extract/tiled/lattice.h \
	lib/extract/tiled/pilot.c lib/extract/tiled/pilot.h \
	lib/extract/tiled/reader.c lib/extract/tiled/reader.h
