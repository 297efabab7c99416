lib_libcore_la_SOURCES += \
	lib/mark/grid/body.c lib/mark/grid/body.h \
	lib/mark/grid/imprint.c lib/mark/grid/imprint.h \
	lib/mark/grid/equalizer.c lib/mark/grid/equalizer.h \
	lib/mark/grid/frame.c lib/mark/grid/frame.h \
	lib/mark/grid/header.c lib/mark/grid/header.h \
	lib/mark/grid/moulder.c lib/mark/grid/moulder.h \
	lib/mark/grid/planner.c lib/mark/grid/planner.h \
	lib/mark/grid/probe.c lib/mark/grid/probe.h \
	lib/mark/grid/projection.c lib/mark/grid/projection.h \
	lib/mark/grid/reader.c lib/mark/grid/reader.h \
	lib/mark/grid/sites.c lib/mark/grid/sites.h \
	lib/mark/grid/spectrum.c lib/mark/grid/spectrum.h \
	lib/mark/grid/survey.c lib/mark/grid/survey.h \
	lib/mark/grid/sync.c lib/mark/grid/sync.h \
	lib/mark/grid/visibility.c lib/mark/grid/visibility.h \
	lib/mark/grid/writer.c
