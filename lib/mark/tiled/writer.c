#include "mark/tiled/writer.h"

#include "image/painter.h"
#include "mark/envelope.h"
#include "mark/tiled/draft.h"

#include <math.h>

/* The shortest wave is a blend of these two lengths: so many samples, which is what outlives
 * halving and JPEG, and so many to the square root of the area, which outlives a messenger. */
#define WAVE_SAMPLES 6.4
#define WAVES_PER_SIZE 210.0
/* Samples to the shortest wave: the fewest after any chain, and the most on a sheet. */
#define LEAST_WAVE 3.3
#define SHEET_WAVE 4.4
#define LEAST_TILES 4.0
#define AMPLE_TILES 12.0

/* At this power, a crop should leave this much more margin than compression, since crops can be
 * harsher than the rehearsed one. The difference moves by the last figure as the waves grow by e.
 */
#define BALANCING_POWER 2.5
#define CROP_SURPLUS_DB 2.0
#define BALANCE_DB 30.0

/* The search for the faintest mark. Margin rises faster than strength, as less of the mark falls
 * into JPEG's dead zone. */
#define FIRST_POWER 1.6
#define LEAST_POWER 0.1
#define MARGIN_PER_DB 1.2
#define MOST_REHEARSALS 4
#define CLOSE_ENOUGH_DB 0.4
#define HOPELESS_MARGIN_DB (-7.0)
/* What the blind search and the painter's rounding lose, beside a rehearsal. */
#define BLIND_LOSS_DB 0.8

#define USED_SHARE 0.985
#define MOST_TRIMS 8

typedef struct {
    const DpJob *job;
    double scale; /* the least that a chain brings the picture to */

    /* For the class that was last used. */
    DpTilePattern *pattern;
    DpCode *code;
    DpSheet *sheet;
} Writer;

gpointer
dp_tile_writer_new (const DpJob *job, G_GNUC_UNUSED GError **error)
{
    if (!g_str_equal (job->scheme, "auto") &&
        !g_str_equal (job->scheme, dp_family_scheme (dp_tile_classes[0].family)))
        return NULL;

    double scale = 1;
    for (guint i = 0; i < job->chains->len; i++)
        scale = MIN (scale,
                     dp_chain_scale (job->chains->pdata[i], job->luma->width, job->luma->height));
    Writer *writer = g_new0 (Writer, 1);
    writer->job = job;
    writer->scale = scale;
    return writer;
}

static void
forget_class (Writer *writer)
{
    g_clear_pointer (&writer->sheet, dp_sheet_free);
    g_clear_pointer (&writer->code, dp_code_free);
    g_clear_pointer (&writer->pattern, dp_tile_pattern_free);
}

void
dp_tile_writer_free (gpointer writer)
{
    forget_class (writer);
    g_free (writer);
}

static DpSheet *
lay_sheet (const Writer *writer, double wave)
{
    const DpJob *job = writer->job;
    double angle, stretch;
    dp_tile_pose (job->key, &angle, &stretch);
    DpTileMap map = dp_tile_map_square (job->luma->width, job->luma->height,
                                        writer->pattern->outer * wave * stretch, angle);
    return dp_sheet_new (job->luma, job->opacity, MIN (writer->scale, SHEET_WAVE / wave),
                         writer->pattern, &map);
}

/* Long waves outlive compression, which limits a smooth picture. Short ones meet less of the host,
 * which limits a textured one once it is cropped. */
static double
balance_wave (const Writer *writer, double wave)
{
    g_autofree guint8 *bits = g_new0 (guint8, writer->pattern->code.k);
    g_autoptr (DpDraft) draft = dp_draft_new (writer->sheet, writer->code, bits, BALANCING_POWER);
    DpRehearsal left = dp_draft_rehearse (draft);
    return wave * exp ((left.cropped_db - left.compressed_db - CROP_SURPLUS_DB) / BALANCE_DB);
}

/* FALSE if the picture is too small for the class's tiles. */
static gboolean
choose_class (Writer *writer, guint index)
{
    const DpPlane *luma = writer->job->luma;
    if (writer->pattern && writer->pattern->class == &dp_tile_classes[index])
        return writer->sheet != NULL;
    forget_class (writer);
    const DpTilePattern *pattern = writer->pattern = dp_tile_pattern_new (writer->job->key, index);

    double size = sqrt ((double) dp_plane_area (luma)), shortest = LEAST_WAVE / writer->scale;
    if (MIN (size / sqrt (LEAST_TILES), MIN (luma->width, luma->height)) <
        pattern->outer * shortest)
        return FALSE;
    double longest = MAX (size / sqrt (AMPLE_TILES) / pattern->outer, shortest);
    double wave = CLAMP (hypot (WAVE_SAMPLES, size / WAVES_PER_SIZE), shortest, longest);
    writer->code = dp_family_code (pattern->class->family, pattern->code.k);
    writer->sheet = lay_sheet (writer, wave);

    /* Only a sheet at the chains' own scale shows what compression does to each length of wave. */
    longest = MIN (longest, SHEET_WAVE / writer->scale);
    if (wave < longest) {
        double balanced = balance_wave (writer, wave);
        dp_sheet_free (writer->sheet);
        writer->sheet = lay_sheet (writer, CLAMP (balanced, shortest, longest));
    }
    return TRUE;
}

static double
rehearse (const DpDraft *draft)
{
    DpRehearsal left = dp_draft_rehearse (draft);
    return MIN (left.compressed_db, left.cropped_db) - BLIND_LOSS_DB;
}

/* The strongest draft that @mse allows. Clipping takes away from a mark, so more may be drawn. */
static DpDraft *
draft_strongest (const Writer *writer, const guint8 *bits, double mse)
{
    DpDraft *draft = dp_draft_new (writer->sheet, writer->code, bits, mse);
    g_autoptr (DpPlane) marked = dp_sheet_try (writer->sheet, draft->values);
    double kept = dp_plane_mse (marked, writer->sheet->luma) / mse;
    if (kept > 0.85)
        return draft;
    dp_draft_free (draft);
    return dp_draft_new (writer->sheet, writer->code, bits, mse / MAX (kept, 0.25));
}

/* The faintest draft that rehearses with @budget's margin, or the strongest that it allows. */
static DpDraft *
draft_faintest (const Writer *writer, const guint8 *bits, const DpBudget *budget)
{
    double power = FIRST_POWER;
    for (int trial = 1; power < budget->mse; trial++) {
        g_autoptr (DpDraft) draft = dp_draft_new (writer->sheet, writer->code, bits, power);
        if (trial > MOST_REHEARSALS || power <= LEAST_POWER)
            return g_steal_pointer (&draft);
        double lack_db = budget->margin_db - rehearse (draft);
        if (fabs (lack_db) < CLOSE_ENOUGH_DB)
            return g_steal_pointer (&draft);
        power *= pow (10, CLAMP (lack_db / MARGIN_PER_DB, -5, 5) / 10);
        power = MAX (power, LEAST_POWER);
    }
    return NULL;
}

/* Corrects the draft for what painting does to it, and paints it within @mse. */
static DpImage *
paint (const DpJob *job, DpDraft *draft, double mse, gboolean spend, GError **error)
{
    g_autoptr (DpPlane) change = dp_sheet_draw (draft->sheet, draft->values, job->luma);
    g_autoptr (DpPainter) painter = dp_painter_new (job->canvas, change);

    for (int round = 0; round <= MOST_TRIMS; round++) {
        g_autoptr (DpPlane) marked = dp_painter_preview (painter, change);
        double spent = dp_plane_mse (marked, job->luma);
        if (round > 0 && spent <= mse) {
            g_clear_pointer (&marked, dp_plane_free);
            return dp_painter_paint (painter, change, error);
        }
        double room = pow (USED_SHARE * mse / MAX (spent, 1e-6), 1 + 0.25 * round);
        dp_draft_steer (draft, marked, draft->power * MIN (room, spend ? 2 : 1));
        dp_plane_free (change);
        change = dp_sheet_draw (draft->sheet, draft->values, job->luma);
    }
    return NULL;
}

DpImage *
dp_tile_write (gpointer data, GBytes *message, const DpBudget *budget, GError **error)
{
    Writer *writer = data;
    guint index = 0;
    while (dp_tile_classes[index].capacity < g_bytes_get_size (message))
        if (dp_tile_classes[++index].format != DP_FORMAT_VERSION)
            return NULL;
    if (!choose_class (writer, index))
        return NULL;

    g_autofree guint8 *bits =
        dp_envelope_seal (writer->job->key, message, writer->pattern->code.k / 8);
    g_autoptr (DpDraft) draft = budget->spend ? NULL : draft_faintest (writer, bits, budget);
    gboolean spend = !draft;
    if (spend) {
        draft = draft_strongest (writer, bits, budget->mse);
        if (rehearse (draft) < HOPELESS_MARGIN_DB)
            return NULL;
    }
    return paint (writer->job, draft, budget->mse, spend, error);
}

gsize
dp_tile_estimate_capacity (gpointer data, const DpBudget *budget)
{
    Writer *writer = data;
    gsize capacity = 0;
    for (guint i = 0; dp_tile_classes[i].format == DP_FORMAT_VERSION; i++) {
        if (!choose_class (writer, i))
            continue;
        g_autofree guint8 *bits = g_new0 (guint8, writer->pattern->code.k);
        g_autoptr (DpDraft) draft = draft_strongest (writer, bits, budget->mse);
        if (rehearse (draft) < budget->margin_db)
            break;
        capacity = dp_tile_classes[i].capacity;
    }
    return capacity;
}
