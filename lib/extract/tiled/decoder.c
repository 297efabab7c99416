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
describe (const DpKey *key, const DpTileLocation *location)
{
    /* A shrunk copy has rounded sides, which would bend the angle. */
    DpPlane shape = {location->area.width, location->area.height, NULL};
    double angle = dp_tile_map_angle (&location->map, &shape);
    gboolean mirrored = dp_tile_map_is_mirrored (&location->map);
    double turn = (mirrored ? G_PI - angle : angle) - dp_tile_pose (key).angle;
    double degrees = remainder (turn * 180 / G_PI, 360);
    if (fabs (degrees) < 0.15)
        return mirrored ? g_strdup ("mirrored") : NULL;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f", degrees);
    return g_strdup_printf ("turned %s degrees%s", number, mirrored ? ", mirrored" : "");
}

/* With host h and quantizing error e, the codeword is h + e and the values are a gain times
 * h + alpha * e + noise. The codeword's power gives that of h, and a regression on it the rest. */
double
dp_tile_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values)
{
    gsize n = pattern->code.n;
    codeword += DP_TILE_PILOT_VALUES;
    values += DP_TILE_PILOT_VALUES;
    double aimed = dp_dot (codeword, codeword, n) / n, shared = dp_dot (codeword, values, n) / n;
    if (!(shared > 0))
        return -DP_MAX_MARGIN_DB;

    double alpha = dp_code_alpha (&pattern->code), error = pattern->code.mse;
    double host = MAX (aimed - error, 0), host_share = host / (host + error);
    double gain = shared / aimed / (alpha + (1 - alpha) * host_share);
    double noise = (dp_dot (values, values, n) / n - shared * shared / aimed) / (gain * gain) -
                   (1 - alpha) * (1 - alpha) * error * host_share;
    return dp_margin_db (dp_code_tolerance (&pattern->code, alpha), noise);
}

static gboolean
decode (DpSearch *search, const DpTilePattern *pattern, const DpCode *code, const float *values)
{
    g_autofree guint8 *bits = g_new (guint8, pattern->code.k);
    DpDecodeSettings settings = {
        .noise_variance = (float) ((1 - dp_code_alpha (&pattern->code)) * pattern->code.mse),
        .n_threads = 1,
    };

    for (gsize i = 0; i < G_N_ELEMENTS (units); i++) {
        g_autofree float *received = dp_tile_to_code (pattern, values, units[i]);
        dp_code_decode (code, received, &settings, bits, NULL);
        GBytes *message = dp_search_open (search, bits, pattern->code.k / 8);
        if (!message)
            continue;
        g_autofree float *codeword = dp_codeword_nearest (pattern, code, bits, values, units[i]);
        search->finding = (DpFinding){
            .message = message,
            .version = pattern->class->version,
            .layout_name = "tiled",
            .scheme = dp_family_scheme (pattern->class->family),
            .margin_db = MAX (dp_tile_margin_db (pattern, codeword, values), 0),
        };
        return TRUE;
    }
    return FALSE;
}

gboolean
dp_tile_read (DpSearch *search, const DpTilePattern *pattern, const DpTileLocation *location,
              const DpPlane *luma)
{
    g_auto (DpDetail) detail;
    DpPassband band = dp_fold_prepare (&detail, luma, pattern, &location->map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpAutocorrelation) autocorrelation = dp_autocorrelation_new (sum, &band);
    g_autoptr (DpCode) code = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS (stretches); i++) {
        DpTileLocation settled = *location;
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
            search->finding.location = g_memdup2 (&settled, sizeof settled);
            return TRUE;
        }
    }
    return FALSE;
}
