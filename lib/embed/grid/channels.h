/* What a job's chains do to a mark, rank by rank.
 *
 * A faint probe of all frequencies is painted on the picture and put through each chain. Regression
 * then splits what arrives into the picture, the probe and noise. The probe's share matters: JPEG
 * drops a faint change where the picture is smooth, which no model of added noise predicts. */
#pragma once

#include "embed/job.h"
#include "extract/margin.h"
#include "mark/grid/packing.h"

typedef struct DpGridChannels DpGridChannels;

/* The sites of a header or a body. */
typedef struct {
    const DpFrame *frame;
    DpBand band;
    const DpPacking *packing; /* NULL if they are evenly spread over the band */
} DpGridSites;

/* @mask and @bold are as for dp_probe_new, and @thorough is as for dp_survey_new. */
DpGridChannels *dp_grid_channels_new (const DpJob *job, const DpPlane *mask, gboolean bold,
                                      gboolean thorough, GError **error);
/* The copy learns by itself, and must not outlive @channels. */
DpGridChannels *dp_grid_channels_copy (const DpGridChannels *channels);
void dp_grid_channels_free (DpGridChannels *channels);

/* Counts the chains of the survey. */
guint dp_grid_channels_count (const DpGridChannels *channels);
gboolean dp_grid_channels_has_optional (const DpGridChannels *channels);
/* Gives one channel for each chain. Returns FALSE if any loses the band. The noise of the optional
 * chains is multiplied by @optional_weight; if that is 0, they do no harm at all. */
gboolean dp_grid_channels_predict (const DpGridChannels *channels, DpGridSites sites,
                                   double optional_weight, DpChannel *each);
double dp_grid_channels_host_rms (const DpGridChannels *channels, const DpFrame *frame,
                                  DpBand band);

/* Brings later predictions in line with what a real mark met in one chain. Returns FALSE
 * if the chain was skipped. */
gboolean dp_grid_channels_learn (DpGridChannels *channels, guint chain, DpGridSites sites,
                                 DpChannel seen);
