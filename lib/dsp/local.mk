lib_libcore_la_SOURCES += \
	lib/dsp/block.c lib/dsp/block.h \
	lib/dsp/clones.h \
	lib/dsp/constituent.h \
	lib/dsp/fourier.c lib/dsp/fourier.h \
	lib/dsp/homography.c lib/dsp/homography.h \
	lib/dsp/kernels.c lib/dsp/kernels.h \
	lib/dsp/linear.c lib/dsp/linear.h \
	lib/dsp/orientation.h \
	lib/dsp/plane.c lib/dsp/plane.h \
	lib/dsp/resample.c lib/dsp/resample.h \
	lib/dsp/taps.c lib/dsp/taps.h \
	lib/dsp/transform.c lib/dsp/transform.h \
	lib/dsp/trellis.c lib/dsp/trellis.h \
	lib/dsp/warp.c lib/dsp/warp.h \
	lib/dsp/kernels/c.c \
	lib/dsp/kernels/constituent.h \
	lib/dsp/kernels/level.h \
	lib/dsp/kernels/nodes.h \
	lib/dsp/kernels/ring.h \
	lib/dsp/kernels/shuffled.h \
	lib/dsp/kernels/tcq.h \
	lib/dsp/kernels/tcq-four.h \
	lib/dsp/kernels/trellis.h \
	lib/dsp/kernels/vec.h \
	lib/dsp/kernels/vector.c

if X86
noinst_LTLIBRARIES += lib/libavx2.la lib/libavx512.la
lib_libavx2_la_SOURCES = lib/dsp/x86/avx2.c
lib_libavx2_la_CFLAGS = $(AM_CFLAGS) -mavx2 -mfma
lib_libavx512_la_SOURCES = lib/dsp/x86/avx512.c
lib_libavx512_la_CFLAGS = $(AM_CFLAGS) -mavx512f
lib_libcore_la_LIBADD += lib/libavx2.la lib/libavx512.la
endif
