#include "design/binary/trajectory.h"

#include "base/memory.h"
#include "base/stream.h"
#include "design/tcq/density.h"
#include "dsp/kernels.h"

/* Generous bounds on what a block and its decoder need. */
#define BYTES_PER_SAMPLE 128
#define BYTES_PER_EDGE 32

typedef struct {
    const guint8 *coded;
    gsize n_checks;
    double sent_share; /* of the checks' bits */
    float *llrs;
    double belief; /* the information in the last one */
    DpDesignReport *report;
} Follower;

static double
measure_information (const Follower *follower, const float *soft)
{
    dp_kernels ()->llr_from_soft (soft, follower->llrs, follower->n_checks);
    for (gsize i = 0; i < follower->n_checks; i++)
        follower->llrs[i] *= follower->coded[i] ? -1 : 1;
    return dp_llrs_information (follower->llrs, follower->n_checks);
}

static void
follow (const float *evidence, const float *belief, gpointer data)
{
    Follower *follower = data;
    double answer = measure_information (follower, evidence) / follower->sent_share;

    dp_design_report_add_point (follower->report, "trajectory", follower->belief, answer);
    follower->belief = measure_information (follower, belief);
    dp_design_report_add_point (follower->report, "trajectory", follower->belief, answer);
}

/* Hides @bits in a random host, and returns it after the channel's flips. */
static float *
transmit (const DpCode *code, const guint8 *bits, double flip_rate, DpStream *stream)
{
    gsize n = dp_code_info (code)->n;
    g_autofree float *host = g_new (float, n);
    float *received = g_new (float, n);

    for (gsize i = 0; i < n; i++)
        host[i] = (float) (dp_stream_word (stream) & 1);
    dp_code_quantize (code, bits, host, NULL, received);
    for (gsize i = 0; i < n; i++)
        if (dp_stream_uniform (stream) < flip_rate)
            received[i] = 1 - received[i];
    return received;
}

gboolean
dp_binary_report_trajectory (const DpBinaryPlan *plan, const DpDesignOptions *options,
                             DpDesignReport *report, GError **error)
{
    const DpBinaryDesign *design = &plan->code;
    gsize k = plan->parent.k, n = plan->parent.n, n_checks;
    double n_edges = (double) k * dp_profile_mean_degree (design->graph.variables);
    DpStream stream;
    guint iterations;

    if (!dp_memory_check ((guint64) n * BYTES_PER_SAMPLE + (guint64) n_edges * BYTES_PER_EDGE,
                          "decode so long a block", error))
        return FALSE;
    dp_stream_init_public (&stream, options->seed, "trajectory", 0);
    g_autoptr (DpCode) code = dp_binary_code_new (design, k, n);
    g_autofree guint8 *sent = dp_stream_bits (&stream, k), *decoded = g_malloc (k);
    g_autofree guint8 *coded = dp_binary_encode_checks (code, sent, &n_checks);
    g_autofree float *received = transmit (code, sent, design->flip_rate, &stream);
    g_autofree float *llrs = g_new (float, n_checks);
    Follower follower = {coded, n_checks, design->punctured ? 1 - design->erased_ppm / 1e6 : 1,
                         llrs,  0,        report};
    DpDecodeSettings settings = {.noise_variance = (float) design->flip_rate,
                                 .n_threads = options->n_threads};

    dp_binary_decode (code, received, &settings, follow, &follower, decoded, &iterations);
    dp_design_report_set_outcome (report, sent, decoded, k, iterations);
    return TRUE;
}
