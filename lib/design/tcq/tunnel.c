/* The tools that draw the whole EXIT chart of TCQ+IRA, and fit profiles to it. */
#include "design/tcq/profile.h"

#include "design/tcq/trajectory.h"

#include <math.h>

#define DEFAULT_ROUNDS 3
/* A fit leaves room for a block whose noise is so many standard deviations above the mean. */
#define NOISE_DEVIATIONS 2

static void
report_tunnel (const DpTcqEvolution *evolution, const DpGraphDesign *graph, DpDesignReport *report)
{
    double iterations = 0, narrowest = INFINITY;

    dp_design_report_add_point (report, "variables", graph->pilot_ppm / 1e6, 0);
    for (guint i = 0; i < DP_EVOLUTION_STATIONS; i++) {
        DpCharacteristic answer = dp_station_answer (&evolution->stations[i], graph->checks);
        double before = evolution->stations[i].information;
        double back = dp_characteristic_information (&answer, 1);
        double after = dp_variables_information (graph, &answer);

        dp_design_report_add_point (report, "checks", before, back);
        dp_design_report_add_point (report, "variables", after, back);
        dp_design_report_add_point (report, "tunnel", before, after - before);
        iterations +=
            after > before ? dp_tcq_evolution_stretch (evolution, i) / (after - before) : INFINITY;
        narrowest = MIN ((after - before) / (1 - before), narrowest);
    }
    dp_design_report_set_figure (report, "opening", narrowest);
    dp_design_report_set_figure (report, "predicted_iterations", round (iterations));
}

gboolean
dp_tcq_ira_trace (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                  GError **error)
{
    const DpTcqIraPlan *plan = (const DpTcqIraPlan *) design;
    const DpGraphDesign *graph = &plan->code.graph;

    if (!dp_design_check_graph (design, graph, design->k, dp_tcq_ira_plan_checks (plan), error))
        return FALSE;
    g_autoptr (DpTestBlock) block = dp_test_block_new (plan, options, NULL, error);
    if (!block)
        return FALSE;
    g_autofree DpTcqEvolution *evolution = dp_tcq_evolution_new (block, graph, options->seed);
    report_tunnel (evolution, graph, report);
    return dp_trajectory_report (plan, options, report, error);
}

/* The noise at the decoder goes as 1 / (1 + snr), and its power over n samples varies by a share
 * of sqrt (2 / n). */
static double
unlucky_snr_db (double snr_db, gsize n)
{
    double snr = pow (10, snr_db / 10), excess = NOISE_DEVIATIONS * sqrt (2 / (double) n);

    return 10 * log10 (MAX ((1 + snr) / (1 + excess) - 1, snr / 2));
}

gboolean
dp_tcq_ira_fit (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                GError **error)
{
    DpTcqIraPlan *plan = (DpTcqIraPlan *) design, unlucky = *plan;
    DpGraphDesign *graph = &plan->code.graph;
    DpProfileGoal goal = {(double) design->k / (double) dp_tcq_ira_plan_checks (plan),
                          options->max_degree};
    g_autofree DpTcqEvolution *evolution = NULL;

    unlucky.snr_db = unlucky_snr_db (plan->snr_db, design->n);
    g_autoptr (DpTestBlock) block = dp_test_block_new (&unlucky, options, NULL, error);
    if (!block)
        return FALSE;
    for (guint left = options->n_tries ? options->n_tries : DEFAULT_ROUNDS; left > 0; left--) {
        g_free (evolution);
        evolution = dp_tcq_evolution_new (block, graph, options->seed);
        if (!dp_profile_fit (evolution, &goal, graph, error))
            return FALSE;
    }
    dp_design_report_set_figure (report, "fitted_snr_db", unlucky.snr_db);
    report_tunnel (evolution, graph, report);
    return dp_trajectory_report (plan, options, report, error);
}
