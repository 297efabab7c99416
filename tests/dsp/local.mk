dsp_tests = tests/dsp/fourier tests/dsp/kernels tests/dsp/resample tests/dsp/trellis
check_PROGRAMS += $(dsp_tests)
TESTS += $(dsp_tests)
