lib_libcore_la_SOURCES += \
	lib/design/api.h lib/design/scheme.h \
	lib/design/design.c lib/design/file.c lib/design/tools.c \
	lib/design/field.c lib/design/field.h \
	lib/design/report.c lib/design/report.h \
	lib/design/tcq-ira-scheme.c lib/design/tcq-ira-scheme.h
