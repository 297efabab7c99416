lib_libcore_la_SOURCES += \
	lib/mark/bits/body.c lib/mark/bits/body.h \
	lib/mark/bits/header.c lib/mark/bits/header.h \
	lib/mark/bits/reader.c lib/mark/bits/reader.h \
	lib/mark/bits/sites.c lib/mark/bits/sites.h \
	lib/mark/bits/writer.c

dist_man_MANS += man/dirtypaper-format-bits.5
