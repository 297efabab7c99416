lib_libcore_la_SOURCES += \
	lib/mark/envelope.c lib/mark/envelope.h \
	lib/mark/finding.c lib/mark/finding.h \
	lib/mark/key.c lib/mark/key.h \
	lib/mark/layout.h
