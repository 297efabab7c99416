/* The search for the design of the highest threshold. It walks over the erased share and the
 * checks' degrees. At each stop, linear programs fit the variables' profile: along a run of density
 * evolution, the entropy that the variables send is linear in their shares of the edges. */
#include "design/binary/evolution.h"

#include <math.h>
#ifdef HAVE_GLPK
#include <glpk.h>
#endif

#define DEFAULT_ROUNDS 3
#define MAX_ROWS 120
#define MAX_WALKS 12
#define LEAST_GAIN 1e-5

/* Degree 2 would make light codewords, beside the accumulator's own. */
static const guint degrees[DP_MAX_DEGREES] = {3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 28, 40};

typedef enum {
    ERASED,
    MEAN_DEGREE, /* of the variables, which settles that of the checks */
    SINGLE,      /* the share of the checks that have one edge */
    N_AXES,
} Axis;

typedef struct {
    double at[N_AXES];
    DpBinaryPlan plan;
    DpTransfer transfer;
    double threshold;
} Candidate;

typedef struct {
    const DpDesignOptions *options;
    DpMixtureRules *rules;
    guint n_rounds; /* of fitting; 0 keeps the variables' profile */
} Search;

/* Gives the checks two neighbouring degrees, beside the single ones. */
static gboolean
set_checks (Candidate *candidate)
{
    DpBinaryPlan *plan = &candidate->plan;
    DpDegree *entry = plan->code.graph.checks;
    double single = candidate->at[SINGLE], edges = candidate->at[MEAN_DEGREE] *
                                                   dp_binary_plan_rate (plan) /
                                                   dp_binary_plan_accumulated (plan);
    double mean = (edges - single) / (1 - single);

    if (!(single >= 0 && single < 1 && mean >= 1 && mean < DP_MAX_CHECK_DEGREE))
        return FALSE;
    guint ppm[DP_MAX_CHECK_DEGREE + 1] = {0, 100 * lround (single * 1e4)}, low = (guint) mean;
    ppm[low + 1] = 100 * lround ((mean - low) * (1 - single) * 1e4);
    ppm[low] += 1000000 - ppm[1] - ppm[low + 1];
    memset (entry, 0, sizeof plan->code.graph.checks);
    for (guint degree = 1; degree <= DP_MAX_CHECK_DEGREE; degree++)
        if (ppm[degree])
            *entry++ = (DpDegree){degree, ppm[degree]};
    return TRUE;
}

/* Makes a first profile, from only the lowest degree and the highest. */
static gboolean
seed_variables (DpDegree *profile, double mean, guint max_degree)
{
    guint n = 0;

    memset (profile, 0, DP_MAX_DEGREES * sizeof *profile);
    for (; n < DP_MAX_DEGREES && degrees[n] <= max_degree; n++)
        profile[n].degree = degrees[n];
    if (n < 2 || mean < degrees[0] || mean > degrees[n - 1])
        return FALSE;
    profile[n - 1].ppm = lround (1e6 * (mean - degrees[0]) / (degrees[n - 1] - degrees[0]));
    profile[0].ppm = 1000000 - profile[n - 1].ppm;
    return TRUE;
}

#ifdef HAVE_GLPK
static void
add_row (glp_prob *problem, int n_columns, const double *values, int kind, double bound)
{
    int row = glp_add_rows (problem, 1), columns[DP_MAX_DEGREES + 2];

    for (int i = 0; i <= n_columns; i++)
        columns[i] = i;
    glp_set_mat_row (problem, row, n_columns, columns, values);
    glp_set_row_bnds (problem, row, kind, bound, bound);
}

/* Finds the shares of the edges that make the slowest of the @steps fastest. GLPK counts from 1;
 * the last column is that progress. */
static gboolean
fit_variables (DpDegree *profile, double mean, const GArray *steps)
{
    int n = (int) dp_profile_length (profile);
    double values[DP_MAX_DEGREES + 2] = {0};
    glp_prob *problem = glp_create_prob ();
    glp_smcp settings;

    glp_add_cols (problem, n + 1);
    for (int i = 1; i <= n + 1; i++) {
        glp_set_col_bnds (problem, i, i <= n ? GLP_LO : GLP_FR, 0, 0);
        values[i] = 1;
    }
    glp_set_obj_coef (problem, n + 1, -1);
    add_row (problem, n, values, GLP_FX, 1);
    for (int i = 0; i < n; i++)
        values[i + 1] = mean / profile[i].degree;
    add_row (problem, n, values, GLP_FX, 1);
    for (guint s = 1; s < steps->len; s += 1 + steps->len / MAX_ROWS) {
        const DpEvolutionStep *step = &g_array_index (steps, DpEvolutionStep, s);
        for (int i = 0; i < n; i++)
            values[i + 1] = step->by_degree[i] / step->sent;
        values[n + 1] = 1 - step->sent;
        add_row (problem, n + 1, values, GLP_UP, 1);
    }
    glp_init_smcp (&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = 10000;
    gboolean solved = glp_simplex (problem, &settings) == 0 && glp_get_status (problem) == GLP_OPT;
    for (int i = 0; solved && i < n; i++)
        profile[i].ppm =
            100 * lround (1e4 * MAX (glp_get_col_prim (problem, i + 1), 0) * mean / degrees[i]);
    glp_delete_prob (problem);
    return solved;
}
#else
static gboolean
fit_variables (G_GNUC_UNUSED DpDegree *profile, G_GNUC_UNUSED double mean,
               G_GNUC_UNUSED const GArray *steps)
{
    return FALSE;
}
#endif

static void
fit (const Search *search, Candidate *candidate)
{
    DpBinaryPlan plan = candidate->plan;
    double threshold = candidate->threshold;

    for (guint round = 0; round < search->n_rounds && threshold > 0; round++) {
        g_autoptr (GArray) steps =
            dp_evolve (search->rules, &plan, &candidate->transfer, threshold);
        if (!fit_variables (plan.code.graph.variables, candidate->at[MEAN_DEGREE], steps))
            break;
        threshold = dp_evolve_threshold (search->rules, &plan, &candidate->transfer);
        if (threshold > candidate->threshold) {
            candidate->threshold = threshold;
            candidate->plan = plan;
        }
    }
}

/* Builds the plan for the candidate's coordinates. Its threshold is 0 if there is none. */
static void
evaluate (const Search *search, Candidate *candidate, gboolean measure)
{
    DpBinaryPlan *plan = &candidate->plan;

    candidate->threshold = 0;
    if (candidate->at[ERASED] < 0.01 || candidate->at[ERASED] > 0.9)
        return;
    plan->code.erased_ppm = 1000 * lround (candidate->at[ERASED] * 1e3);
    if (!dp_binary_plan_check_rates (plan, NULL) || !set_checks (candidate) ||
        (search->n_rounds &&
         !seed_variables (plan->code.graph.variables, candidate->at[MEAN_DEGREE],
                          search->options->max_degree)))
        return;
    if (measure)
        dp_transfer_measure (&candidate->transfer, search->rules, plan, search->options);
    candidate->threshold = dp_evolve_threshold (search->rules, plan, &candidate->transfer);
    fit (search, candidate);
    g_debug ("erased %.3f, mean degree %.2f, single checks %.2f: threshold %.5f",
             candidate->at[ERASED], candidate->at[MEAN_DEGREE], candidate->at[SINGLE],
             candidate->threshold);
}

/* Steps along an axis, either way, for as long as that gains. Returns whether it did. */
static gboolean
walk (const Search *search, Candidate *best, Axis axis, double step)
{
    guint n_gains = 0;

    for (int sign = 1; sign >= -1 && n_gains == 0; sign -= 2) {
        for (; n_gains < MAX_WALKS; n_gains++) {
            Candidate next = *best;
            next.at[axis] += sign * step;
            evaluate (search, &next, axis == ERASED);
            if (next.threshold < best->threshold + LEAST_GAIN)
                break;
            *best = next;
        }
    }
    return n_gains > 0;
}

static void
drop_unused_degrees (DpDegree *profile)
{
    DpDegree used[DP_MAX_DEGREES] = {{0}};

    for (guint i = 0, n = 0; i < dp_profile_length (profile); i++)
        if (profile[i].ppm)
            used[n++] = profile[i];
    memcpy (profile, used, sizeof used);
}

/* The first candidate erases a little less than BCJR alone would need at its code's capacity. */
static Candidate
guess (const Search *search, const DpBinaryPlan *plan)
{
    const DpGraphDesign *graph = &plan->code.graph;
    double enough = plan->code.steps_ppm / 1e6 / (1 - dp_binary_plan_room (plan));
    Candidate first = {.at = {enough * (0.87 + 0.1 * enough)}, .plan = *plan};

    first.plan.code.erased_ppm = lround (first.at[ERASED] * 1e6);
    double checks_per_bit = dp_binary_plan_accumulated (&first.plan) / dp_binary_plan_rate (plan);
    double mean = CLAMP (5, 1.7 * checks_per_bit, 0.8 * DP_MAX_CHECK_DEGREE * checks_per_bit);
    first.at[MEAN_DEGREE] = search->n_rounds ? MIN (mean, 0.8 * search->options->max_degree)
                                             : dp_profile_mean_degree (graph->variables);
    first.at[SINGLE] = graph->systematic ? 0 : 0.25;
    return first;
}

static gboolean
run_search (DpBinaryPlan *plan, const DpDesignOptions *options, guint n_rounds,
            DpDesignReport *report, GError **error)
{
    plan->code.erased_ppm = 0; /* it is to be chosen */
    if (!dp_binary_plan_check_rates (plan, error))
        return FALSE;

    const DpGraphDesign *graph = &plan->code.graph;
    g_autofree DpMixtureRules *rules = dp_mixture_rules_new ();
    Search search = {options, rules, n_rounds};
    Candidate best = guess (&search, plan);
    double steps[N_AXES] = {0.12 * best.at[ERASED] * (1 - best.at[ERASED]),
                            0.12 * best.at[MEAN_DEGREE], 0.1};

    evaluate (&search, &best, TRUE);
    /* At high rates the graph is of no help at first, and BCJR needs more to start on. */
    for (int i = 0; i < MAX_WALKS && best.threshold == 0; i++) {
        best.at[ERASED] += steps[ERASED];
        evaluate (&search, &best, TRUE);
    }
    for (int halvings = 0; halvings < 3; halvings++) {
        for (Axis axis = 0; axis < N_AXES; axis++) {
            if (axis == ERASED || (n_rounds && (axis != SINGLE || !graph->systematic)))
                walk (&search, &best, axis, ldexp (steps[axis], -halvings));
        }
    }
    if (best.threshold == 0) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_NO_ROOM,
                             "no such code decodes; lower the rate, or change systematic");
        return FALSE;
    }
    *plan = best.plan;
    drop_unused_degrees (plan->code.graph.variables);
    plan->code.flip_rate = MAX (floor (best.threshold * 1e4) / 1e4, 0.001);
    dp_design_report_set_figure (report, "threshold", best.threshold);
    dp_design_report_set_figure (report, "erased", plan->code.erased_ppm / 1e6);
    return TRUE;
}

gboolean
dp_binary_tune (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                GError **error)
{
    return run_search ((DpBinaryPlan *) design, options, 0, report, error);
}

gboolean
dp_binary_fit (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
               GError **error)
{
    return run_search ((DpBinaryPlan *) design, options,
                       options->n_tries ? options->n_tries : DEFAULT_ROUNDS, report, error);
}
