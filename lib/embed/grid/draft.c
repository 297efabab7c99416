#include "embed/grid/draft.h"

#include "extract/grid/sync.h"
#include "extract/margin.h"
#include "mark/envelope.h"

#include <math.h>

DpGridDraft *
dp_grid_draft_new (const DpGridPlan *plan, const DpKey *key, GBytes *message, const DpPlane *host)
{
    DpGridDraft *draft = g_new0 (DpGridDraft, 1);
    draft->plan = *plan;
    draft->header = dp_header_projection (&plan->frame, key);
    draft->body = dp_body_new (&plan->header, draft->header, key);

    gsize size = draft->body->envelope_size;
    gsize n = DP_HEADER_SAMPLES + draft->body->projection->n_samples;
    draft->bits = g_realloc_n (dp_envelope_seal (key, message, size), size + 1, 8);
    draft->host = g_new (float, n);
    draft->change = g_new (float, n);
    dp_projection_read (draft->header, (DpView){host, 0}, draft->host);
    dp_projection_read (draft->body->projection, (DpView){host, 0},
                        draft->host + DP_HEADER_SAMPLES);
    return draft;
}

void
dp_grid_draft_free (DpGridDraft *draft)
{
    if (!draft)
        return;
    dp_projection_free (draft->header);
    dp_body_free (draft->body);
    g_free (draft->bits);
    g_free (draft->host);
    g_free (draft->change);
    g_free (draft);
}

double
dp_grid_draft_quantize (DpGridDraft *draft, int step_number)
{
    const DpGridPlan *plan = &draft->plan;
    double step = draft->step = dp_step_of_number (step_number);
    guint8 header_bits[DP_HEADER_SAMPLES];
    dp_header_encode (&plan->header, header_bits);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        double phase = draft->host[i] / step - draft->header->dither[i] - 0.5 * header_bits[i];
        draft->change[i] = (float) (plan->header_alpha * step * (round (phase) - phase));
    }

    const DpCodeInfo *info = dp_code_info (draft->body->code);
    double unit = draft->unit = step * dp_body_unit (draft->body, &plan->header);
    g_autofree float *target = g_new (float, info->n);
    float *change = draft->change + DP_HEADER_SAMPLES;
    dp_body_put_step (draft->body, draft->bits, step_number);
    dp_body_to_code (draft->body, draft->host + DP_HEADER_SAMPLES, unit, target);
    dp_code_quantize (draft->body->code, draft->bits, target, NULL, change);
    const float *factors = draft->body->noise_factors;
    for (gsize i = 0; i < info->n; i++) {
        double alpha = factors ? dp_tilted_alpha (plan->body_alpha, factors[i]) : plan->body_alpha;
        change[i] = (float) (alpha * unit) * (change[i] - target[i]);
    }

    return dp_code_tolerance (info, dp_code_alpha (info)) * unit * unit;
}

/* Measures the body's channel. @gain times the equalizer's output is on the host's scale. */
static DpChannel
measure_through (const DpGridDraft *draft, const float *terms, const DpEqualizer *equalizer,
                 double gain)
{
    gsize n = draft->body->projection->n_samples;
    const float *host = draft->host + DP_HEADER_SAMPLES;
    g_autofree float *change = g_memdup2 (draft->change + DP_HEADER_SAMPLES, n * sizeof *change);
    g_autofree float *arrived = g_new (float, n);
    dp_equalizer_apply (equalizer, terms, n, arrived);
    for (gsize i = 0; i < n; i++)
        arrived[i] = (float) gain * arrived[i] - host[i];
    dp_body_whiten (draft->body, arrived);
    dp_body_whiten (draft->body, change);
    double energy = dp_dot (change, change, n), transfer = dp_dot (arrived, change, n) / energy;
    double noise = dp_dot (arrived, arrived, n) - transfer * transfer * energy;
    return (DpChannel){transfer, MAX (noise, 0) / (double) n};
}

/* Measures through an equalizer fitted to what was sent. Least squares shrink the signal with the
 * noise, so the gain is put right; that still understates the transfer where the host is weak. */
static DpChannel
measure_informed (const DpGridDraft *draft, const float *terms)
{
    gsize n = draft->body->projection->n_samples;
    g_autofree float *sent = g_new (float, n);
    g_autofree float *arrived = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        sent[i] = draft->host[DP_HEADER_SAMPLES + i] + draft->change[DP_HEADER_SAMPLES + i];
    DpEqualizer equalizer = dp_equalizer_fit (terms, sent, n, DP_N_TERMS, NULL);
    dp_equalizer_apply (&equalizer, terms, n, arrived);

    double gain = dp_dot (arrived, sent, n) / dp_dot (sent, sent, n);
    return gain > 1e-3 ? measure_through (draft, terms, &equalizer, 1 / gain) : (DpChannel){0, 0};
}

DpChannel
dp_grid_draft_measure (const DpGridDraft *draft, DpView view)
{
    g_autofree float *terms = dp_terms_read (draft->body->projection, view);
    DpSync sync;
    if (!dp_sync_find (draft->header, view, &sync))
        return measure_informed (draft, terms);

    DpEqualizer equalizers[DP_MOST_EQUALIZERS];
    gsize n = dp_sync_list_equalizers (&sync, draft->plan.header.version, equalizers);
    DpChannel best = measure_through (draft, terms, &equalizers[0], draft->step);
    for (gsize i = 1; i < n; i++) {
        DpChannel other = measure_through (draft, terms, &equalizers[i], draft->step);
        if (dp_grid_draft_margin_db (draft, other) > dp_grid_draft_margin_db (draft, best))
            best = other;
    }
    return best;
}

double
dp_grid_draft_margin_db (const DpGridDraft *draft, DpChannel channel)
{
    double tolerance = dp_code_tolerance (dp_code_info (draft->body->code),
                                          draft->plan.body_alpha * channel.transfer);
    return dp_margin_db (tolerance * draft->unit * draft->unit, channel.noise_variance);
}
