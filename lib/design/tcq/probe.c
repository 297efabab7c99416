#include "design/tcq/probe.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/stream.h"

#include <math.h>

/* Far longer than what a trellis remembers. */
#define STEADY_SAMPLES 4000
/* A generous bound on what a probe and the tool that uses it need. */
#define BYTES_PER_SAMPLE 256

static double
mean_square (const float *values, gsize n)
{
    double sum = 0;

    for (gsize i = 0; i < n; i++)
        sum += (double) values[i] * values[i];
    return sum / (double) n;
}

double
dp_tcq_probe_quantize (const DpTcq *tcq, gsize n, guint64 seed, float **point, float **errors)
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
    return mean_square (target, n);
}

static void
make_steady (float *noise, gsize n, double variance)
{
    gsize n_stretches = MAX (n / STEADY_SAMPLES, 1);

    for (gsize stretch = 0; stretch < n_stretches; stretch++) {
        gsize first = n * stretch / n_stretches, end = n * (stretch + 1) / n_stretches;
        float scale = (float) sqrt (variance / mean_square (noise + first, end - first));
        for (gsize i = first; i < end; i++)
            noise[i] *= scale;
    }
}

/* Sets what is received, and returns the variance of the noise in it: Costa's mix of the channel's
 * noise and the quantizer's error. */
static double
transmit (DpTcqProbe *probe, const DpTcqProbeSettings *settings, DpStream *stream)
{
    gsize n = settings->n_samples;
    g_autofree float *errors = NULL, *noise = g_new (float, n);
    g_autofree guint8 *coded = g_memdup2 (probe->sums, probe->n_checks);
    double mse = dp_tcq_probe_quantize (probe->tcq, n, settings->seed, &probe->received, &errors);
    double snr = pow (10, settings->snr_db / 10), alpha = snr / (1 + snr);

    dp_stream_gaussian (stream, noise, n);
    for (gsize i = 0; i < n; i++)
        noise[i] = (float) (alpha * sqrt (mse / snr) * noise[i] - (1 - alpha) * errors[i]);
    if (settings->steady)
        make_steady (noise, n, mse / (1 + snr));
    dp_accumulate (coded, probe->n_checks);
    for (gsize i = 0; i < n; i++)
        probe->received[i] += dp_codebooks_shift (probe->books, coded, i) + noise[i];
    return mse / (1 + snr);
}

DpTcqProbe *
dp_tcq_probe_new (const DpTcqIraDesign *code, const DpTcqProbeSettings *settings, GError **error)
{
    gsize n_checks = settings->n_samples * dp_checks_per_sample (code->more_shifts);
    DpStream stream;

    if (!dp_memory_check ((guint64) settings->n_samples * BYTES_PER_SAMPLE,
                          "measure so long a block", error))
        return NULL;
    DpTcqProbe *probe = g_new (DpTcqProbe, 1);
    *probe = (DpTcqProbe){
        .n_checks = n_checks,
        .n_threads = settings->n_threads,
        .sums = g_malloc (n_checks),
        .tcq = dp_tcq_new (code->shape),
    };
    probe->books = dp_codebooks_new (probe->tcq, code->shift, code->more_shifts);
    dp_stream_init_public (&stream, settings->seed, "probe", 0);
    for (gsize i = 0; i < n_checks; i++)
        probe->sums[i] = settings->sums ? settings->sums[i] : dp_stream_word (&stream) & 1;

    DpDecodeSettings decoding = {.noise_variance = (float) transmit (probe, settings, &stream)};
    probe->detector =
        dp_codebooks_detector_new (probe->books, settings->n_samples, probe->received, &decoding);
    return probe;
}

void
dp_tcq_probe_free (DpTcqProbe *probe)
{
    if (!probe)
        return;
    dp_tcq_detector_free (probe->detector);
    dp_codebooks_free (probe->books);
    dp_tcq_free (probe->tcq);
    g_free (probe->received);
    g_free (probe->sums);
    g_free (probe);
}

typedef struct {
    const DpTcqProbe *probe;
    const float *prior;
    float *extrinsic;
} Pass;

static void
detect_span (gsize index, gpointer data)
{
    const Pass *pass = data;
    DpDetector *detector = pass->probe->detector;
    gsize first = index * detector->span;

    detector->detect (detector, first, MIN (detector->span, pass->probe->n_checks - first),
                      pass->prior, pass->extrinsic);
}

void
dp_tcq_probe_detect (const DpTcqProbe *probe, const float *prior, float *extrinsic)
{
    g_autofree float *signed_prior = g_new (float, probe->n_checks);
    Pass pass = {probe, signed_prior, extrinsic};

    for (gsize i = 0; i < probe->n_checks; i++)
        signed_prior[i] = prior[i] * (float) (1 - 2 * probe->sums[i]);
    dp_parallel_for ((probe->n_checks - 1) / probe->detector->span + 1, probe->n_threads,
                     detect_span, &pass);
    for (gsize i = 0; i < probe->n_checks; i++)
        extrinsic[i] *= (float) (1 - 2 * probe->sums[i]);
}
