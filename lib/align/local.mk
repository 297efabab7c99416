lib_libcore_la_SOURCES += \
	lib/align/aligner.c lib/align/aligner.h \
	lib/align/consensus.c lib/align/consensus.h \
	lib/align/features.c lib/align/features.h \
	lib/align/placement.c lib/align/placement.h \
	lib/align/refine.c lib/align/refine.h \
	lib/align/residual.c lib/align/residual.h \
	lib/align/shift.c lib/align/shift.h \
	lib/align/tone.c lib/align/tone.h
