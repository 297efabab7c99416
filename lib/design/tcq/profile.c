/* What the variables send is linear in the shares of the edges that each degree has. A stretch of
 * the tunnel takes 1 / pace iterations, where the pace is the gain of one iteration over the
 * stretch's length. That is convex, so a few chords stand for it:
 *
 *     minimize    the sum over stations and chords of slope * part
 *     such that   the shares add up to 1, and give the number of variables;
 *                 at each station, pace = SLOWEST_PACE + the chords' parts - shortfall
 */
#include "design/tcq/profile.h"

#include "design/field.h"

#ifdef HAVE_GLPK

#include <glpk.h>
#include <math.h>
#include <string.h>

#define MAX_CANDIDATES 64
#define N_CHORDS 16
#define SLOWEST_PACE 0.02
#define CHORD_RATIO 1.5
/* A degree with fewer of the edges is not worth an entry. */
#define LEAST_EDGE_SHARE 0.004
/* The checks' shares move by these steps, in parts per million, and at most this far. */
#define FIRST_STEP_PPM 80000
#define LAST_STEP_PPM 10000
#define MAX_MOVE_PPM 160000
#define LEAST_CHECK_PPM 20000

enum {
    ROW_EDGES = DP_EVOLUTION_STATIONS + 1,
    ROW_NODES,
    N_ROWS = ROW_NODES
};

static guint
list_degrees (guint max_degree, guint *degrees)
{
    guint n = 0;

    for (guint degree = 2; degree < max_degree; degree += MAX (degree / 5, 1))
        degrees[n++] = degree;
    degrees[n++] = max_degree;
    return n;
}

/* GLPK counts from 1. The first columns are the degrees, and the first rows the stations. */
static void
add_degrees (glp_prob *program, const DpTcqEvolution *evolution, const DpGraphDesign *graph,
             const guint *degrees, guint n_degrees)
{
    double pilots = graph->pilot_ppm / 1e6;
    DpCharacteristic answers[DP_EVOLUTION_STATIONS];
    double values[N_ROWS + 1];
    int rows[N_ROWS + 1];

    for (int row = 1; row <= N_ROWS; row++)
        rows[row] = row;
    for (guint i = 0; i < DP_EVOLUTION_STATIONS; i++)
        answers[i] = dp_station_answer (&evolution->stations[i], graph->checks);
    for (guint d = 0; d < n_degrees; d++) {
        int column = glp_add_cols (program, 1);

        for (guint i = 0; i < DP_EVOLUTION_STATIONS; i++)
            values[i + 1] =
                (pilots +
                 (1 - pilots) * dp_characteristic_information (&answers[i], degrees[d] - 1) -
                 evolution->stations[i].information) /
                dp_tcq_evolution_stretch (evolution, i);
        values[ROW_EDGES] = 1;
        values[ROW_NODES] = 1.0 / degrees[d];
        glp_set_mat_col (program, column, N_ROWS, rows, values);
        glp_set_col_bnds (program, column, GLP_LO, 0, 0);
    }
}

/* Adds a column that counts @sign times in @row; @most may be infinite. */
static void
add_part (glp_prob *program, int row, double sign, double most, double cost)
{
    int column = glp_add_cols (program, 1);

    glp_set_mat_col (program, column, 1, (int[]){0, row}, (double[]){0, sign});
    glp_set_col_bnds (program, column, isinf (most) ? GLP_LO : GLP_DB, 0, most);
    glp_set_obj_coef (program, column, cost);
}

static void
add_paces (glp_prob *program)
{
    for (int row = 1; row <= DP_EVOLUTION_STATIONS; row++) {
        double pace = SLOWEST_PACE;

        glp_set_row_bnds (program, row, GLP_LO, SLOWEST_PACE, 0);
        add_part (program, row, 1, INFINITY, 1 / (pace * pace));
        for (guint chord = 0; chord < N_CHORDS; chord++) {
            double next = pace * CHORD_RATIO;
            add_part (program, row, -1, next - pace, -1 / (pace * next));
            pace = next;
        }
    }
}

/* Returns the column of the degree that is least worth keeping, or 0 if all are. */
static int
find_surplus (glp_prob *program, guint n_degrees)
{
    guint n_used = 0;
    double least = INFINITY;
    int surplus = 0;

    for (int column = 1; column <= (int) n_degrees; column++) {
        double share = glp_get_col_prim (program, column);
        n_used += share > 0;
        if (share > 0 && share < least) {
            least = share;
            surplus = column;
        }
    }
    return n_used > DP_MAX_DEGREES || (n_used > 2 && least < LEAST_EDGE_SHARE) ? surplus : 0;
}

static gboolean
solve (glp_prob *program, guint n_degrees)
{
    glp_smcp settings;
    int surplus = 0;

    glp_init_smcp (&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = 100000;
    do {
        if (surplus)
            glp_set_col_bnds (program, surplus, GLP_FX, 0, 0);
        if (glp_simplex (program, &settings) != 0 || glp_get_status (program) != GLP_OPT)
            return FALSE;
    } while ((surplus = find_surplus (program, n_degrees)));
    return TRUE;
}

static double
mean_variable_degree (const DpProfileGoal *goal, const DpGraphDesign *graph)
{
    return dp_profile_mean_degree (graph->checks) * (1 - graph->pilot_ppm / 1e6) / goal->rate;
}

/* Sets the best variables for the checks of @graph, and returns their cost, or infinity. */
static double
fit_variables (const DpTcqEvolution *evolution, const DpProfileGoal *goal, DpGraphDesign *graph)
{
    guint degrees[MAX_CANDIDATES], n_degrees = list_degrees (goal->max_degree, degrees), n_used = 0;
    double nodes_per_edge = 1 / mean_variable_degree (goal, graph), cost = INFINITY;
    glp_prob *program = glp_create_prob ();

    glp_add_rows (program, N_ROWS);
    glp_set_row_bnds (program, ROW_EDGES, GLP_FX, 1, 1);
    glp_set_row_bnds (program, ROW_NODES, GLP_FX, nodes_per_edge, nodes_per_edge);
    add_degrees (program, evolution, graph, degrees, n_degrees);
    add_paces (program);
    if (solve (program, n_degrees)) {
        cost = glp_get_obj_val (program);
        memset (graph->variables, 0, sizeof graph->variables);
        for (guint d = 0; d < n_degrees; d++) {
            double nodes = glp_get_col_prim (program, (int) d + 1) / degrees[d] / nodes_per_edge;
            if (nodes >= 1e-6)
                graph->variables[n_used++] = (DpDegree){degrees[d], (guint) round (nodes * 1e6)};
        }
    }
    glp_delete_prob (program);
    return cost;
}

/* Takes the first move of @step from one run of checks to another that lowers @cost. */
static gboolean
move_checks (const DpTcqEvolution *evolution, const DpProfileGoal *goal, const DpDegree *evolved,
             guint step, DpGraphDesign *graph, double *cost)
{
    guint n_runs = dp_profile_length (evolved);

    for (guint pair = 0; pair < n_runs * n_runs; pair++) {
        guint from = pair / n_runs, to = pair % n_runs;
        DpGraphDesign moved = *graph;

        if (from == to || graph->checks[from].ppm < LEAST_CHECK_PPM + step)
            continue;
        moved.checks[from].ppm -= step;
        moved.checks[to].ppm += step;
        if (moved.checks[from].ppm + MAX_MOVE_PPM < evolved[from].ppm ||
            moved.checks[to].ppm > evolved[to].ppm + MAX_MOVE_PPM)
            continue;
        double moved_cost = fit_variables (evolution, goal, &moved);
        if (moved_cost < *cost) {
            *cost = moved_cost;
            *graph = moved;
            return TRUE;
        }
    }
    return FALSE;
}

gboolean
dp_profile_fit (const DpTcqEvolution *evolution, const DpProfileGoal *goal, DpGraphDesign *graph,
                GError **error)
{
    const DpGraphDesign evolved = *graph;
    double cost = fit_variables (evolution, goal, graph);

    for (guint step = FIRST_STEP_PPM; graph->order == DP_CHECKS_IN_RUNS && step >= LAST_STEP_PPM;)
        if (!move_checks (evolution, goal, evolved.checks, step, graph, &cost))
            step /= 2;
    if (isinf (cost))
        g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM,
                     "these checks give a variable %.3g edges on average, which degrees from 2 to "
                     "%u cannot have; change the checks' degrees",
                     mean_variable_degree (goal, graph), goal->max_degree);
    return !isinf (cost);
}

#else

gboolean
dp_profile_fit (G_GNUC_UNUSED const DpTcqEvolution *evolution,
                G_GNUC_UNUSED const DpProfileGoal *goal, G_GNUC_UNUSED DpGraphDesign *graph,
                G_GNUC_UNUSED GError **error)
{
    g_assert_not_reached (); /* dp_design_fit has refused already. */
}

#endif
