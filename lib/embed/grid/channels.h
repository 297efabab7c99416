/* What a job's chains do to a mark, rank by rank.
 *
 * A faint probe of all frequencies is painted on the picture and put through each chain. Regression
 * then splits what arrives into the picture, the probe and noise. The probe's share matters: JPEG
 * drops a faint change where the picture is smooth, which no model of added noise predicts. */
#pragma once

#include "embed/writer.h"
#include "mark/grid/frame.h"

/* After the reader's equalizer, a sample is the host, plus transfer times the mark, plus noise. */
typedef struct {
    double transfer, noise_variance;
} DpChannel;

typedef struct DpGridChannels DpGridChannels;

typedef struct {
    const DpPlane *spectrum; /* the job's whole one */
    const DpPlane *mask;     /* of any size */
    gboolean bold;           /* the probe is */
    gboolean native_too;
    gboolean thorough; /* else chains that are slow and unlikely to matter pass for harmless */
} DpProbing;

DpGridChannels *dp_grid_channels_new (const DpJob *job, const DpProbing *how, GError **error);
void dp_grid_channels_free (DpGridChannels *survey);

/* The routes are the job's chains, and then cruder forms of those that resample. */
guint dp_grid_channels_count (const DpGridChannels *survey);
/* Gives one channel for each route; FALSE if any route loses the band. */
gboolean dp_grid_channels_predict (const DpGridChannels *survey, const DpFrame *frame, DpBand band,
                                   DpChannel *channels);
double dp_grid_channels_host_rms (const DpGridChannels *survey, const DpFrame *frame, DpBand band);

/* Brings later predictions in line with what a real mark met in one chain. Threads may call it at
 * once for different chains. FALSE if the chain was skipped. */
gboolean dp_grid_channels_learn (DpGridChannels *survey, guint chain, const DpFrame *frame,
                                 DpBand band, DpChannel seen);
