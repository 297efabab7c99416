#include "extract/tiled/decoder.h"

#include "extract/lattice/square.h"
#include "extract/tiled/pilot.h"
#include "mark/envelope.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* Resizing rounds the sides, so tiles are seldom quite square; but the lattice of a faint mark is
 * better fitted as if they were. */
static const gboolean stretches[] = {TRUE, FALSE};
/* The pilots give the gain to about a tenth, so the decoder tries these factors on it. */
static const double units[] = {1, 0.9, 1.1};

G_STATIC_ASSERT ((G_N_ELEMENTS (stretches) + 1) * G_N_ELEMENTS (units) ==
                 DP_TILE_DECODING_ATTEMPTS);

/* With host h and quantizing error e, the codeword is h + e and the values are a gain times
 * h + alpha * e + noise. The codeword's power gives that of h, and a regression on it the rest. */
double
dp_tile_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values)
{
    gsize n = pattern->code.n;
    codeword += dp_tile_n_pilot_values (pattern);
    values += dp_tile_n_pilot_values (pattern);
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
                       const float *values, DpTileDecoders decoders)
{
    g_autofree guint8 *bits = g_new (guint8, pattern->code.k);
    DpDecodeSettings settings = {
        .noise_variance = (float) ((1 - dp_code_alpha (&pattern->code)) * pattern->code.mse),
        .n_threads = 1,
    };

    for (gsize i = 0; i < 2 * G_N_ELEMENTS (units); i++) {
        double unit = units[i % G_N_ELEMENTS (units)];
        gboolean is_plain = i < G_N_ELEMENTS (units);
        if (!(decoders & (is_plain ? DP_TILE_PLAIN_DECODER : DP_TILE_LIST_DECODER)))
            continue;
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

static DpPassband
prepare (DpDetail *detail, const DpTileSource *source, const DpPlane *plane,
         const DpTilePattern *pattern, const DpTileMap *map)
{
    DpPassband band = dp_fold_prepare (detail, plane, pattern, map);
    if (!source->flat)
        return band;
    const DpPlane *shape = detail->weighted[0];
    g_autoptr (DpPlane) small =
        dp_plane_resize (source->flat->mask, shape->width, shape->height, DP_FILTER_BILINEAR);
    for (int i = 0; i < DP_TILE_N_DIRECTIONS; i++) {
        dp_plane_multiply (detail->weighted[i], small);
        dp_plane_multiply (detail->response[i], small);
    }
    return band;
}

/* The luma folded on one map. */
typedef struct {
    DpTileMap map;
    double evidence;
    gboolean is_negative;
    float *values; /* calibrated */
} Fold;

static void
fold_clear (Fold *fold)
{
    g_clear_pointer (&fold->values, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Fold, fold_clear)

/* Aligns the fold's map with the pilots in @sum, and folds. Returns FALSE if they are not there. */
static gboolean
fold_luma (Fold *fold, const DpTilePattern *pattern, const DpDetail *detail, const DpPlane *sum)
{
    g_autoptr (DpTransform) tile = dp_pilot_stack (sum, &fold->map, pattern->outer);
    fold->evidence = dp_pilot_align (tile, pattern, &fold->map);
    if (fold->evidence < DP_PILOT_FAIR_EVIDENCE)
        return FALSE;
    fold->values = dp_fold_detail (detail, pattern, &fold->map);
    fold->is_negative = dp_pilot_is_negative (pattern, fold->values);
    return dp_pilot_calibrate (pattern, fold->values);
}

static gboolean
add_colour (Fold *fold, const DpTilePattern *pattern, const DpTileSource *source)
{
    g_autoptr (DpPlane) plane = dp_colour_plane (source, pattern, &fold->map);
    if (!plane)
        return FALSE;
    DpTileMap map = dp_tile_map_colour (&fold->map);
    g_auto (DpDetail) detail;
    prepare (&detail, source, plane, pattern, &map);
    g_autofree float *values = dp_fold_detail (&detail, pattern, &map);
    return dp_colour_combine (pattern, values, fold->values);
}

static float *
decode_fold (DpSearch *search, const DpTilePattern *pattern, const Fold *fold,
             DpTileDecoders decoders, DpTileMap *map)
{
    g_autoptr (DpCode) code = dp_family_code (pattern->class->family, pattern->code.k);
    float *codeword = dp_tile_decode_values (search, pattern, code, fold->values, decoders);
    if (codeword && fold->is_negative)
        dp_plane_scale (&(DpPlane){dp_tile_n_values (pattern), 1, codeword}, -1);
    if (codeword)
        *map = fold->map;
    return codeword;
}

/* Decodes the sum of a fold of the @luma and of the colour layer, if there is one. */
static float *
decode_with_colour (DpSearch *search, const DpTilePattern *pattern, const DpTileSource *source,
                    const Fold *luma, DpTileMap *map)
{
    g_auto (Fold) fold = *luma;
    fold.values = g_memdup2 (luma->values, dp_tile_n_values (pattern) * sizeof *luma->values);
    float *codeword = add_colour (&fold, pattern, source)
                          ? decode_fold (search, pattern, &fold, DP_TILE_BOTH_DECODERS, map)
                          : NULL;
    if (codeword)
        search->finding.version = DP_COLOUR_VERSION;
    return codeword;
}

static double
measure_fold (const DpTilePattern *pattern, const Fold *fold, const float *codeword)
{
    int count = dp_tile_n_values (pattern);
    g_autofree float *upright = g_memdup2 (codeword, count * sizeof *codeword);
    dp_plane_scale (&(DpPlane){count, 1, upright}, fold->is_negative ? -1 : 1);
    return dp_tile_margin_db (pattern, upright, fold->values);
}

float *
dp_tile_decode (DpSearch *search, const DpTilePattern *pattern, const DpTileSource *source,
                const DpPlane *luma, DpTileMap *map)
{
    g_auto (DpDetail) detail;
    DpPassband band = prepare (&detail, source, luma, pattern, map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpAutocorrelation) own =
        source->flat || source->autocorrelation ? NULL : dp_autocorrelation_new (sum, &band);
    const DpAutocorrelation *autocorrelation = own ? own : source->autocorrelation;
    g_auto (Fold) best = {0};

    for (gsize i = 0; i < (source->flat ? 1 : G_N_ELEMENTS (stretches)); i++) {
        g_auto (Fold) fold = {.map = *map};
        if (autocorrelation)
            dp_square_refine (autocorrelation, stretches[i], &fold.map);
        if (!fold_luma (&fold, pattern, &detail, sum))
            continue;
        float *codeword = decode_fold (search, pattern, &fold, DP_TILE_PLAIN_DECODER, map);
        if (codeword && search->finding.margin_db < search->wanted_db &&
            add_colour (&fold, pattern, source))
            search->finding.margin_db =
                MAX (search->finding.margin_db, measure_fold (pattern, &fold, codeword));
        if (codeword)
            return codeword;
        if (fold.evidence > best.evidence) {
            fold_clear (&best);
            best = fold;
            fold.values = NULL;
        }
    }
    if (!best.values)
        return NULL;
    float *codeword = decode_with_colour (search, pattern, source, &best, map);
    return codeword ? codeword : decode_fold (search, pattern, &best, DP_TILE_LIST_DECODER, map);
}
