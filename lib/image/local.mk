lib_libcore_la_SOURCES += \
	lib/image/bits.c lib/image/bits.h \
	lib/image/box.h \
	lib/image/buffer.c lib/image/buffer.h \
	lib/image/bytes.h \
	lib/image/colours.c lib/image/colours.h \
	lib/image/compare.c \
	lib/image/convert.c \
	lib/image/dynamic.c lib/image/dynamic.h \
	lib/image/errors.c lib/image/errors.h \
	lib/image/format.h \
	lib/image/formats.c \
	lib/image/image.c lib/image/image.h \
	lib/image/internal.h \
	lib/image/load.c \
	lib/image/lossy.c \
	lib/image/metadata.c lib/image/metadata.h \
	lib/image/mosaic.c lib/image/mosaic.h \
	lib/image/raster.c lib/image/raster.h \
	lib/image/reload.c lib/image/reload.h \
	lib/image/bmp/bmp.c lib/image/bmp/bmp.h \
	lib/image/jpeg/codec.c lib/image/jpeg/codec.h \
	lib/image/jpeg/coefficients.c lib/image/jpeg/coefficients.h \
	lib/image/jpeg/jpeg.h \
	lib/image/jpeg/markers.c \
	lib/image/jpeg/metadata.c \
	lib/image/jpeg/mpf.c \
	lib/image/jpeg/pixels.c \
	lib/image/metadata/exif.c lib/image/metadata/exif.h \
	lib/image/metadata/ifd.c lib/image/metadata/ifd.h \
	lib/image/metadata/iptc.c lib/image/metadata/iptc.h \
	lib/image/metadata/translate.c lib/image/metadata/translate.h \
	lib/image/metadata/xmp.c lib/image/metadata/xmp.h \
	lib/image/paint/painter.c lib/image/paint/painter.h \
	lib/image/paint/pixels.c lib/image/paint/pixels.h \
	lib/image/paint/rounding.c lib/image/paint/rounding.h \
	lib/image/png/chunks.c \
	lib/image/png/guard.h \
	lib/image/png/metadata.c \
	lib/image/png/pixels.c \
	lib/image/png/png.h \
	lib/image/png/writer.c \
	lib/image/webp/reader.c \
	lib/image/webp/round-trip.c \
	lib/image/webp/webp.h \
	lib/image/webp/writer.c \
	lib/image/gif/gif.h lib/image/heif/heif.h lib/image/jxl/jxl.h lib/image/tiff/tiff.h

if GIF
lib_libcore_la_SOURCES += \
	lib/image/gif/gif.c
endif

if HEIF
lib_libcore_la_SOURCES += \
	lib/image/heif/av1.c lib/image/heif/av1.h \
	lib/image/heif/boxes.c lib/image/heif/boxes.h \
	lib/image/heif/library.c lib/image/heif/library.h \
	lib/image/heif/reader.c \
	lib/image/heif/writer.c
endif

if JXL
lib_libcore_la_SOURCES += \
	lib/image/jxl/library.c lib/image/jxl/library.h \
	lib/image/jxl/reader.c \
	lib/image/jxl/writer.c
endif

if TIFF
lib_libcore_la_SOURCES += \
	lib/image/tiff/inks.c \
	lib/image/tiff/library.c lib/image/tiff/library.h \
	lib/image/tiff/reader.c \
	lib/image/tiff/tags.c \
	lib/image/tiff/writer.c
endif
