lib_libwriter_la_SOURCES += \
	lib/attack/backdrop.c lib/attack/backdrop.h \
	lib/attack/camera.c \
	lib/attack/chain.c lib/attack/chain.h \
	lib/attack/colour.c \
	lib/attack/geometry.c \
	lib/attack/mozjpeg.c \
	lib/attack/parse.c \
	lib/attack/paste.c \
	lib/attack/perspective.c \
	lib/attack/rotate.c \
	lib/attack/step.h \
	lib/attack/values.c
dist_man_MANS += man/dirtypaper-attacks.7
