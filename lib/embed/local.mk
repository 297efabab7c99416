lib_libwriter_la_SOURCES += \
	lib/embed/attempt.c lib/embed/attempt.h \
	lib/embed/canvas.c lib/embed/canvas.h \
	lib/embed/capacity.c \
	lib/embed/division.c lib/embed/division.h \
	lib/embed/embed.c \
	lib/embed/embedder.c lib/embed/embedder.h \
	lib/embed/job.h \
	lib/embed/layer.c lib/embed/layer.h \
	lib/embed/lists.c lib/embed/lists.h \
	lib/embed/options.c lib/embed/options.h \
	lib/embed/proof.c lib/embed/proof.h \
	lib/embed/request.c lib/embed/request.h \
	lib/embed/retries.c \
	lib/embed/sample.c lib/embed/sample.h \
	lib/embed/survey.c lib/embed/survey.h \
	lib/embed/writer.h \
	lib/embed/bits/flips.c lib/embed/bits/flips.h \
	lib/embed/bits/writer.c \
	lib/embed/grid/channels.c lib/embed/grid/channels.h \
	lib/embed/grid/draft.c lib/embed/grid/draft.h \
	lib/embed/grid/mask-solver.c lib/embed/grid/mask-solver.h \
	lib/embed/grid/optional.c lib/embed/grid/optional.h \
	lib/embed/grid/planner.c lib/embed/grid/planner.h \
	lib/embed/grid/probe.c lib/embed/grid/probe.h \
	lib/embed/grid/visibility.c lib/embed/grid/visibility.h \
	lib/embed/grid/writer.c \
	lib/embed/perception/look.c lib/embed/perception/look.h \
	lib/embed/perception/mask.c lib/embed/perception/mask.h \
	lib/embed/tiled/amplitude.c lib/embed/tiled/amplitude.h \
	lib/embed/tiled/colour.c lib/embed/tiled/colour.h \
	lib/embed/tiled/draft.c lib/embed/tiled/draft.h \
	lib/embed/tiled/eraser.c lib/embed/tiled/eraser.h \
	lib/embed/tiled/planner.c lib/embed/tiled/planner.h \
	lib/embed/tiled/preview.c lib/embed/tiled/preview.h \
	lib/embed/tiled/writer.c
