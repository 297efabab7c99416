#include "embed/tiled/draft.h"

#include "extract/lattice/square.h"
#include "extract/tiled/decoder.h"
#include "extract/tiled/pilot.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* The search can be counted on to find a lattice with this score. */
#define FINDABLE_SCORE 5.0

/* Gives the share of the way from the host to the codeword that value @i goes. */
static double
reach (const DpTilePattern *pattern, double alpha, int i)
{
    return i < dp_tile_n_pilot_values (pattern) ? 1 : alpha;
}

/* Applies Costa's rule to @host, with the largest unit of the codeword that the power pays for. */
static void
aim (DpTileDraft *draft, const float *host)
{
    const DpTilePattern *pattern = draft->preview->pattern;
    int count = dp_tile_n_values (pattern);
    double alpha = dp_code_alpha (&pattern->code);
    double aimed = 0, shared = 0, hosted = 0;
    for (int i = 0; i < count; i++) {
        double weight = pow (reach (pattern, alpha, i), 2) / count;
        aimed += weight * draft->codeword[i] * draft->codeword[i];
        shared += weight * draft->codeword[i] * host[i];
        hosted += weight * host[i] * host[i];
    }
    double unit =
        (shared + sqrt (MAX (shared * shared + aimed * (draft->power - hosted), 0))) / aimed;
    double scale = sqrt (draft->power / MAX (unit * (unit * aimed - 2 * shared) + hosted, 1e-12));
    for (int i = 0; i < count; i++) {
        draft->values[i] =
            (float) (scale * reach (pattern, alpha, i) * (unit * draft->codeword[i] - host[i]));
        draft->target[i] = host[i] + draft->values[i];
    }
}

void
dp_tile_draft_steer (DpTileDraft *draft, const DpPlane *marked, double power)
{
    /* Whatever the fold shows beyond the values drawn is host, even if it is their own echo. */
    g_autofree float *host = dp_preview_measure (draft->preview, marked);
    for (int i = 0; i < dp_tile_n_values (draft->preview->pattern); i++)
        host[i] -= draft->values[i];
    draft->power = power;
    aim (draft, host);
}

/* Gives the unit of the codeword that @power is expected to pay for. */
static double
expected_unit (const DpPreview *preview, double power)
{
    const DpTilePattern *pattern = preview->pattern;
    double alpha = dp_code_alpha (&pattern->code), energy = power * dp_tile_n_values (pattern);
    double cost = alpha * alpha * pattern->code.mse * (double) pattern->code.n, cancelled = 0;
    for (int i = 0; i < dp_tile_n_pilot_values (pattern); i++) {
        cost += pattern->pilots[i] * pattern->pilots[i];
        cancelled += preview->host[i] * preview->host[i];
    }
    return sqrt (MAX (energy - cancelled, energy / 2) / cost);
}

DpTileDraft *
dp_tile_draft_new (const DpPreview *preview, const DpCode *code, const guint8 *bits, double power)
{
    DpTileDraft *draft = g_new (DpTileDraft, 1);
    *draft = (DpTileDraft){
        preview,
        dp_codeword_nearest (preview->pattern, code, bits, preview->host,
                             expected_unit (preview, power)),
        g_new (float, dp_tile_n_values (preview->pattern)),
        g_new (float, dp_tile_n_values (preview->pattern)),
        power,
    };
    aim (draft, preview->host);
    return draft;
}

void
dp_tile_draft_free (DpTileDraft *draft)
{
    if (!draft)
        return;
    g_free (draft->codeword);
    g_free (draft->values);
    g_free (draft->target);
    g_free (draft);
}

double
dp_tile_draft_margin_db (const DpTileDraft *draft, const DpPlane *luma, double kept_x,
                         double kept_y)
{
    const DpTilePattern *pattern = draft->preview->pattern;
    DpTileMap map = {kept_x * draft->preview->map.across, kept_y * draft->preview->map.down, 0};
    g_auto (DpDetail) detail;
    DpPassband band = dp_fold_prepare (&detail, luma, pattern, &map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpTransform) tile = dp_pilot_stack (sum, &map, pattern->outer);
    dp_pilot_align (tile, pattern, &map);
    g_autofree float *values = dp_fold_detail (&detail, pattern, &map);
    if (!dp_pilot_calibrate (pattern, values))
        return -DP_MAX_MARGIN_DB;

    /* The lattice is found without the key, so it must stand out of a host that nothing cancels. */
    g_autoptr (DpAutocorrelation) autocorrelation = dp_autocorrelation_new (sum, &band);
    double score = MAX (dp_square_refine (autocorrelation, FALSE, &map), 1);
    return fmin (dp_tile_margin_db (pattern, draft->codeword, values),
                 10 * log10 (score / FINDABLE_SCORE));
}
