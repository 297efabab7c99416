lib_libcore_la_SOURCES += \
	lib/design/design.c \
	lib/design/field.c lib/design/field.h \
	lib/design/file.c \
	lib/design/report.c lib/design/report.h \
	lib/design/scheme.c lib/design/scheme.h \
	lib/design/tools.c \
	lib/design/binary/evolution.c lib/design/binary/evolution.h \
	lib/design/binary/mixture.c lib/design/binary/mixture.h \
	lib/design/binary/plan.c lib/design/binary/plan.h \
	lib/design/binary/scheme.c \
	lib/design/binary/search.c \
	lib/design/binary/trajectory.c lib/design/binary/trajectory.h \
	lib/design/binary/transfer.c lib/design/binary/transfer.h \
	lib/design/tcq/density.c lib/design/tcq/density.h \
	lib/design/tcq/evolution.c lib/design/tcq/evolution.h \
	lib/design/tcq/exit.c \
	lib/design/tcq/plan.h \
	lib/design/tcq/polynomials.c \
	lib/design/tcq/test-block.c lib/design/tcq/test-block.h \
	lib/design/tcq/profile.c lib/design/tcq/profile.h \
	lib/design/tcq/scheme.c \
	lib/design/tcq/tunnel.c
