lib_libwriter_la_SOURCES += \
	lib/attack/chain.c lib/attack/chain.h \
	lib/attack/geometry.c \
	lib/attack/parse.c \
	lib/attack/rotate.c \
	lib/attack/step.h \
	lib/attack/values.c
dist_man_MANS += man/dirtypaper-attacks.7
