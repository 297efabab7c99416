/* The picture is looked at in a ladder of sizes, smallest first. At one of them the mark falls in a
 * fixed band, and each step there dismisses most of what reaches it:
 *
 *   size -> a few lattices -> the class, orientation and shift of the pilots -> fold -> decode
 *           (no key)          (key)                                                     envelope
 */
#include "mark/tiled/search.h"

#include "mark/envelope.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"
#include "mark/tiled/period.h"
#include "mark/tiled/pilot.h"

#include <math.h>

/* Sizes are square roots of areas, each sqrt (2) times the last. */
#define SMALLEST_SIZE 120.0
#define N_SIZES 8
#define LEAST_SIDE 32

/* In cycles per sample: the band that is searched, and where a mark's shortest wave may then be. */
#define SEARCHED_INNER 0.19
#define SEARCHED_OUTER 0.35
#define LOWEST_FREQUENCY 0.24
#define HIGHEST_FREQUENCY 0.56

#define LATTICES_PER_SIZE 3
#define LEAST_UPRIGHT_SCORE 3.2
#define LEAST_LATTICE_SCORE 4.6
/* Of some 10^5 fits to a lattice, a wrong one passes the first about once in 100, and the second
 * never. */
#define LEAST_EVIDENCE 16.0
#define SURE_EVIDENCE 38.0

/* The pilots give the gain to about a tenth, so the decoder tries these factors on it. */
static const double units[] = {1, 0.9, 1.1};

G_STATIC_ASSERT (N_SIZES *(1 + LATTICES_PER_SIZE) * 2 * G_N_ELEMENTS (units) <=
                 DP_MAX_ENVELOPES / 2);

typedef struct {
    DpSearch *search;
    double angle; /* that the key gives its tiles */
    DpTilePattern *patterns[DP_TILE_N_CLASSES];
} Hunt;

static char *
describe (const Hunt *hunt, const DpTileMap *map)
{
    double angle = dp_tile_map_angle (map, hunt->search->luma);
    gboolean mirrored = dp_tile_map_is_mirrored (map);
    double degrees =
        remainder (((mirrored ? G_PI - angle : angle) - hunt->angle) * 180 / G_PI, 360);
    if (fabs (degrees) < 0.1)
        return mirrored ? g_strdup ("mirrored") : NULL;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f", degrees);
    return g_strdup_printf ("turned %s degrees%s", number, mirrored ? ", mirrored" : "");
}

static gboolean
decode (const Hunt *hunt, const DpTilePlace *place, const DpCode *code, const float *values)
{
    const DpTilePattern *pattern = hunt->patterns[place->class_index];
    g_autofree guint8 *bits = g_new (guint8, pattern->code.k);

    for (gsize i = 0; i < G_N_ELEMENTS (units); i++) {
        dp_codeword_infer (pattern, code, values, units[i], bits);
        GBytes *message = dp_search_open (hunt->search, bits, pattern->code.k / 8);
        if (!message)
            continue;
        g_autofree float *codeword = dp_codeword_nearest (pattern, code, bits, values, units[i]);
        hunt->search->finding = (DpFinding){
            .message = message,
            .format = pattern->class->format,
            .layout = "tiled",
            .scheme = dp_family_scheme (pattern->class->family),
            .correction = describe (hunt, &place->map),
            .margin_db = MAX (dp_codeword_margin_db (pattern, codeword, values), 0),
            .detail = g_memdup2 (place, sizeof *place),
        };
        return TRUE;
    }
    return FALSE;
}

/* Settles the geometry in the mark's own band: first for square tiles, then for stretched ones. */
static gboolean
read_place (const Hunt *hunt, DpTilePlace place)
{
    const DpTilePattern *pattern = hunt->patterns[place.class_index];
    g_auto (DpDetail) detail;
    DpBand band = dp_fold_prepare (&detail, hunt->search->luma, pattern, &place.map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpPeriods) periods = dp_periods_new (sum, &band);
    DpCode *code = dp_family_code (pattern->class->family, pattern->code.k);

    gboolean found = FALSE;
    for (int stretched = 0; stretched < 2 && !found; stretched++) {
        dp_periods_refine (periods, stretched, &place.map);
        g_autoptr (DpTransform) tile = dp_pilot_stack (sum, &place.map, pattern->outer);
        double ev = dp_pilot_align (tile, pattern, &place.map);
        if (ev < LEAST_EVIDENCE)
            continue;
        g_autofree float *values = dp_fold_detail (&detail, pattern, &place.map);
        found = dp_pilot_calibrate (pattern, values) && decode (hunt, &place, code, values);
    }
    dp_code_free (code);
    return found;
}

static gboolean
try_lattice (const Hunt *hunt, const DpPlane *detail, const DpTileMap *map)
{
    double side = dp_tile_map_side (map, detail), best = LEAST_EVIDENCE;
    g_autoptr (DpTransform) tile = dp_pilot_stack (detail, map, HIGHEST_FREQUENCY * side);
    DpTilePlace place = {DP_TILE_N_CLASSES, *map};

    for (guint i = 0; i < DP_TILE_N_CLASSES; i++) {
        double frequency = hunt->patterns[i]->outer / side;
        if (frequency < LOWEST_FREQUENCY || frequency > HIGHEST_FREQUENCY)
            continue;
        DpTileMap aligned = *map;
        double evidence = dp_pilot_align (tile, hunt->patterns[i], &aligned);
        if (evidence > best) {
            best = evidence;
            place = (DpTilePlace){i, aligned};
        }
    }
    if (place.class_index == DP_TILE_N_CLASSES)
        return FALSE;
    guint format = dp_tile_classes[place.class_index].format;
    if (format == DP_FORMAT_VERSION)
        return read_place (hunt, place);
    if (best > SURE_EVIDENCE)
        hunt->search->finding.format = format;
    return FALSE;
}

static gboolean
try_size (const Hunt *hunt, const DpPlane *luma)
{
    double least = G_MAXDOUBLE, most = 0;
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++) {
        least = MIN (least, hunt->patterns[i]->outer);
        most = MAX (most, hunt->patterns[i]->outer);
    }
    double shortest = least / HIGHEST_FREQUENCY;
    double longest = MIN (most / 0.29, 0.62 * sqrt ((double) dp_plane_area (luma)));
    if (MIN (luma->width, luma->height) < LEAST_SIDE || longest <= shortest)
        return FALSE;

    DpBand band = {SEARCHED_INNER, SEARCHED_OUTER, 0};
    g_autoptr (DpPlane) detail = dp_detail_sum (luma, &band);
    g_autoptr (DpPeriods) periods = dp_periods_new (detail, &band);
    DpTileMap map;
    double upright = dp_periods_find_at (periods, hunt->angle, shortest, longest, &map);
    if (upright >= LEAST_UPRIGHT_SCORE && try_lattice (hunt, detail, &map))
        return TRUE;
    for (int i = 0; i < LATTICES_PER_SIZE; i++) {
        double score = dp_periods_take_best (periods, shortest, longest, &map);
        if (!(score >= LEAST_LATTICE_SCORE))
            break;
        if (try_lattice (hunt, detail, &map))
            return TRUE;
    }
    return FALSE;
}

gboolean
dp_tile_search (DpSearch *search)
{
    Hunt hunt = {.search = search};
    double stretch;
    dp_tile_pose (search->key, &hunt.angle, &stretch);
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++)
        hunt.patterns[i] = dp_tile_pattern_new (search->key, i);

    /* Each size is made from the one above, up to the first that is near the picture's own. */
    DpPlane *ladder[N_SIZES] = {0};
    double full = sqrt ((double) dp_plane_area (search->luma));
    int top = (int) CLAMP (ceil (2 * log2 (full / SMALLEST_SIZE) - 0.3), 0, N_SIZES - 1);
    for (int i = top; i >= 0; i--) {
        const DpPlane *above = i < top ? ladder[i + 1] : search->luma;
        double size = SMALLEST_SIZE * pow (G_SQRT2, i);
        ladder[i] = dp_fold_shrink (above, size / sqrt ((double) dp_plane_area (above)));
    }

    gboolean found = FALSE;
    for (int i = 0; i <= top; i++) {
        found = found || try_size (&hunt, ladder[i]);
        dp_plane_free (ladder[i]);
    }
    for (guint i = 0; i < DP_TILE_N_CLASSES; i++)
        dp_tile_pattern_free (hunt.patterns[i]);
    return found;
}
