/* A survey puts a trial mark, the probe, through the job's chains, so that a writer can measure
 * what they do to its layout. The proof runs the finished mark through them in the same way. */
#pragma once

#include "embed/job.h"

typedef struct {
    GPtrArray *chains; /* as they are run on the probe; NULL for one that is skipped */
    GArray *parents;   /* for each, the guint index of the job's chain that it stands for */
    guint n_optional;  /* A mark should stand the last so many only if it has room. */
} DpSurvey;

/* Makes the survey for a probe of the picture's size: the job's chains without their turns, then
 * cruder forms of those that resample, and then, as optional chains, those with a jpeg step as
 * mozjpeg would run them. Unless @thorough, it skips slow, harmless ones. */
DpSurvey *dp_survey_new (const DpJob *job, gboolean thorough);
/* Makes the survey for a probe that is already shrunk to dp_survey_least_scale. It has each chain's
 * cuts, and the changes of values of those that shrink most, which is where they do most harm. */
DpSurvey *dp_survey_new_shrunk (const DpJob *job);
void dp_survey_free (DpSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpSurvey, dp_survey_free)

/* Gives the least scale to which a chain with any of @harm brings the picture, or else 1. */
double dp_survey_least_scale (const DpJob *job, guint harm);

/* Tells whether one of the job's chains leaves so many more of a large picture's pixels than
 * another does that it is both slow and seldom the worst. */
gboolean dp_survey_is_slow (const DpJob *job, guint chain);

/* Measures what one chain left. It is called from several threads, each with its own @index. */
typedef void (*DpMeasure) (guint index, const DpImage *arrived, gpointer data, GError **error);

/* The seed for the chains that cut, and that for the others. A survey has 0 for both. */
typedef struct {
    guint64 cut, other;
} DpSeeds;

/* Puts @image through each of @chains that is not NULL, and measures what arrives. The
 * chains share the stage that @progress is in. */
gboolean dp_survey_run (const GPtrArray *chains, const DpImage *image, DpSeeds seeds,
                        guint n_threads, DpProgress *progress, DpMeasure measure, gpointer data,
                        GError **error);
