/* Chooses a mark's frame, band, code, masking and strength, from a survey of the chains. */
#pragma once

#include "embed/grid/channels.h"
#include "mark/grid/header.h"

typedef struct {
    DpFrame frame;
    DpHeader header;
    double step; /* the header's */
    double header_alpha, body_alpha;
    double masking;
    double mse;       /* expected of the picture */
    double margin_db; /* expected after the worst chain */
} DpGridPlan;

/* Gives the alpha of a sample whose noise has this @factor. What is left of the way to the codeword
 * is noise too, and so it counts alike in every sample. */
static inline double
dp_tilted_alpha (double alpha, double factor)
{
    return MAX (1 - (1 - alpha) * sqrt (factor), 0);
}

typedef struct DpGridPlanner DpGridPlanner;

/* Surveys the job's chains, unless the memo has that survey; @thorough is as for dp_survey_new. */
DpGridPlanner *dp_grid_planner_new (const DpJob *job, gboolean thorough, GError **error);
void dp_grid_planner_free (DpGridPlanner *planner);

/* Finds the best plan for @size_class, however poor its margin. Returns FALSE if none fits. */
gboolean dp_grid_planner_plan (const DpGridPlanner *planner, guint size_class,
                               const DpBudget *budget, DpGridPlan *plan);
/* Finds the best plan that keeps the budget's margin and also stands the survey's optional chains.
 * Returns FALSE if there is no room for one. */
gboolean dp_grid_planner_plan_with_room (const DpGridPlanner *planner, guint size_class,
                                         const DpBudget *budget, DpGridPlan *plan);

/* These correct later plans by what one chain did to a real mark's body, and by what the mark cost.
 * The first returns FALSE for a chain that the survey skipped. */
gboolean dp_grid_planner_learn_channel (DpGridPlanner *planner, const DpGridPlan *plan, guint chain,
                                        DpChannel seen);
void dp_grid_planner_learn_cost (DpGridPlanner *planner, const DpGridPlan *plan,
                                 double over_expected);
