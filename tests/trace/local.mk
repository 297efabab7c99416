check_PROGRAMS += tests/trace/tracer tests/trace/innocent
tests_trace_tracer_SOURCES = tests/trace/tracer.c tests/trace/copies.c tests/trace/copies.h
tests_trace_innocent_SOURCES = tests/trace/innocent.c tests/trace/copies.c tests/trace/copies.h
TESTS += tests/trace/tracer
LONG_TESTS += tests/trace/innocent-long.sh
if PROGRAM
TESTS += tests/trace/command.sh
endif
EXTRA_DIST += tests/trace/command.sh tests/trace/innocent-long.sh
