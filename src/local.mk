# The program sees the library through its public header and exported symbols alone.
if PROGRAM
bin_PROGRAMS += src/dirtypaper
dist_man_MANS += man/dirtypaper.1 \
	man/dirtypaper-attack.1 man/dirtypaper-bench.1 man/dirtypaper-capacity.1 \
	man/dirtypaper-embed.1 man/dirtypaper-extract.1 man/dirtypaper-keygen.1 \
	man/dirtypaper-merge.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = src/completion/dirtypaper
endif
src_dirtypaper_CPPFLAGS = -I$(top_srcdir)/lib -I$(top_srcdir)/src -D_GNU_SOURCE $(PROGRAM_CFLAGS)
src_dirtypaper_LDADD = lib/libdirtypaper.la $(PROGRAM_LIBS)
src_dirtypaper_SOURCES = src/main.c src/commands.h

# What the subcommands share.
src_dirtypaper_SOURCES += \
	src/kit/commit.c src/kit/commit.h \
	src/kit/console.c src/kit/console.h \
	src/kit/heap.c src/kit/heap.h \
	src/kit/hex.c src/kit/hex.h \
	src/kit/input.c src/kit/input.h \
	src/kit/job.c src/kit/job.h \
	src/kit/journal.c src/kit/journal.h \
	src/kit/options.c src/kit/options.h \
	src/kit/output.c src/kit/output.h \
	src/kit/progress.c src/kit/progress.h \
	src/kit/prompt.c src/kit/prompt.h \
	src/kit/record.c src/kit/record.h \
	src/kit/trim.c src/kit/trim.h \
	src/advice.c src/advice.h \
	src/collection.c src/collection.h \
	src/ending.c src/ending.h \
	src/keyring.c src/keyring.h \
	src/picture.c src/picture.h

# Charts, tables and pages.
src_dirtypaper_SOURCES += \
	src/report/axis.c src/report/axis.h \
	src/report/chart.c src/report/chart.h \
	src/report/markup.c src/report/markup.h \
	src/report/page.c src/report/page.h \
	src/report/table.c src/report/table.h

src_dirtypaper_SOURCES += src/attack.c src/keygen.c src/merge.c
src_dirtypaper_SOURCES += \
	src/sim.c \
	src/sim/binary.c src/sim/binary.h \
	src/sim/plot.c src/sim/plot.h \
	src/sim/report.c src/sim/report.h \
	src/sim/search.c src/sim/search.h \
	src/sim/tally.c src/sim/tally.h
dist_man_MANS += man/dirtypaper-sim.1

src_dirtypaper_SOURCES += \
	src/recipe.c src/recipe.h \
	src/bench.c src/capacity.c src/embed.c src/extract.c \
	src/bench/curves.c src/bench/curves.h \
	src/bench/formats.c src/bench/formats.h \
	src/bench/outside.c src/bench/outside.h \
	src/bench/plan.c src/bench/plan.h \
	src/bench/results.c src/bench/results.h \
	src/bench/subject.c src/bench/subject.h \
	src/bench/suites.c src/bench/suites.h \
	src/bench/tables.c src/bench/tables.h \
	src/bench/trial.c src/bench/trial.h \
	src/bench/variants.c src/bench/variants.h \
	src/embed/manifest.c src/embed/manifest.h \
	src/embed/marker.c src/embed/marker.h \
	src/embed/order.c src/embed/order.h \
	src/embed/canvases.c src/embed/canvases.h \
	src/embed/charset.c src/embed/charset.h \
	src/embed/csv.c src/embed/csv.h \
	src/embed/western.c src/embed/western.h

src_dirtypaper_SOURCES += \
	src/design.c src/design/plot.c src/design/plot.h src/design/source.c src/design/source.h
dist_man_MANS += man/dirtypaper-design.1

src_dirtypaper_SOURCES += src/trace.c src/trace/page.c src/trace/page.h
dist_man_MANS += man/dirtypaper-trace.1

# The page has a build of its own, which "./bootstrap web" runs.
EXTRA_DIST += src/web
