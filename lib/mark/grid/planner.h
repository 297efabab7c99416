/* Chooses a mark's frame, band, code, masking and strength, from a survey of the chains. */
#pragma once

#include "mark/grid/header.h"
#include "mark/grid/survey.h"

typedef struct {
    DpFrame frame;
    DpHeader header;
    double step; /* the header's */
    double header_alpha, body_alpha;
    double masking;
    double mse;       /* expected of the picture */
    double margin_db; /* expected after the worst chain */
} DpPlan;

typedef struct DpPlanner DpPlanner;

/* @spectrum is the job's whole one. @thorough is DpSurveying's. */
DpPlanner *dp_planner_new (const DpJob *job, const DpPlane *spectrum, gboolean thorough,
                           GError **error);
void dp_planner_free (DpPlanner *planner);

/* The best plan for an envelope of @size_class, however poor its margin; FALSE if none fits. */
gboolean dp_planner_plan (const DpPlanner *planner, guint size_class, const DpBudget *budget,
                          DpPlan *plan);

/* Feedback from a real mark: what one chain did to its body, and what it cost. The first is FALSE
 * for a chain that the survey skipped. */
gboolean dp_planner_learn_passage (DpPlanner *planner, const DpPlan *plan, guint chain,
                                   DpPassage seen);
void dp_planner_learn_cost (DpPlanner *planner, const DpPlan *plan, double over_expected);
/* Later marks are at least this strong, if the budget allows. */
void dp_planner_insist (DpPlanner *planner, double least_mse);
