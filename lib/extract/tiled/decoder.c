#include "extract/tiled/decoder.h"

#include "extract/tiled/lattice.h"
#include "extract/tiled/pilot.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* Resizing rounds the sides, so tiles are seldom quite square; but the lattice of a faint mark is
 * better fitted as if they were. */
static const gboolean stretches[] = {TRUE, FALSE};
/* The pilots give the gain to about a tenth, so the decoder tries these factors on it. */
static const double units[] = {1, 0.9, 1.1};

G_STATIC_ASSERT (G_N_ELEMENTS (stretches) * G_N_ELEMENTS (units) == DP_TILE_READING_ATTEMPTS);

static char *
describe (const DpKey *key, const DpTileLocation *place)
{
    /* A shrunk copy has rounded sides, which would bend the angle. */
    DpPlane shape = {place->area.width, place->area.height, NULL};
    double angle = dp_tile_map_angle (&place->map, &shape);
    gboolean mirrored = dp_tile_map_is_mirrored (&place->map);
    double turn = (mirrored ? G_PI - angle : angle) - dp_tile_pose (key).angle;
    double degrees = remainder (turn * 180 / G_PI, 360);
    if (fabs (degrees) < 0.15)
        return mirrored ? g_strdup ("mirrored") : NULL;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f", degrees);
    return g_strdup_printf ("turned %s degrees%s", number, mirrored ? ", mirrored" : "");
}

static gboolean
decode (DpSearch *search, const DpTilePattern *pattern, const DpCode *code, const float *values)
{
    g_autofree guint8 *bits = g_new (guint8, pattern->code.k);

    for (gsize i = 0; i < G_N_ELEMENTS (units); i++) {
        dp_codeword_decode (pattern, code, values, units[i], bits);
        GBytes *message = dp_search_open (search, bits, pattern->code.k / 8);
        if (!message)
            continue;
        g_autofree float *codeword = dp_codeword_nearest (pattern, code, bits, values, units[i]);
        search->finding = (DpFinding){
            .message = message,
            .format = pattern->class->format,
            .layout = "tiled",
            .scheme = dp_family_scheme (pattern->class->family),
            .margin_db = MAX (dp_codeword_margin_db (pattern, codeword, values), 0),
        };
        return TRUE;
    }
    return FALSE;
}

gboolean
dp_tile_read (DpSearch *search, const DpTilePattern *pattern, const DpTileLocation *place,
              const DpPlane *luma)
{
    g_auto (DpDetail) detail;
    DpPassband band = dp_fold_prepare (&detail, luma, pattern, &place->map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpAutocorrelation) autocorrelation = dp_autocorrelation_new (sum, &band);
    g_autoptr (DpCode) code = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS (stretches); i++) {
        DpTileLocation settled = *place;
        dp_lattice_refine (autocorrelation, stretches[i], &settled.map);
        g_autoptr (DpTransform) tile = dp_pilot_stack (sum, &settled.map, pattern->outer);
        if (dp_pilot_align (tile, pattern, &settled.map) < DP_PILOT_FAIR_EVIDENCE)
            continue;
        g_autofree float *values = dp_fold_detail (&detail, pattern, &settled.map);
        if (!dp_pilot_calibrate (pattern, values))
            continue;
        if (!code)
            code = dp_family_code (pattern->class->family, pattern->code.k);
        if (decode (search, pattern, code, values)) {
            search->finding.correction = describe (search->key, &settled);
            search->finding.detail = g_memdup2 (&settled, sizeof settled);
            return TRUE;
        }
    }
    return FALSE;
}
