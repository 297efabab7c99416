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
	lib/extract/informed/reader.c lib/extract/informed/reader.h \
	lib/extract/informed/tiles.c lib/extract/informed/tiles.h \
	lib/extract/lattice/autocorrelation.c lib/extract/lattice/autocorrelation.h \
	lib/extract/lattice/geometry.c lib/extract/lattice/geometry.h \
	lib/extract/lattice/inset.c lib/extract/lattice/inset.h \
	lib/extract/lattice/ladder.c lib/extract/lattice/ladder.h \
	lib/extract/lattice/lattice.c lib/extract/lattice/lattice.h \
	lib/extract/lattice/oblique.c lib/extract/lattice/oblique.h \
	lib/extract/lattice/region.c lib/extract/lattice/region.h \
	lib/extract/lattice/restoration.c lib/extract/lattice/restoration.h \
	lib/extract/lattice/scout.c lib/extract/lattice/scout.h \
	lib/extract/lattice/square.c lib/extract/lattice/square.h \
	lib/extract/lattice/stretched.c lib/extract/lattice/stretched.h \
	lib/extract/lattice/tiling.c lib/extract/lattice/tiling.h \
	lib/extract/lattice/tracker.c lib/extract/lattice/tracker.h \
	lib/extract/lattice/views.c lib/extract/lattice/views.h \
	lib/extract/outline/edges.c lib/extract/outline/edges.h \
	lib/extract/outline/reader.c lib/extract/outline/reader.h \
	lib/extract/tiled/bent.c \
	lib/extract/tiled/colour.c lib/extract/tiled/colour.h \
	lib/extract/tiled/decoder.c lib/extract/tiled/decoder.h \
	lib/extract/tiled/flat.c lib/extract/tiled/flat.h \
	lib/extract/tiled/location.c lib/extract/tiled/location.h \
	lib/extract/tiled/pilot.c lib/extract/tiled/pilot.h \
	lib/extract/tiled/reader.c lib/extract/tiled/reader.h \
	lib/extract/tiled/squares.c
