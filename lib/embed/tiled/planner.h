/* Chooses how large, how masked and how strong the tiles of one class are on one picture. */
#pragma once

#include "embed/survey.h"
#include "embed/tiled/draft.h"
#include "embed/writer.h"

/* The shortest wave spans at least so many samples after any chain. */
#define DP_TILE_LEAST_WAVE 3.3

/* Gives the length of the shortest wave, in pixels, that suits a picture of the job's size. */
double dp_tile_usual_wave (const DpJob *job);

typedef struct {
    const DpJob *job;
    const DpSurvey *survey;
    guint class_index;
    /* The job's memo owns these three. */
    DpTilePattern *pattern;
    DpCode *code;
    DpPreview *preview;
    DpTileStyle style; /* of the preview */

    double scale; /* the least that a chain brings the picture to */
    double wave;  /* the length of the shortest, in pixels */
    gboolean tried_plain;
    DpForecast proven; /* the power of the last mark, or 0, and the margin that its proof showed */
} DpTilePlanner;

/* Tells whether the picture is large enough for the class's tiles. */
gboolean dp_tile_class_fits (const DpJob *job, guint class_index);

/* The class must fit. @survey is borrowed. */
DpTilePlanner *dp_tile_planner_new (const DpJob *job, const DpSurvey *survey, guint class_index);
void dp_tile_planner_free (DpTilePlanner *planner);

/* Drafts the best mark of @bits, and forecasts its margin from the survey. If the budget's margin
 * is out of reach, it may change to tiles that show more. */
DpTileDraft *dp_tile_planner_plan (DpTilePlanner *planner, const guint8 *bits,
                                   const DpBudget *budget, DpForecast *forecast);
