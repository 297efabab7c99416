#include "extract/tiled/decoder.h"

#include "extract/lattice/square.h"
#include "extract/tiled/pilot.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* Resizing rounds the sides, so tiles are seldom quite square; but the lattice of a faint mark is
 * better fitted as if they were. */
static const gboolean stretches[] = {TRUE, FALSE};
/* The pilots give the gain to about a tenth, so the decoder tries these factors on it. */
static const double units[] = {1, 0.9, 1.1};

G_STATIC_ASSERT (G_N_ELEMENTS (stretches) * G_N_ELEMENTS (units) == DP_TILE_DECODING_ATTEMPTS);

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

float *
dp_tile_decode_values (DpSearch *search, const DpTilePattern *pattern, const DpCode *code,
                       const float *values)
{
    g_autofree guint8 *bits = g_new (guint8, pattern->code.k);
    DpDecodeSettings settings = {
        .noise_variance = (float) ((1 - dp_code_alpha (&pattern->code)) * pattern->code.mse),
        .n_threads = 1,
    };

    /* The list decoder is slow, so it comes when the plain one has tried every unit. */
    for (gsize i = 0; i < 2 * G_N_ELEMENTS (units); i++) {
        double unit = units[i % G_N_ELEMENTS (units)];
        gboolean is_plain = i < G_N_ELEMENTS (units);
        gsize size = pattern->code.k / 8;
        g_autofree float *received = dp_tile_to_code (pattern, values, unit);
        if (is_plain)
            dp_code_decode (code, received, &settings, bits, NULL);
        GBytes *message = is_plain
                              ? dp_search_open (search, bits, size)
                              : dp_search_open_list (search, code, received, &settings, bits, size);
        if (!message)
            continue;
        float *codeword = dp_codeword_nearest (pattern, code, bits, values, unit);
        search->finding = (DpFinding){
            .message = message,
            .version = pattern->class->version,
            .layout = DP_LAYOUT_TILED,
            .layout_name = "tiled",
            .scheme = dp_family_scheme (pattern->class->family),
            .margin_db = MAX (dp_tile_margin_db (pattern, codeword, values), 0),
        };
        return codeword;
    }
    return NULL;
}

static void
apply_mask (DpDetail *detail, const DpPlane *mask)
{
    const DpPlane *shape = detail->weighted[0];
    g_autoptr (DpPlane) small =
        dp_plane_resize (mask, shape->width, shape->height, DP_FILTER_BILINEAR);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        dp_plane_multiply (detail->weighted[i], small);
        dp_plane_multiply (detail->response[i], small);
    }
}

float *
dp_tile_decode (DpSearch *search, const DpTilePattern *pattern, const DpPlane *luma,
                const DpPlane *mask, DpTileMap *map)
{
    g_auto (DpDetail) detail;
    DpPassband band = dp_fold_prepare (&detail, luma, pattern, map);
    if (mask)
        apply_mask (&detail, mask);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpAutocorrelation) autocorrelation =
        mask ? NULL : dp_autocorrelation_new (sum, &band);
    g_autoptr (DpCode) code = NULL;

    for (gsize i = 0; i < (mask ? 1 : G_N_ELEMENTS (stretches)); i++) {
        DpTileMap settled = *map;
        if (autocorrelation)
            dp_square_refine (autocorrelation, stretches[i], &settled);
        g_autoptr (DpTransform) tile = dp_pilot_stack (sum, &settled, pattern->outer);
        if (dp_pilot_align (tile, pattern, &settled) < DP_PILOT_FAIR_EVIDENCE)
            continue;
        g_autofree float *values = dp_fold_detail (&detail, pattern, &settled);
        gboolean is_negative = dp_pilot_is_negative (pattern, values);
        if (!dp_pilot_calibrate (pattern, values))
            continue;
        if (!code)
            code = dp_family_code (pattern->class->family, pattern->code.k);
        float *codeword = dp_tile_decode_values (search, pattern, code, values);
        if (!codeword)
            continue;
        if (is_negative)
            dp_plane_scale (&(DpPlane){dp_tile_n_values (pattern), 1, codeword}, -1);
        *map = settled;
        return codeword;
    }
    return NULL;
}
