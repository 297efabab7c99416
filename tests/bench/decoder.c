/* The speed of the decoders, beside their yardsticks. docs/speed.md explains the figures. */
#include "decoder.h"

#include "base/parallel.h"
#include "base/stream.h"
#include "code/tcq/detector.h"

#include <stdio.h>
#include <time.h>

#define SECONDS_PER_FIGURE 0.3
#define MIN_RUNS 3
#define PEAK_RUNS 200
#define ITPP_STEPS 1024
/* The joint trellis has twice the quantizer's states, and four branches leave each. */
#define BRANCHES_PER_STATE 8
/* For each of the quantizer's states, a step takes 6 forward, 6 backward and 4 for the output. */
#define MULTIPLIES_PER_STATE 16

static double
cpu_seconds (void)
{
    struct timespec now;

    clock_gettime (CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double) now.tv_sec + (double) now.tv_nsec * 1e-9;
}

/* The amount per CPU second of the fastest run. Frees the work's data. */
static double
best_rate (Work work)
{
    double least = G_MAXDOUBLE, end = cpu_seconds () + SECONDS_PER_FIGURE;

    for (guint n_runs = 0; work.run && (n_runs < MIN_RUNS || cpu_seconds () < end); n_runs++) {
        double start = cpu_seconds ();
        work.run (work.data);
        double seconds = cpu_seconds () - start;
        least = MIN (least, seconds);
    }
    if (work.free_data)
        work.free_data (work.data);
    return work.amount / least;
}

typedef struct {
    DpDetector *detector;
    gsize n;
    float *received, *prior, *extrinsic;
} Block;

static void
detect (gpointer data)
{
    const Block *block = data;

    block->detector->detect (block->detector, 0, block->n, block->prior, block->extrinsic);
}

static void
block_free (gpointer data)
{
    Block *block = data;

    dp_tcq_detector_free (block->detector);
    g_free (block->received);
    g_free (block);
}

/* From samples and priors to soft bits. Branches in a warm-up take time but do not count. */
static Work
detector_work (const DpTcq *tcq, gsize n, const DpKernels *level)
{
    DpDecodeSettings settings = {.noise_variance = 0.16F};
    float *floats = g_new (float, 3 * n);
    Block block = {dp_tcq_detector_new (tcq, (const float[4]){0, 0.75F}, n, floats, &settings), n,
                   floats, floats + n, floats + 2 * n};
    DpStream stream;

    dp_stream_init_public (&stream, 1, "benchmark", 0);
    for (gsize i = 0; i < n; i++) {
        block.received[i] = DP_TCQ_PERIOD * dp_stream_uniform (&stream);
        block.prior[i] = 2 * dp_stream_uniform (&stream) - 1;
    }
    dp_tcq_detector_set_kernels (block.detector, level);
    return (Work){detect, g_memdup2 (&block, sizeof block), block_free,
                  (double) n * tcq->trellis->n_states * BRANCHES_PER_STATE};
}

static void
compare_detectors (guint memory, gsize n)
{
    const DpTcqShape *shape = dp_tcq_shape (memory);
    g_autoptr (DpTcq) tcq = dp_tcq_new (shape);
    double itpp = best_rate (itpp_work (memory, shape->h0, shape->h0 ^ shape->h1, ITPP_STEPS));
    const DpKernels *level;

    printf ("%6u  %-7s %13.4f\n", 1U << memory, "IT++", itpp * 1e-9);
    for (guint i = 1; (level = dp_kernels_level (i)); i++) {
        double rate = best_rate (detector_work (tcq, n, level));
        double peak = best_rate (peak_work (level->name));

        printf ("%6u  %-7s %13.1f %11.0f", 1U << memory, level->name, rate * 1e-9, rate / itpp);
        if (peak > 0)
            printf (" %13.0f%% of %.0f G/s",
                    100 * rate * MULTIPLIES_PER_STATE / BRANCHES_PER_STATE / peak, peak * 1e-9);
        printf ("\n");
    }
}

/* The least wall time that one block takes to decode. It must decode. */
static double
decode_seconds (const char *name, gsize k, double snr_db, guint n_threads)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (name, NULL);
    g_autoptr (DpCodec) codec = dp_codec_new (spec, k, NULL);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    double least = G_MAXDOUBLE;
    guint iterations = 0;

    dp_codec_options_set_threads (options, n_threads);
    if (!dp_codec_options_set_snr_db (options, snr_db, NULL))
        g_error ("%g dB is no SNR", snr_db);
    for (guint run = 0; run < MIN_RUNS; run++) {
        g_autoptr (DpTrial) trial = dp_codec_simulate (codec, 0, 20, options, NULL);

        if (!trial || !dp_trial_get_settled (trial))
            g_error ("%s did not decode at %g dB", name, snr_db);
        least = MIN (least, dp_trial_get_decode_seconds (trial));
        iterations = dp_trial_get_iterations (trial);
    }
    printf ("%-16s %8" G_GSIZE_FORMAT " %8.1f %8u %11u %10.1f\n", name, dp_codec_get_n (codec),
            snr_db, n_threads, iterations, least * 1e3);
    return least;
}

static void
run_peak (G_GNUC_UNUSED gsize index, gpointer data)
{
    const Work *work = data;

    work->run (work->data);
}

/* What two threads can gain on this machine: little, if they share a core's multipliers. */
static double
peak_speedup (Work work)
{
    gint64 times[2];

    for (guint i = 0; i < 2; i++) {
        gint64 start = g_get_monotonic_time ();

        dp_parallel_for (PEAK_RUNS, i + 1, run_peak, &work);
        times[i] = g_get_monotonic_time () - start;
    }
    return (double) times[0] / (double) times[1];
}

int
main (void)
{
    setvbuf (stdout, NULL, _IOLBF, 0);
    printf ("BCJR on one thread, by CPU time\n"
            "States  Kernels  G branches/s  Times IT++  Share of multiply-add peak\n");
    compare_detectors (5, 49152);
    compare_detectors (8, 16384);
    compare_detectors (11, 4096);

    printf ("\nOne block decoded with %s, by wall time\n"
            "Code              Samples  SNR, dB  Threads  Iterations         ms\n",
            dp_kernels ()->name);
    decode_seconds ("picture-quarter", 128, 2, 1);
    decode_seconds ("picture-quarter", 2048, -1, 1);
    decode_seconds ("picture-quarter", 32768, -1.5, 1);
    decode_seconds ("picture-nested-1", 32768, 6.5, 1);
    decode_seconds ("picture-nested-2", 524288, 13, 1);
    double one = decode_seconds ("tcq256-ira", 0, -2.9, 1);
    double two = decode_seconds ("tcq256-ira", 0, -2.9, 2);
    printf ("Two threads are %.2f times as fast as one.\n", one / two);

    Work peak = peak_work (dp_kernels ()->name);
    if (peak.run)
        printf ("On bare multiply-adds they are %.2f times as fast.\n", peak_speedup (peak));
    return 0;
}
