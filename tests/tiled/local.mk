tiled_tests = tests/tiled/format tests/tiled/marks tests/tiled/unmarked
check_PROGRAMS += $(tiled_tests)
TESTS += $(tiled_tests)
LONG_TESTS += tests/tiled/screenshot.sh tests/tiled/unmarked-long.sh
EXTRA_DIST += tests/tiled/screenshot.sh tests/tiled/unmarked-long.sh

tiled_scene = tests/tiled/scene.c tests/tiled/scene.h
tests_tiled_format_SOURCES = tests/tiled/format.c $(tiled_scene)
tests_tiled_marks_SOURCES = tests/tiled/marks.c $(tiled_scene)
tests_tiled_unmarked_SOURCES = tests/tiled/unmarked.c $(tiled_scene)
