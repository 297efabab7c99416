lib_libcore_la_SOURCES += \
	lib/image/bits.c lib/image/bits.h \
	lib/image/buffer.c lib/image/buffer.h \
	lib/image/coefficients.c lib/image/coefficients.h \
	lib/image/compare.c \
	lib/image/convert.c \
	lib/image/image.c lib/image/image.h lib/image/picture.h \
	lib/image/jpeg-codec.c lib/image/jpeg-codec.h \
	lib/image/jpeg-markers.c lib/image/jpeg-metadata.c lib/image/jpeg-pixels.c lib/image/jpeg.h \
	lib/image/load.c \
	lib/image/metadata.c lib/image/metadata.h \
	lib/image/paint-pixels.c lib/image/paint-pixels.h \
	lib/image/painter.c lib/image/painter.h \
	lib/image/png-chunks.c lib/image/png-metadata.c lib/image/png-pixels.c lib/image/png.h \
	lib/image/raster.c lib/image/raster.h \
	lib/image/rounding.c lib/image/rounding.h \
	lib/image/tiff.c lib/image/tiff.h \
	lib/image/webp.c lib/image/webp.h
