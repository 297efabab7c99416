#include "extract/informed/reader.h"

#include "align/aligner.h"
#include "align/residual.h"
#include "align/tone.h"
#include "extract/informed/tiles.h"
#include "extract/readers.h"

#include <math.h>

/* Tiles are read from the picture at this many samples, or fewer. */
#define MOST_SAMPLES 1.2e6
/* If less than this share is seen, its mark is also tried at the strength of the whole. */
#define MOST_PARTIAL_SHARE 0.8
#define MOST_GAIN 8.0

struct DpInformed {
    DpPlanes *original;
    const DpPlane *found;
    DpPlacement placement;
    DpFrame frame;
    DpPlane *view;
    DpResidual residual;
};

DpInformed *
dp_informed_new (DpPlanes *found, const DpImage *original)
{
    g_autoptr (DpPlanes) planes = dp_planes_new (original);
    g_autoptr (DpAligner) aligner = dp_aligner_new (dp_planes_luma (found));
    DpInformed informed = {.found = dp_planes_luma (found)};
    if (!dp_aligner_place (aligner, dp_planes_luma (planes), &informed.placement))
        return NULL;
    DpArea whole = dp_planes_area (planes);
    informed.frame =
        dp_frame_of_area (&whole, MIN (1, sqrt (MOST_SAMPLES / dp_area_count (&whole))));
    informed.view = dp_frame_take (&informed.frame, dp_planes_luma (planes));
    dp_residual_init (&informed.residual, &informed.placement, &informed.frame, informed.view,
                      informed.found);
    informed.original = g_steal_pointer (&planes);
    return g_memdup2 (&informed, sizeof informed);
}

void
dp_informed_free (DpInformed *informed)
{
    if (!informed)
        return;
    dp_planes_free (informed->original);
    dp_plane_free (informed->view);
    dp_residual_clear (&informed->residual);
    g_free (informed);
}

/* Runs the cheap readers on other @planes, and moves what they find to @finding. The envelopes that
 * they open count as @search's. */
static gboolean
read_planes (DpPlanes *planes, DpSearch *search, DpFinding *finding)
{
    g_auto (DpSearch) inner = {planes, search->key, search->n_threads,
                               .n_envelopes = search->n_envelopes, .effort = DP_EFFORT_QUICK};
    GError *error = NULL;
    dp_search_run (&inner, DP_LAYOUT_GRID, &error);
    search->n_envelopes = inner.n_envelopes;
    dp_search_fail (search, error);
    if (!inner.finding.message)
        return FALSE;
    *finding = inner.finding;
    inner.finding = (DpFinding){0};
    return TRUE;
}

/* Reads the original with the found picture put back in its place. This serves every layout. */
static gboolean
read_restored (const DpInformed *informed, DpSearch *search)
{
    const DpPlane *original = dp_planes_luma (informed->original);
    DpFrame frame = dp_frame_of_area (&informed->frame.area, 1);
    g_auto (DpSource) source = dp_source_new (&informed->placement, &frame, informed->found);
    g_autoptr (DpPlane) seen = NULL;
    g_autoptr (DpPlane) change = dp_source_pull (&source, &informed->placement, &seen);
    dp_tone_match (change, original, seen);
    dp_plane_add (change, original, -1);
    dp_plane_multiply (change, seen);
    double share =
        dp_dot (seen->data, seen->data, dp_plane_area (seen)) / dp_area_count (&frame.area);

    for (int i = 0; i < (share < MOST_PARTIAL_SHARE ? 2 : 1); i++) {
        g_autoptr (DpPlane) luma = dp_plane_copy (original);
        dp_plane_add (luma, change, i ? (float) (1 / MAX (share, 1 / MOST_GAIN)) : 1);
        GError *error = NULL;
        g_autoptr (DpImage) image = dp_image_new_from_plane (luma, &error);
        dp_search_fail (search, error);
        g_autoptr (DpPlanes) planes = image ? dp_planes_new (image) : NULL;
        if (planes && read_planes (planes, search, &search->finding))
            return TRUE;
    }
    return FALSE;
}

static double complex
map_placed (double complex point, gconstpointer placement)
{
    return dp_placement_map (placement, point);
}

gboolean
dp_informed_search (DpInformed *informed, DpSearch *search)
{
    if (!dp_informed_read_tiles (search, informed->view, &informed->residual) &&
        !read_restored (informed, search))
        return FALSE;
    DpFinding *finding = &search->finding, own = {0};
    gboolean is_own = read_planes (informed->original, search, &own) &&
                      g_bytes_equal (own.message, finding->message);
    dp_finding_clear (&own);
    if (is_own) {
        dp_finding_clear (finding);
        *finding = (DpFinding){0};
        return FALSE;
    }
    g_clear_pointer (&finding->location, g_free);
    g_free (finding->correction);
    finding->correction = g_strdup ("lined up with the original");
    DpArea found = dp_planes_area (search->planes);
    finding->region = dp_area_map (&informed->frame.area, map_placed, &informed->placement, &found);
    return TRUE;
}
