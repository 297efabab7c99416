/* Density evolution through the real detector.
 *
 * An EXIT curve depends on the shape of the priors' density, not only on their information, and
 * on the order of the checks. So a test block's checks are laid out as in the code, and fed what
 * its variables would send. The evolution stops at fixed levels of information, its stations, so
 * that it ends even where the tunnel is closed. Similar profiles are then judged without the
 * detector. */
#pragma once

#include "design/tcq/density.h"
#include "design/tcq/test-block.h"

#define DP_EVOLUTION_STATIONS 44

typedef struct {
    double information;                       /* that the variables send */
    DpCharacteristic answers[DP_MAX_DEGREES]; /* what comes back, by entry of the checks' profile */
} DpStation;

typedef struct {
    DpStation stations[DP_EVOLUTION_STATIONS];
} DpTcqEvolution;

DpTcqEvolution *dp_tcq_evolution_new (const DpTestBlock *block, const DpGraphDesign *design,
                                      guint64 seed);

/* Returns what @checks send at @station. They have the measured degrees, in any shares. */
DpCharacteristic dp_station_answer (const DpStation *station, const DpDegree *checks);
/* Returns the information that the variables and pilots of @graph send when they get @answer. */
double dp_variables_information (const DpGraphDesign *graph, const DpCharacteristic *answer);
/* Returns the stretch of information for which station @index stands. */
double dp_tcq_evolution_stretch (const DpTcqEvolution *evolution, guint index);
