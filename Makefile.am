# Each directory's local.mk adds its files to the lists that start here.
ACLOCAL_AMFLAGS = -I .build-aux/m4
AM_CPPFLAGS = -I$(top_srcdir)/lib -I$(top_srcdir)/tests -D_GNU_SOURCE -DG_LOG_DOMAIN='"dirtypaper"' $(CORE_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden -fno-math-errno -ffp-contract=off -fopenmp-simd $(WARNING_CFLAGS)

# libcore can read marks by itself, and libwriter adds attacks and embedding. Tests link these, to
# reach what the installed library hides.
noinst_LTLIBRARIES = lib/libcore.la lib/libwriter.la
lib_libwriter_la_SOURCES =
lib_libcore_la_SOURCES =
lib_libcore_la_LIBADD = $(CORE_LIBS) $(GLPK_LIBS)

lib_LTLIBRARIES = lib/libdirtypaper.la
lib_libdirtypaper_la_SOURCES =
lib_libdirtypaper_la_LIBADD = lib/libwriter.la lib/libcore.la
lib_libdirtypaper_la_LDFLAGS = -version-info 1:0:1 -no-undefined $(RESIDENT_LDFLAGS)
include_HEADERS = lib/dirtypaper.h
pkgconfig_DATA = lib/dirtypaper.pc

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
TESTS =
LONG_TESTS =
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST = bootstrap docs

include lib/base/local.mk
include lib/dsp/local.mk
include lib/code/local.mk
include lib/design/local.mk
include lib/image/local.mk
include lib/attack/local.mk
include lib/mark/local.mk
include lib/align/local.mk
include lib/trace/local.mk
include lib/extract/local.mk
include lib/embed/local.mk
include lib/python/local.mk
include src/local.mk
include samples/local.mk
include tests/local.mk
