#include "extract/tiled/reader.h"

#include "extract/tiled/pilot.h"

/* A mark that was read from less than this share of the picture was cut out. */
#define MOST_CUT_SHARE 0.75

void
dp_tile_bound_outers (gboolean is_long, double *least, double *most)
{
    *least = G_MAXDOUBLE;
    *most = 0;
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++)
        if (dp_tile_class_is_long (&dp_tile_classes[i]) == is_long) {
            double outer = dp_tile_class_outer (&dp_tile_classes[i]);
            *least = MIN (*least, outer);
            *most = MAX (*most, outer);
        }
}

void
dp_tile_reader_init (DpTileReader *reader, DpSearch *search)
{
    *reader = (DpTileReader){search, g_new0 (DpTilePattern *, DP_TILE_N_CLASSES), NULL};
}

void
dp_tile_reader_clear (DpTileReader *reader)
{
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++)
        dp_tile_pattern_free (reader->patterns[i]);
    g_free (reader->patterns);
}

const DpTilePattern *
dp_tile_reader_pattern (const DpTileReader *reader, guint class_index)
{
    if (!reader->patterns[class_index])
        reader->patterns[class_index] = dp_tile_pattern_new (reader->search->key, class_index);
    return reader->patterns[class_index];
}

int
dp_tile_reader_identify (const DpTileReader *reader, gboolean is_long, const DpPlane *detail,
                         double side, DpTileMap *map)
{
    DpTileMap stacked = *map;
    double least_outer, most_outer, best = DP_PILOT_FAIR_EVIDENCE;
    dp_tile_bound_outers (is_long, &least_outer, &most_outer);
    g_autoptr (DpTransform) tile =
        dp_pilot_stack (detail, map, MIN (DP_HIGHEST_FREQUENCY * side, most_outer));
    int class_index = -1;

    for (int i = 0; i < DP_TILE_N_CLASSES && best <= DP_PILOT_SURE_EVIDENCE; i++) {
        double frequency = dp_tile_class_outer (&dp_tile_classes[i]) / side;
        if (dp_tile_class_is_long (&dp_tile_classes[i]) != is_long ||
            !(frequency >= DP_LOWEST_FREQUENCY && frequency <= DP_HIGHEST_FREQUENCY))
            continue;
        DpTileMap aligned = stacked;
        double evidence = dp_pilot_align (tile, dp_tile_reader_pattern (reader, i), &aligned);
        if (evidence > best) {
            best = evidence;
            class_index = i;
            *map = aligned;
        }
    }
    if (class_index < DP_TILE_N_MESSAGE_CLASSES)
        return class_index;
    if (best > DP_PILOT_SURE_EVIDENCE)
        reader->search->finding.version = dp_tile_classes[class_index].version;
    return -1;
}

gboolean
dp_tile_reader_finish (const DpTileReader *reader, const DpTileLocation *location,
                       const DpPlane *detail, const float *values)
{
    DpSearch *search = reader->search;
    const DpTilePattern *pattern = dp_tile_reader_pattern (reader, location->class_index);
    DpTileLocation *fitted = g_memdup2 (location, sizeof *location);
    if (!search->skips_region)
        dp_location_fit (fitted, detail, pattern, values);

    DpArea whole = dp_planes_area (search->planes);
    g_autoptr (GPtrArray) words = g_ptr_array_new_with_free_func (g_free);
    dp_location_describe (location, dp_tile_pose (search->key), words);
    if (dp_pilot_is_negative (pattern, values))
        g_ptr_array_add (words, g_strdup ("negative"));
    if (reader->restoration && reader->restoration->gain > 1)
        g_ptr_array_add (words, g_strdup ("dimmed"));
    if (reader->restoration && reader->restoration->blur > 0)
        g_ptr_array_add (words, g_strdup ("blurred"));
    if (MAX (dp_location_cover (location, &whole), dp_location_cover (fitted, &whole)) <
        MOST_CUT_SHARE)
        g_ptr_array_add (words, g_strdup ("cut out"));
    else if (dp_location_is_off_centre (location))
        g_ptr_array_add (words, g_strdup ("cropped or moved"));
    g_ptr_array_add (words, NULL);

    search->finding.correction = words->len > 1 ? g_strjoinv (", ", (char **) words->pdata) : NULL;
    search->finding.region = dp_location_bounds (fitted);
    search->finding.tile_size = dp_location_side (fitted);
    search->finding.location = fitted;
    return dp_search_keep (search);
}
