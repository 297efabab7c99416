lib_libcore_la_SOURCES += \
	lib/image/bits.c lib/image/bits.h \
	lib/image/buffer.c lib/image/buffer.h \
	lib/image/compare.c \
	lib/image/convert.c \
	lib/image/errors.c lib/image/errors.h \
	lib/image/exif.c lib/image/exif.h \
	lib/image/format.h lib/image/formats.c \
	lib/image/image.c lib/image/image.h \
	lib/image/internal.h \
	lib/image/load.c \
	lib/image/metadata.c lib/image/metadata.h \
	lib/image/mosaic.c lib/image/mosaic.h \
	lib/image/raster.c lib/image/raster.h \
	lib/image/reload.c lib/image/reload.h \
	lib/image/translate.c lib/image/translate.h \
	lib/image/jpeg/codec.c lib/image/jpeg/codec.h \
	lib/image/jpeg/coefficients.c lib/image/jpeg/coefficients.h \
	lib/image/jpeg/jpeg.h \
	lib/image/jpeg/markers.c \
	lib/image/jpeg/metadata.c \
	lib/image/jpeg/pixels.c \
	lib/image/paint/painter.c lib/image/paint/painter.h \
	lib/image/paint/pixels.c lib/image/paint/pixels.h \
	lib/image/paint/rounding.c lib/image/paint/rounding.h \
	lib/image/png/chunks.c \
	lib/image/png/metadata.c \
	lib/image/png/pixels.c \
	lib/image/png/png.h \
	lib/image/webp/webp.c lib/image/webp/webp.h
