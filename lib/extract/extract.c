/* The public side of reading a mark. */
#include "base/memory.h"
#include "extract/readers.h"

/* What a search takes at most: for each pixel, and for its working grids. */
#define BYTES_PER_PIXEL 8
#define WORKING_BYTES (64 << 20)

struct DpExtractOptions {
    guint n_threads;
};

struct DpReading {
    DpSearch search; /* of which only the finding lives on */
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

DpReading *
dp_extract (const DpImage *image, const DpKey *key, const DpExtractOptions *options, GError **error)
{
    guint64 area = (guint64) dp_image_get_width (image) * dp_image_get_height (image);
    if (!dp_memory_check (BYTES_PER_PIXEL * area + WORKING_BYTES, "search the picture", error))
        return NULL;

    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    g_autoptr (DpReading) reading = g_new (DpReading, 1);
    reading->search = (DpSearch){planes, key, .n_threads = options ? options->n_threads : 0};
    return dp_search_run (&reading->search, DP_LAYOUT_BITS, error) ? g_steal_pointer (&reading)
                                                                   : NULL;
}

void
dp_reading_free (DpReading *reading)
{
    if (reading)
        dp_search_clear (&reading->search);
    g_free (reading);
}

GBytes *
dp_reading_get_message (const DpReading *reading)
{
    return reading->search.finding.message;
}

guint
dp_reading_get_format (const DpReading *reading)
{
    return reading->search.finding.version;
}

const char *
dp_reading_get_scheme (const DpReading *reading)
{
    return reading->search.finding.scheme;
}

const char *
dp_reading_get_layout (const DpReading *reading)
{
    return reading->search.finding.layout_name;
}

const char *
dp_reading_get_correction (const DpReading *reading)
{
    const DpFinding *finding = &reading->search.finding;
    return finding->message && !finding->correction ? "none" : finding->correction;
}

double
dp_reading_get_margin_db (const DpReading *reading)
{
    return reading->search.finding.margin_db;
}
