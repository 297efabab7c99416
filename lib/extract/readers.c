#include "extract/readers.h"

#include "base/parallel.h"
#include "extract/bits/reader.h"
#include "extract/grid/reader.h"
#include "extract/grid/reframed.h"
#include "extract/outline/reader.h"
#include "extract/tiled/reader.h"

/* Each layout has a cheap reader, and may have a thorough one. */
enum {
    CHEAP,
    THOROUGH,
    N_PASSES
};

static void
prepare_squares (DpScout *scout)
{
    DpLadder *ladder = dp_scout_ladder (scout, 0);
    int rung = dp_ladder_next_rung (ladder, 0);
    if (rung >= 0)
        dp_ladder_autocorrelation (ladder, rung);
}

static void
prepare_views (DpScout *scout)
{
    dp_ladder_white_everywhere (dp_scout_ladder (scout, 0));
}

typedef struct {
    gboolean (*read) (DpSearch *search);
    /* This reader uses one thread, so another may do this for the reader that follows. */
    void (*meanwhile) (DpScout *scout);
} Reader;

static const Reader readers[N_PASSES][DP_N_LAYOUTS] = {
    [CHEAP] = {{dp_bits_search, NULL}, {dp_grid_search, prepare_squares}, {dp_tile_search, NULL}},
    [THOROUGH] = {{NULL, NULL},
                  {dp_grid_search_reframed, prepare_views},
                  {dp_tile_search_bent, NULL}},
};

typedef struct {
    const Reader *reader;
    DpSearch *search;
} Turn;

static void
take_turn (gsize task, gpointer data)
{
    const Turn *turn = data;
    if (task > 0)
        turn->reader->meanwhile (turn->search->scout);
    else if (turn->reader->read)
        turn->reader->read (turn->search);
}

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
            Turn turn = {&readers[pass][layout], search};
            gboolean has_meanwhile = turn.reader->meanwhile && i + 1 < count;
            dp_parallel_for (dp_count_workers (1 + has_meanwhile, search->n_threads), 2, take_turn,
                             &turn);
            if (!search->finding.message)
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

/* No bit is left where it was in a picture that had to be straightened. */
static void
search_straightened (DpSearch *search)
{
    search_layouts (search, DP_LAYOUT_GRID, DP_N_LAYOUTS - DP_LAYOUT_GRID);
}

gboolean
dp_search_run (DpSearch *search, DpLayout first, GError **error)
{
    search_layouts (search, first, DP_N_LAYOUTS);
    if (!search->finding.message && search->effort == DP_EFFORT_FULL &&
        dp_search_advance (search, 0))
        dp_outline_search (search, search_straightened);
    if (search->finding.message || search->kept || !search->error)
        return TRUE;
    g_propagate_error (error, g_steal_pointer (&search->error));
    return FALSE;
}
