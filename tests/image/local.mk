image_tests = tests/image/bits tests/image/colours tests/image/formats tests/image/metadata \
	tests/image/cases tests/image/codecs tests/image/bmp/bmp tests/image/gif/gif \
	tests/image/heif/heif tests/image/jxl/jxl tests/image/tiff/tiff \
	tests/image/jpeg/jpeg tests/image/paint/painter tests/image/png/png tests/image/webp/webp
check_PROGRAMS += $(image_tests)
TESTS += $(image_tests)

if PROGRAM
TESTS += tests/image/refusals.sh tests/image/marking.sh
LONG_TESTS += tests/image/further.sh tests/image/ordinary.sh
endif
EXTRA_DIST += tests/image/heif/leaks.supp
EXTRA_DIST += tests/image/further.sh tests/image/marking.sh \
	tests/image/ordinary.sh tests/image/refusals.sh

# The tests that depend most on the picture libraries.
picture_tests = $(image_tests) $(attack_tests) tests/vectors/read
.PHONY: check-pictures
check-pictures: all
	$(MAKE) $(AM_MAKEFLAGS) check check_PROGRAMS='$(picture_tests)' \
		TESTS='$(picture_tests) tests/image/refusals.sh'
