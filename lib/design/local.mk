lib_libcore_la_SOURCES += \
	lib/design/scheme.h \
	lib/design/design.c lib/design/file.c lib/design/tools.c \
	lib/design/field.c lib/design/field.h \
	lib/design/report.c lib/design/report.h \
	lib/design/tcq-ira-scheme.c lib/design/tcq-ira-scheme.h

lib_libcore_la_SOURCES += \
	lib/design/density.c lib/design/density.h \
	lib/design/tcq-probe.c lib/design/tcq-probe.h \
	lib/design/profile.c lib/design/profile.h \
	lib/design/tcq-survey.c lib/design/tcq-survey.h \
	lib/design/trajectory.c lib/design/trajectory.h \
	lib/design/exit.c lib/design/polynomials.c lib/design/tunnel.c

lib_libcore_la_SOURCES += \
	lib/design/binary-mixture.c lib/design/binary-mixture.h \
	lib/design/binary-evolution.c lib/design/binary-evolution.h \
	lib/design/binary-scheme.c lib/design/binary-scheme.h lib/design/binary-search.c \
	lib/design/binary-transfer.c lib/design/binary-transfer.h
