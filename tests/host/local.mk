# The library inside programs that have their own use for FFTW.
host_tests = tests/host/unload
# This one must not link FFTW's threads library, which would then stay loaded in any case.
tests_host_unload_LDADD = $(PLUGIN_HOST_LIBS)
EXTRA_tests_host_unload_DEPENDENCIES = lib/libdirtypaper.la

if FFTW_OPENMP
host_tests += tests/host/openmp
tests_host_openmp_LDADD = -lfftw3f_omp $(LDADD)
endif

check_PROGRAMS += $(host_tests)
TESTS += $(host_tests)
