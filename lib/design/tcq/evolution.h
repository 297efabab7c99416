/* Density evolution through the real detector.
 *
 * An EXIT curve depends on the shape of the priors' density, not only on their information, and
 * on the order of the checks. A survey lays a probe's checks out as the code does, and feeds them
 * what the code's own variables would send. It takes longer steps than a decoder, so that it ends
 * even where the tunnel is closed. Profiles near the surveyed ones are then judged without the
 * detector. */
#pragma once

#include "design/tcq/density.h"
#include "design/tcq/probe.h"

#define DP_SURVEY_STATIONS 44

typedef struct {
    double information;                 /* that the variables send */
    DpSpectrum answers[DP_MAX_DEGREES]; /* what comes back, by entry of the checks' profile */
} DpStation;

typedef struct {
    DpStation stations[DP_SURVEY_STATIONS];
} DpTcqSurvey;

DpTcqSurvey *dp_tcq_survey_new (const DpTcqProbe *probe, const DpGraphDesign *design, guint64 seed);

/* What @checks send at @station. They have the surveyed degrees, in any shares. */
DpSpectrum dp_station_answer (const DpStation *station, const DpDegree *checks);
/* The information that the variables and pilots of @graph send when they get @answer. */
double dp_variables_information (const DpGraphDesign *graph, const DpSpectrum *answer);
/* The stretch of information for which station @index stands. */
double dp_tcq_survey_stretch (const DpTcqSurvey *survey, guint index);
