#include "extract/readers.h"

#include "extract/bits/reader.h"
#include "extract/grid/reader.h"
#include "extract/grid/reframed.h"
#include "extract/tiled/reader.h"

gboolean
dp_search_layout (DpSearch *search, DpLayout layout)
{
    static gboolean (*const readers[DP_N_LAYOUTS]) (DpSearch *) = {dp_bits_search, dp_grid_search,
                                                                   dp_tile_search};
    if (!readers[layout](search))
        return FALSE;
    search->finding.layout = layout;
    search->finding.margin_db = MIN (search->finding.margin_db, DP_MAX_MARGIN_DB);
    return TRUE;
}

gboolean
dp_search_run (DpSearch *search, DpLayout first, GError **error)
{
    for (int i = 0; i < DP_N_LAYOUTS; i++)
        if (dp_search_layout (search, (first + i) % DP_N_LAYOUTS))
            return TRUE;
    if (dp_grid_search_reframed (search) || !search->error)
        return TRUE;
    g_propagate_error (error, g_steal_pointer (&search->error));
    return FALSE;
}
