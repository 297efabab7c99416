#include "design/tcq/test-block.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/stream.h"
#include "dsp/plane.h"

#include <math.h>

/* The noise is evened out over stretches far longer than a trellis's memory. */
#define STEADY_SAMPLES 4000
/* A generous bound on what a block and the tool that uses it need. */
#define BYTES_PER_SAMPLE 256

double
dp_test_block_quantize (const DpTcq *tcq, gsize n, guint64 seed, float **point, float **errors)
{
    float *target = g_new (float, n);
    DpStream stream;

    dp_stream_init_public (&stream, seed, "probe target", n);
    for (gsize i = 0; i < n; i++)
        target[i] = DP_TCQ_PERIOD * dp_stream_uniform (&stream);
    *point = g_new (float, n);
    dp_tcq_quantize (tcq, n, NULL, 0, target, NULL, *point);
    for (gsize i = 0; i < n; i++)
        target[i] = (*point)[i] - target[i];
    *errors = target;
    return dp_dot (target, target, n) / (double) n;
}

static void
make_steady (float *noise, gsize n, double variance)
{
    gsize n_stretches = MAX (n / STEADY_SAMPLES, 1);

    for (gsize stretch = 0; stretch < n_stretches; stretch++) {
        gsize first = n * stretch / n_stretches, end = n * (stretch + 1) / n_stretches;
        double energy = dp_dot (noise + first, noise + first, end - first);
        float scale = (float) sqrt (variance * (double) (end - first) / energy);
        for (gsize i = first; i < end; i++)
            noise[i] *= scale;
    }
}

/* Sets what is received, and returns the variance of the noise in it: Costa's mix of the channel's
 * noise and the quantizer's error. */
static double
transmit (DpTestBlock *block, const DpTcqIraPlan *plan, const DpDesignOptions *options,
          gboolean steady, DpStream *stream)
{
    gsize n = options->n_samples;
    g_autofree float *errors = NULL, *noise = g_new (float, n);
    g_autofree guint8 *coded = g_memdup2 (block->sums, block->n_checks);
    double mse = dp_test_block_quantize (block->tcq, n, options->seed, &block->received, &errors);
    double snr = pow (10, plan->snr_db / 10), alpha = snr / (1 + snr);

    dp_stream_gaussian (stream, noise, n);
    for (gsize i = 0; i < n; i++)
        noise[i] = (float) (alpha * sqrt (mse / snr) * noise[i] - (1 - alpha) * errors[i]);
    if (steady)
        make_steady (noise, n, mse / (1 + snr));
    dp_accumulate (coded, block->n_checks);
    for (gsize i = 0; i < n; i++)
        block->received[i] += dp_codebook_shift (plan->code.shifts, coded, i) + noise[i];
    return mse / (1 + snr);
}

DpTestBlock *
dp_test_block_new (const DpTcqIraPlan *plan, const DpDesignOptions *options, const guint8 *sums,
                   GError **error)
{
    gsize n_checks = options->n_samples * dp_checks_per_sample (plan->code.shifts);
    DpStream stream;

    if (!dp_memory_check ((guint64) options->n_samples * BYTES_PER_SAMPLE,
                          "measure so long a block", error))
        return NULL;
    dp_stream_init_public (&stream, options->seed, "probe", 0);
    DpTestBlock *block = g_new (DpTestBlock, 1);
    *block = (DpTestBlock){
        .n_checks = n_checks,
        .n_threads = options->n_threads,
        .sums = sums ? g_memdup2 (sums, n_checks) : dp_stream_bits (&stream, n_checks),
        .tcq = dp_tcq_new (&plan->shape),
    };
    DpDecodeSettings decoding = {.noise_variance =
                                     (float) transmit (block, plan, options, !sums, &stream)};
    block->detector = dp_tcq_detector_new (block->tcq, plan->code.shifts, options->n_samples,
                                           block->received, &decoding);
    return block;
}

void
dp_test_block_free (DpTestBlock *block)
{
    if (!block)
        return;
    dp_tcq_detector_free (block->detector);
    dp_tcq_free (block->tcq);
    g_free (block->received);
    g_free (block->sums);
    g_free (block);
}

typedef struct {
    const DpTestBlock *block;
    const float *prior;
    float *extrinsic;
} Pass;

static void
detect_span (gsize index, gpointer data)
{
    const Pass *pass = data;
    DpDetector *detector = pass->block->detector;
    gsize first = index * detector->span;

    detector->detect (detector, first, MIN (detector->span, pass->block->n_checks - first),
                      pass->prior, pass->extrinsic);
}

void
dp_test_block_detect (const DpTestBlock *block, const float *prior, float *extrinsic)
{
    g_autofree float *signed_prior = g_new (float, block->n_checks);
    Pass pass = {block, signed_prior, extrinsic};

    for (gsize i = 0; i < block->n_checks; i++)
        signed_prior[i] = prior[i] * (float) (1 - 2 * block->sums[i]);
    dp_parallel_for ((block->n_checks - 1) / block->detector->span + 1, block->n_threads,
                     detect_span, &pass);
    for (gsize i = 0; i < block->n_checks; i++)
        extrinsic[i] *= (float) (1 - 2 * block->sums[i]);
}
