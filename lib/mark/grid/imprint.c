#include "mark/grid/imprint.h"

#include "mark/envelope.h"
#include "mark/grid/sync.h"
#include "mark/margin.h"

#include <math.h>

DpImprint *
dp_imprint_new (const DpPlan *plan, const DpKey *key, GBytes *message, const DpPlane *host)
{
    DpImprint *imprint = g_new0 (DpImprint, 1);
    imprint->plan = *plan;
    imprint->header = dp_header_projection (&plan->frame, key);
    imprint->body = dp_body_new (&plan->header, imprint->header, key);

    gsize size = imprint->body->envelope_size;
    gsize n = DP_HEADER_SAMPLES + imprint->body->projection->n_samples;
    imprint->bits = g_realloc_n (dp_envelope_seal (key, message, size), size + 1, 8);
    imprint->host = g_new (float, n);
    imprint->change = g_new (float, n);
    dp_projection_read (imprint->header, (DpView){host, 0}, imprint->host);
    dp_projection_read (imprint->body->projection, (DpView){host, 0},
                        imprint->host + DP_HEADER_SAMPLES);
    return imprint;
}

void
dp_imprint_free (DpImprint *imprint)
{
    if (!imprint)
        return;
    dp_projection_free (imprint->header);
    dp_body_free (imprint->body);
    g_free (imprint->bits);
    g_free (imprint->host);
    g_free (imprint->change);
    g_free (imprint);
}

double
dp_imprint_quantize (DpImprint *imprint, int step_number)
{
    const DpPlan *plan = &imprint->plan;
    double step = imprint->step = dp_step_of_number (step_number);
    guint8 header_bits[DP_HEADER_SAMPLES];
    dp_header_encode (&plan->header, header_bits);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        double phase = imprint->host[i] / step - imprint->header->dither[i] - 0.5 * header_bits[i];
        imprint->change[i] = (float) (plan->header_alpha * step * (round (phase) - phase));
    }

    const DpCodeInfo *info = dp_code_info (imprint->body->code);
    double unit = imprint->unit = step * dp_body_unit (imprint->body, &plan->header);
    g_autofree float *target = g_new (float, info->n);
    float *change = imprint->change + DP_HEADER_SAMPLES;
    dp_body_put_step (imprint->body, imprint->bits, step_number);
    dp_body_to_code (imprint->body, imprint->host + DP_HEADER_SAMPLES, unit, target);
    dp_code_quantize (imprint->body->code, imprint->bits, target, NULL, change);
    for (gsize i = 0; i < info->n; i++)
        change[i] = (float) (plan->body_alpha * unit) * (change[i] - target[i]);

    double alpha = dp_code_alpha (info);
    return alpha * (1 - alpha) * info->mse * unit * unit;
}

/* @gain times the equalizer's output is on the host's scale. */
static DpPassage
measure_through (const DpImprint *imprint, const float *terms, const DpEqualizer *equalizer,
                 double gain)
{
    gsize n = imprint->body->projection->n_samples;
    const float *host = imprint->host + DP_HEADER_SAMPLES;
    const float *change = imprint->change + DP_HEADER_SAMPLES;
    g_autofree float *arrived = g_new (float, n);
    dp_equalizer_apply (equalizer, terms, n, arrived);
    for (gsize i = 0; i < n; i++)
        arrived[i] = (float) gain * arrived[i] - host[i];
    double energy = dp_dot (change, change, n), transfer = dp_dot (arrived, change, n) / energy;
    double noise = dp_dot (arrived, arrived, n) - transfer * transfer * energy;
    return (DpPassage){transfer, MAX (noise, 0) / (double) n};
}

/* With an equalizer fitted to what was sent. Least squares shrink the signal along with the noise,
 * so the gain is put right; that still understates the transfer where the host is weak. */
static DpPassage
measure_informed (const DpImprint *imprint, const float *terms)
{
    gsize n = imprint->body->projection->n_samples;
    g_autofree float *sent = g_new (float, n);
    g_autofree float *arrived = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        sent[i] = imprint->host[DP_HEADER_SAMPLES + i] + imprint->change[DP_HEADER_SAMPLES + i];
    DpEqualizer equalizer = dp_equalizer_fit (terms, sent, n, DP_N_TERMS, NULL);
    dp_equalizer_apply (&equalizer, terms, n, arrived);

    double gain = dp_dot (arrived, sent, n) / dp_dot (sent, sent, n);
    return gain > 1e-3 ? measure_through (imprint, terms, &equalizer, 1 / gain) : (DpPassage){0, 0};
}

DpPassage
dp_imprint_measure (const DpImprint *imprint, DpView view)
{
    g_autofree float *terms = dp_terms_read (imprint->body->projection, view);
    DpSync sync;
    if (!dp_sync_find (imprint->header, view, &sync))
        return measure_informed (imprint, terms);

    /* The reader tries both of its equalizers. */
    DpPassage first = measure_through (imprint, terms, &sync.equalizers[0], imprint->step);
    DpPassage second = measure_through (imprint, terms, &sync.equalizers[1], imprint->step);
    return dp_imprint_margin_db (imprint, second) > dp_imprint_margin_db (imprint, first) ? second
                                                                                          : first;
}

/* The reader's own figure is too kind where the sender's alpha is above the code's. */
double
dp_imprint_margin_db (const DpImprint *imprint, DpPassage passage)
{
    const DpCodeInfo *info = dp_code_info (imprint->body->code);
    double own = pow (1 - imprint->plan.body_alpha * passage.transfer, 2);
    double room = (1 - dp_code_alpha (info) - own) * info->mse * imprint->unit * imprint->unit;
    return room > 0 ? 10 * log10 (room / (passage.noise_variance + 1e-12)) : -DP_MAX_MARGIN_DB;
}
