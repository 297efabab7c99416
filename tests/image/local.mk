image_tests = tests/image/attack tests/image/bits tests/image/formats tests/image/metadata \
	tests/image/painter tests/image/resample
check_PROGRAMS += $(image_tests)
TESTS += $(image_tests)

image_support = tests/image/support.c tests/image/support.h
tests_image_attack_SOURCES = tests/image/attack.c $(image_support)
tests_image_bits_SOURCES = tests/image/bits.c $(image_support)
tests_image_formats_SOURCES = tests/image/formats.c $(image_support)
tests_image_metadata_SOURCES = tests/image/metadata.c $(image_support)
tests_image_painter_SOURCES = tests/image/painter.c $(image_support)
tests_image_resample_SOURCES = tests/image/resample.c $(image_support)

if PROGRAM
TESTS += tests/image/refusals.sh
LONG_TESTS += tests/image/ordinary.sh
endif
EXTRA_DIST += tests/image/ordinary.sh tests/image/refusals.sh

# The tests that depend most on the picture libraries.
.PHONY: check-pictures
check-pictures: all
	$(MAKE) $(AM_MAKEFLAGS) check check_PROGRAMS='$(image_tests) tests/vectors/read' \
		TESTS='$(image_tests) tests/vectors/read tests/image/refusals.sh'
