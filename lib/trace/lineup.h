/* Scores the copies of one picture against a found picture. docs/tracing.md explains the test.
 *
 * The first copies form the panel, whose mean stands for all that copies share. Each copy gets a
 * first score as it comes. The best few are kept as suspects, and at the end are fitted together,
 * so that none is named for what it has in common with another. */
#pragma once

#include "align/placement.h"

typedef struct {
    double score; /* in standard deviations of an innocent copy's; NAN if there is none */
    double share; /* how much of the copy's own mark the found picture holds */
    gboolean is_suspect;
    DpPlane *map; /* of a suspect: its share in each part of the frame */
} DpVerdict;

typedef struct DpLineup DpLineup;

/* @found must outlive the lineup. */
DpLineup *dp_lineup_new (const DpPlacement *placement, const DpFrame *frame, const DpPlane *found);
void dp_lineup_free (DpLineup *lineup);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpLineup, dp_lineup_free)

/* Takes @view, a copy in the frame. @verdict must stay in place until the lineup is finished. */
void dp_lineup_add (DpLineup *lineup, DpPlane *view, DpVerdict *verdict);
/* Completes the verdicts, and returns the share of the frame that was compared. */
double dp_lineup_finish (DpLineup *lineup);

/* Gives the score that any of @n_copies innocent ones reaches with at most this @chance. */
double dp_threshold (double chance, guint n_copies);
