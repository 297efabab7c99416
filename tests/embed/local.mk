embed_tests = tests/embed/bits tests/embed/canvas tests/embed/embed tests/embed/errors \
	tests/embed/large tests/embed/layers tests/embed/long-tiles tests/embed/packed tests/embed/progress tests/embed/schemes \
	tests/embed/survive tests/embed/threads tests/embed/tiled
check_PROGRAMS += $(embed_tests)
TESTS += $(embed_tests)
