#include "extract/readers.h"

#include "base/parallel.h"
#include "extract/bits/reader.h"
#include "extract/grid/reader.h"
#include "extract/grid/reframed.h"
#include "extract/tiled/reader.h"

/* Each layout has a cheap reader, and may have a thorough one. A reader returns whether the finding
 * has a message. */
enum {
    CHEAP,
    THOROUGH,
    N_PASSES
};

static void
reframe_or_scout (gsize task, gpointer data)
{
    DpSearch *search = data;
    if (task == 0)
        dp_grid_search_reframed (search);
    else
        dp_ladder_white_everywhere (dp_scout_ladder (search->scout, 0));
}

/* The search for frames runs on one thread, so another gets the next reader's planes ready. */
static gboolean
search_reframed (DpSearch *search)
{
    gboolean goes_on = search->effort == DP_EFFORT_FULL;
    dp_parallel_for (goes_on ? dp_count_workers (2, search->n_threads) : 1, 2, reframe_or_scout,
                     search);
    return search->finding.message != NULL;
}

static gboolean (*const readers[N_PASSES][DP_N_LAYOUTS]) (DpSearch *) = {
    [CHEAP] = {dp_bits_search, dp_grid_search, dp_tile_search},
    [THOROUGH] = {NULL, search_reframed, dp_tile_search_bent},
};

/* The search for bent tiles reports the rest. */
#define READER_SHARE 0.06

/* Runs the readers of @count layouts, from @first on. */
static void
run_readers (DpSearch *search, DpLayout first, int count)
{
    for (int pass = 0; pass <= (search->effort == DP_EFFORT_QUICK ? CHEAP : THOROUGH); pass++)
        for (int i = 0; i < count; i++) {
            DpLayout layout = (first + i) % DP_N_LAYOUTS;
            if (!dp_search_advance (search, READER_SHARE))
                return;
            if (!readers[pass][layout] || !readers[pass][layout](search))
                continue;
            search->finding.layout = layout;
            if (dp_search_keep (search))
                return;
        }
}

static gboolean
search_layouts (DpSearch *search, DpLayout first, int count)
{
    DpScout *shared = search->scout;
    g_autoptr (DpScout) own = shared ? NULL : dp_scout_new (search->planes, search->n_threads);
    search->scout = shared ? shared : own;
    run_readers (search, first, count);
    search->scout = shared;
    return search->finding.message || search->kept;
}

gboolean
dp_search_layout (DpSearch *search, DpLayout layout)
{
    return search_layouts (search, layout, 1);
}

gboolean
dp_search_run (DpSearch *search, DpLayout first, GError **error)
{
    if (search_layouts (search, first, DP_N_LAYOUTS) || !search->error)
        return TRUE;
    g_propagate_error (error, g_steal_pointer (&search->error));
    return FALSE;
}
