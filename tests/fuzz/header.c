/* The mark's header: its words, the search for it in one view, and the body that it describes. */
#include "extract/grid/reader.h"
#include "extract/grid/sync.h"
#include "planting.h"

#include <math.h>

enum {
    STAGE_WORDS,
    STAGE_SYNC,
    STAGE_BODY,
    N_STAGES
};

/* Whatever the samples decode to must be a header that encodes and decodes as itself. */
static void
try_words (const uint8_t *data, size_t size)
{
    float agreement[DP_HEADER_SAMPLES];
    guint8 bits[DP_HEADER_SAMPLES];
    DpHeader found[2], again[2];

    for (size_t i = 0; i < DP_HEADER_SAMPLES; i++)
        agreement[i] = (float) (gint8) data[i % size] / 128;
    dp_header_decode (agreement, found);
    g_assert_cmpuint (found[0].ratio, <, DP_N_RATIOS);
    dp_header_encode (&found[0], bits);
    for (size_t i = 0; i < DP_HEADER_SAMPLES; i++)
        agreement[i] = bits[i] ? -1 : 1;
    dp_header_decode (agreement, again);
    g_assert_cmpmem (&again[0], sizeof again[0], &found[0], sizeof found[0]);
}

static void
try_sync (const Planting *planting)
{
    DpSync sync;

    if (dp_sync_find (planting->projection, (DpView){planting->plane, planting->orientation},
                      &sync))
        g_assert_true (sync.coherence >= DP_LEAST_COHERENCE && sync.coherence < 1.01);
}

/* Only the header was planted, so a message would be a forgery. The decoder runs once, and without
 * its slow list; search.c has the rest. */
static void
try_body (const Planting *planting)
{
    g_auto (DpSearch) search = {
        .key = planting->key, .n_threads = 1, .n_failed_lists = DP_MAX_FAILED_LISTS};
    DpGridReader reader = {.search = &search, .n_decodings = DP_GRID_MOST_DECODINGS - 1};

    g_assert_false (dp_grid_read_view (&reader, &planting->frame,
                                       (DpView){planting->plane, planting->orientation}));
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    Recipe recipe;

    if (!take_recipe (&data, &size, &recipe))
        return 0;
    if (recipe.stage % N_STAGES == STAGE_WORDS) {
        try_words (data, size);
        return 0;
    }
    g_auto (Planting) planting = plant_header (&recipe, data, size);
    if (!planting.projection)
        return 0;
    dp_plane_add (planting.plane, planting.plane, exp2f ((float) (gint8) recipe.gain / 6) - 1);
    (recipe.stage % N_STAGES == STAGE_SYNC ? try_sync : try_body) (&planting);
    return 0;
}
