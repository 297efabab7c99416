lib_libcore_la_SOURCES += lib/dsp/fourier.c lib/dsp/fourier.h
lib_libcore_la_SOURCES += lib/dsp/plane.c lib/dsp/plane.h
