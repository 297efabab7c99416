/* One block sent through the real quantizer and the channel, with the real detector to read it. */
#pragma once

#include "code/tcq/codebooks.h"
#include "code/tcq/tcq-ira.h"

typedef struct {
    gsize n_samples;
    double snr_db;
    guint64 seed;
    guint n_threads;
    /* Evens out the noise's power between long stretches, so that a short probe stands for an
     * endless block. */
    gboolean steady;
    const guint8 *sums; /* at the checks; NULL for random ones */
} DpTcqProbeSettings;

typedef struct {
    gsize n_checks;
    guint n_threads;
    guint8 *sums;
    DpDetector *detector;
    DpTcq *tcq;
    DpCodebooks *books;
    float *received;
} DpTcqProbe;

/* Probes of one seed and trellis share their noise, whatever their shifts. @code has its shape. */
DpTcqProbe *dp_tcq_probe_new (const DpTcqIraDesign *code, const DpTcqProbeSettings *settings,
                              GError **error);
void dp_tcq_probe_free (DpTcqProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTcqProbe, dp_tcq_probe_free)

/* Runs the detector once. Both arrays hold soft bits that are positive where they are right. */
void dp_tcq_probe_detect (const DpTcqProbe *probe, const float *prior, float *extrinsic);

/* Quantizes @n uniform samples, and returns the mean squared error. The caller frees @point and
 * @errors, which are point - target. */
double dp_tcq_probe_quantize (const DpTcq *tcq, gsize n, guint64 seed, float **point,
                              float **errors);
