# Every test speaks TAP. C tests use GLib's g_test, and get LDADD unless they set their own.
# The folders mirror those of lib. What makes their pictures and messages is in libsupport.
check_LIBRARIES = tests/libsupport.a
tests_libsupport_a_SOURCES = tests/image/support.c tests/image/support.h \
	tests/embed/support.c tests/embed/support.h \
	tests/extract/scene.c tests/extract/scene.h
LDADD = $(check_LIBRARIES) lib/libwriter.la lib/libcore.la
TEST_EXTENSIONS = .sh
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/.build-aux/tap-driver.sh
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = \
	export G_TEST_SRCDIR='$(abs_top_srcdir)/tests' G_TEST_BUILDDIR='$(abs_top_builddir)/tests'; \
	export DIRTYPAPER='$(abs_top_builddir)/src/dirtypaper'; \
	export LSAN_OPTIONS='suppressions=$(abs_top_srcdir)/tests/image/heif/leaks.supp:print_suppressions=0'; \
	export DP_SHARED="$${DP_SHARED:-$(abs_top_srcdir)/../shared}";

.PHONY: check-long
check-long: all $(check_PROGRAMS)
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(LONG_TESTS)'

include tests/dsp/local.mk
include tests/code/local.mk
include tests/design/local.mk
include tests/image/local.mk
include tests/attack/local.mk
include tests/mark/local.mk
include tests/extract/local.mk
include tests/trace/local.mk
include tests/embed/local.mk
include tests/host/local.mk
include tests/python/local.mk
include tests/vectors/local.mk
include tests/cli/local.mk
include tests/web/local.mk
include tests/fuzz/local.mk
include tests/long/local.mk
include tests/bench/local.mk
