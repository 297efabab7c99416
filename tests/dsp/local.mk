dsp_tests = tests/dsp/fourier tests/dsp/kernels tests/dsp/resample tests/dsp/trellis \
	tests/dsp/warp
check_PROGRAMS += $(dsp_tests)
TESTS += $(dsp_tests)
