lib_libcore_la_SOURCES += \
	lib/mark/campaign.c lib/mark/campaign.h \
	lib/mark/embed.c \
	lib/mark/envelope.c lib/mark/envelope.h \
	lib/mark/extract.c \
	lib/mark/finding.c lib/mark/finding.h \
	lib/mark/host.c lib/mark/host.h \
	lib/mark/key.c lib/mark/key.h \
	lib/mark/layout.c lib/mark/layout.h \
	lib/mark/margin.c lib/mark/margin.h \
	lib/mark/mask.c lib/mark/mask.h \
	lib/mark/options.c lib/mark/options.h \
	lib/mark/proof.c lib/mark/proof.h

include lib/mark/bits/local.mk
include lib/mark/grid/local.mk
include lib/mark/tiled/local.mk

dist_man_MANS += man/dirtypaper-format.5 man/libdirtypaper.3
