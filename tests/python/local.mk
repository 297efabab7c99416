if PROGRAM
TESTS += tests/python/package.sh
endif
EXTRA_DIST += tests/python/package.sh tests/python/support.sh tests/python/conftest.py \
	tests/python/test_codes.py tests/python/test_docs.py tests/python/test_interrupts.py \
	tests/python/test_keys.py tests/python/test_marks.py tests/python/test_pictures.py \
	tests/python/test_prototypes.py
