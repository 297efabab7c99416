lib_libcore_la_SOURCES += \
	lib/trace/lineup.c lib/trace/lineup.h \
	lib/trace/matcher.c lib/trace/matcher.h \
	lib/trace/overlay.c lib/trace/overlay.h \
	lib/trace/tracer.c
