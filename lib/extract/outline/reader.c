#include "extract/outline/reader.h"

#include "base/memory.h"
#include "extract/outline/edges.h"

#include <math.h>

/* For the straightened picture and its search. */
#define BYTES_PER_PIXEL 14

typedef struct {
    int width, height;
    DpHomography map; /* from the unit square to the found picture */
    double scale;     /* of the found picture against the straightened one */
} Straightening;

/* The picture's own size is unknown. The longer of two sides keeps all the detail that is left. */
static Straightening
plan_straightening (const double complex at[4])
{
    double width = round (fmax (cabs (at[1] - at[0]), cabs (at[2] - at[3])));
    double height = round (fmax (cabs (at[3] - at[0]), cabs (at[2] - at[1])));
    return (Straightening){(int) width, (int) height, dp_homography_of_corners (at),
                           sqrt (dp_cross (at[2] - at[0], at[3] - at[1]) / (2 * width * height))};
}

static double complex
map_to_found (double complex point, gconstpointer data)
{
    const Straightening *plan = data;
    return dp_map_homography (
        (creal (point) + 0.5) / plan->width + I * (cimag (point) + 0.5) / plan->height, &plan->map);
}

/* Moves a @finding of the straightened picture to @search. */
static void
adopt (DpSearch *search, const Straightening *plan, DpFinding *finding)
{
    DpArea whole = dp_planes_area (search->planes);
    g_clear_pointer (&finding->location, g_free);
    g_free (finding->correction);
    finding->correction = g_strdup ("straightened by its outline");
    finding->region = dp_area_map (&finding->region, map_to_found, plan, &whole);
    finding->tile_size *= plan->scale;
    search->finding = *finding;
    *finding = (DpFinding){0};
    dp_search_keep (search);
}

void
dp_outline_search (DpSearch *search, void (*read) (DpSearch *straight))
{
    double complex corners[4];
    if (!dp_outline_find (dp_planes_luma (search->planes), corners))
        return;
    Straightening plan = plan_straightening (corners);
    GError *error = NULL;
    g_autoptr (DpImage) image =
        dp_memory_check ((guint64) BYTES_PER_PIXEL * plan.width * plan.height,
                         "straighten the picture", &error)
            ? dp_image_warp (dp_planes_image (search->planes), plan.width, plan.height,
                             &(DpWarp){map_to_found, .data = &plan}, &error)
            : NULL;
    dp_search_fail (search, error);
    if (!image)
        return;

    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    g_auto (DpSearch) straight = {planes,
                                  search->key,
                                  search->n_threads,
                                  .n_envelopes = search->n_envelopes,
                                  .effort = DP_EFFORT_FLAT,
                                  .wants_all = search->wants_all,
                                  .progress = search->progress};
    read (&straight);
    search->n_envelopes = straight.n_envelopes;
    search->finding.version = MAX (search->finding.version, straight.finding.version);
    dp_search_fail (search, g_steal_pointer (&straight.error));
    for (GSList *link = straight.kept; link; link = link->next)
        adopt (search, &plan, link->data);
    if (straight.finding.message)
        adopt (search, &plan, &straight.finding);
}
