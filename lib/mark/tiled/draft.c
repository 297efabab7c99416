#include "mark/tiled/draft.h"

#include "attack/chain.h"
#include "mark/margin.h"
#include "mark/tiled/codeword.h"
#include "mark/tiled/fold.h"
#include "mark/tiled/inset.h"
#include "mark/tiled/period.h"
#include "mark/tiled/pilot.h"

#include <math.h>

/* The stand-ins: the compression, and the share of each side that the crop keeps. */
#define REHEARSED_CHAIN "jpeg:70"
#define REHEARSED_CROP 0.85
/* The least score of a lattice that the search can be counted on to find. */
#define FINDABLE_SCORE 5.0

/* The share of the way from the host to the codeword that value @i goes. */
static double
reach (double alpha, int i)
{
    return i < DP_TILE_PILOT_VALUES ? 1 : alpha;
}

/* Costa's rule against @host, with the largest unit of the codeword that the power pays for. */
static void
aim (DpDraft *draft, const float *host)
{
    int count = dp_tile_n_values (draft->sheet->pattern);
    double alpha = dp_code_alpha (&draft->sheet->pattern->code);
    double aimed = 0, shared = 0, hosted = 0;
    for (int i = 0; i < count; i++) {
        double weight = reach (alpha, i) * reach (alpha, i) / count;
        aimed += weight * draft->codeword[i] * draft->codeword[i];
        shared += weight * draft->codeword[i] * host[i];
        hosted += weight * host[i] * host[i];
    }
    double unit =
        (shared + sqrt (MAX (shared * shared + aimed * (draft->power - hosted), 0))) / aimed;
    double scale = sqrt (draft->power / MAX (unit * (unit * aimed - 2 * shared) + hosted, 1e-12));
    for (int i = 0; i < count; i++)
        draft->values[i] =
            (float) (scale * reach (alpha, i) * (unit * draft->codeword[i] - host[i]));
}

void
dp_draft_steer (DpDraft *draft, const DpPlane *marked, double power)
{
    /* Whatever the fold shows beyond the values drawn is host, even if it is their own echo. */
    g_autofree float *host = dp_sheet_measure (draft->sheet, marked);
    for (int i = 0; i < dp_tile_n_values (draft->sheet->pattern); i++)
        host[i] -= draft->values[i];
    draft->power = power;
    aim (draft, host);
}

/* The unit of the codeword that @power is expected to pay for. */
static double
expected_unit (const DpSheet *sheet, double power)
{
    const DpTilePattern *pattern = sheet->pattern;
    double alpha = dp_code_alpha (&pattern->code), energy = power * dp_tile_n_values (pattern);
    double cost = alpha * alpha * pattern->code.mse * (double) pattern->code.n, cancelled = 0;
    for (int i = 0; i < DP_TILE_PILOT_VALUES; i++) {
        cost += pattern->pilots[i] * pattern->pilots[i];
        cancelled += sheet->host[i] * sheet->host[i];
    }
    return sqrt (MAX (energy - cancelled, energy / 2) / cost);
}

DpDraft *
dp_draft_new (const DpSheet *sheet, const DpCode *code, const guint8 *bits, double power)
{
    DpDraft *draft = g_new (DpDraft, 1);
    *draft = (DpDraft){
        sheet,
        dp_codeword_nearest (sheet->pattern, code, bits, sheet->host, expected_unit (sheet, power)),
        g_new (float, dp_tile_n_values (sheet->pattern)),
        power,
    };
    aim (draft, sheet->host);
    return draft;
}

void
dp_draft_free (DpDraft *draft)
{
    if (!draft)
        return;
    g_free (draft->codeword);
    g_free (draft->values);
    g_free (draft);
}

static double
decoding_margin_db (const DpDraft *draft, const DpDetail *detail, const DpTileMap *map)
{
    const DpTilePattern *pattern = draft->sheet->pattern;
    g_autofree float *values = dp_fold_detail (detail, pattern, map);
    return dp_pilot_calibrate (pattern, values)
               ? dp_codeword_margin_db (pattern, draft->codeword, values)
               : -DP_MAX_MARGIN_DB;
}

/* The lattice is found without the key, so it must stand out of a host that nothing cancels. */
static double
finding_margin_db (const DpDetail *detail, const DpBand *band, DpTileMap map)
{
    g_autoptr (DpPlane) sum = dp_detail_merge (detail);
    g_autoptr (DpPeriods) periods = dp_periods_new (sum, band);
    return 10 * log10 (MAX (dp_periods_refine (periods, FALSE, &map), 1) / FINDABLE_SCORE);
}

static double
margin_db (const DpDraft *draft, const DpPlane *luma, const DpTileMap *map)
{
    g_auto (DpDetail) detail;
    DpBand band = dp_fold_prepare (&detail, luma, draft->sheet->pattern, map);
    double decoding = decoding_margin_db (draft, &detail, map);
    double finding = finding_margin_db (&detail, &band, *map);
    return MIN (decoding, finding);
}

/* The middle of @luma, and the @map that goes with it. */
static DpPlane *
crop (const DpPlane *luma, DpTileMap *map)
{
    int left = (int) (luma->width * (1 - REHEARSED_CROP) / 2);
    int top = (int) (luma->height * (1 - REHEARSED_CROP) / 2);
    DpArea kept = {left, top, luma->width - 2 * left, luma->height - 2 * top};
    map->across *= (double) kept.width / luma->width;
    map->down *= (double) kept.height / luma->height;
    return dp_area_cut (&kept, luma);
}

DpRehearsal
dp_draft_rehearse (const DpDraft *draft)
{
    g_autoptr (DpPlane) marked = dp_sheet_try (draft->sheet, draft->values);
    g_autoptr (DpChain) chain = dp_chain_parse (REHEARSED_CHAIN, NULL);
    g_autoptr (DpPlane) compressed = dp_chain_apply_luma (chain, marked, 0, NULL);
    if (!compressed)
        return (DpRehearsal){-DP_MAX_MARGIN_DB, -DP_MAX_MARGIN_DB};

    DpTileMap map = draft->sheet->map;
    g_autoptr (DpPlane) cropped = crop (marked, &map);
    return (DpRehearsal){margin_db (draft, compressed, &draft->sheet->map),
                         margin_db (draft, cropped, &map)};
}
