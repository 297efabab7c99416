lib_libcore_la_SOURCES += \
	lib/base/error.c lib/base/error.h \
	lib/base/library.c \
	lib/base/memo.c lib/base/memo.h \
	lib/base/memory.c lib/base/memory.h \
	lib/base/parallel.c lib/base/parallel.h \
	lib/base/progress.c lib/base/progress.h \
	lib/base/range.h \
	lib/base/stream.c lib/base/stream.h \
	lib/base/text.c

# It holds the version, which comes from the command line and from no header.
lib/base/library.lo: $(top_srcdir)/configure.ac
