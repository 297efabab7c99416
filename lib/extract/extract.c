/* The public side of reading a mark. */
#include "base/memory.h"
#include "extract/informed/reader.h"
#include "extract/readers.h"

/* What a search takes at most: for each pixel, and for its working grids. */
#define BYTES_PER_PIXEL 8
#define BYTES_PER_ORIGINAL_PIXEL 36
#define WORKING_BYTES (160 << 20)

struct DpExtractOptions {
    guint n_threads;
    DpEffort effort;
    gboolean wants_all;
    DpProgressFunc progress;
    gpointer progress_data;
};

struct DpExtractor {
    DpExtractOptions options;
    DpPlanes *planes;
    DpScout *scout;
    DpInformed *informed; /* or NULL */
};

struct DpReading {
    DpFinding finding;
    DpReading *next;
};

DpExtractOptions *
dp_extract_options_new (void)
{
    return g_new0 (DpExtractOptions, 1);
}

void
dp_extract_options_free (DpExtractOptions *options)
{
    g_free (options);
}

void
dp_extract_options_set_threads (DpExtractOptions *options, guint n_threads)
{
    options->n_threads = n_threads;
}

void
dp_extract_options_set_quick (DpExtractOptions *options, gboolean quick)
{
    options->effort = quick ? DP_EFFORT_QUICK : DP_EFFORT_FULL;
}

void
dp_extract_options_set_all (DpExtractOptions *options, gboolean all)
{
    options->wants_all = all;
}

void
dp_extract_options_set_progress (DpExtractOptions *options, DpProgressFunc func, gpointer data)
{
    options->progress = func;
    options->progress_data = data;
}

DpExtractor *
dp_extractor_new (const DpImage *image, const DpExtractOptions *options, GError **error)
{
    guint64 area = (guint64) dp_image_get_width (image) * dp_image_get_height (image);
    if (!dp_memory_check (BYTES_PER_PIXEL * area + WORKING_BYTES, "search the picture", error))
        return NULL;
    DpExtractor *extractor = g_new0 (DpExtractor, 1);
    if (options)
        extractor->options = *options;
    extractor->planes = dp_planes_new (image);
    extractor->scout = dp_scout_new (extractor->planes, extractor->options.n_threads);
    return extractor;
}

void
dp_extractor_free (DpExtractor *extractor)
{
    if (!extractor)
        return;
    dp_informed_free (extractor->informed);
    dp_scout_free (extractor->scout);
    dp_planes_free (extractor->planes);
    g_free (extractor);
}

gboolean
dp_extractor_set_original (DpExtractor *extractor, const DpImage *original, GError **error)
{
    guint64 area = (guint64) dp_image_get_width (original) * dp_image_get_height (original);
    if (!dp_memory_check (BYTES_PER_ORIGINAL_PIXEL * area + WORKING_BYTES,
                          "compare the picture with its original", error))
        return FALSE;
    dp_informed_free (extractor->informed);
    extractor->informed = dp_informed_new (extractor->planes, original);
    return TRUE;
}

gboolean
dp_extractor_is_lined_up (const DpExtractor *extractor)
{
    return extractor->informed != NULL;
}

/* Moves @finding to the end of the list of readings, unless one of them has its message. */
static void
add_reading (DpReading **list, DpFinding *finding)
{
    for (; *list; list = &(*list)->next)
        if (g_bytes_equal ((*list)->finding.message, finding->message))
            return;
    *list = g_new0 (DpReading, 1);
    (*list)->finding = *finding;
    *finding = (DpFinding){0};
}

static gboolean
run_search (const DpExtractor *extractor, DpSearch *search, GError **error)
{
    if (extractor->informed && dp_informed_search (extractor->informed, search) &&
        dp_search_keep (search))
        return TRUE;
    /* The blind readers get their own tries at list decoding, but the envelopes are shared. */
    search->n_failed_lists = 0;
    return dp_search_run (search, DP_LAYOUT_BITS, error);
}

DpReading *
dp_extractor_read (DpExtractor *extractor, const DpKey *key, GError **error)
{
    const DpExtractOptions *options = &extractor->options;
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    g_auto (DpSearch) search = {extractor->planes,
                                key,
                                options->n_threads,
                                .effort = options->effort,
                                .wants_all = options->wants_all,
                                .scout = extractor->scout,
                                .progress = progress};
    DpReading *readings = NULL;
    if (!dp_progress_begin (progress, "searching", 1, error) ||
        !run_search (extractor, &search, error) || !dp_progress_finish (progress, error))
        return NULL;
    for (GSList *link = search.kept; link; link = link->next)
        add_reading (&readings, link->data);
    if (!readings)
        add_reading (&readings, &search.finding);
    return readings;
}

DpReading *
dp_extract (const DpImage *image, const DpKey *key, const DpExtractOptions *options, GError **error)
{
    g_autoptr (DpExtractor) extractor = dp_extractor_new (image, options, error);
    return extractor ? dp_extractor_read (extractor, key, error) : NULL;
}

void
dp_reading_free (DpReading *reading)
{
    while (reading) {
        DpReading *next = reading->next;
        dp_finding_clear (&reading->finding);
        g_free (reading);
        reading = next;
    }
}

const DpReading *
dp_reading_get_next (const DpReading *reading)
{
    return reading->next;
}

GBytes *
dp_reading_get_message (const DpReading *reading)
{
    return reading->finding.message;
}

guint
dp_reading_get_format (const DpReading *reading)
{
    return reading->finding.version;
}

const char *
dp_reading_get_scheme (const DpReading *reading)
{
    return reading->finding.scheme;
}

const char *
dp_reading_get_layout (const DpReading *reading)
{
    return reading->finding.layout_name;
}

const char *
dp_reading_get_correction (const DpReading *reading)
{
    const DpFinding *finding = &reading->finding;
    return finding->message && !finding->correction ? "none" : finding->correction;
}

double
dp_reading_get_margin_db (const DpReading *reading)
{
    return reading->finding.margin_db;
}

DpRectangle
dp_reading_get_region (const DpReading *reading)
{
    const DpArea *area = &reading->finding.region;
    return (DpRectangle){area->left, area->top, area->width, area->height};
}

double
dp_reading_get_tile_size (const DpReading *reading)
{
    return reading->finding.tile_size;
}
