#include "design/tcq/evolution.h"

#include "base/stream.h"
#include "design/field.h"
#include "dsp/kernels.h"

#include <math.h>

/* Densities are sampled from pools. An LLR is taken to be of the bit 0, so positive is right. */
#define POOL_SIZE 32768
#define N_DOUBLINGS 13
#define MAX_TERMS ((1 << N_DOUBLINGS) - 1)
#define MAX_BOOST 64.0
/* Stations crowd towards both ends, where the tunnel is narrow. The last is this far from 1. */
#define LAST_UNCERTAINTY 0.0015

typedef struct {
    const DpTestBlock *block;
    const DpGraphDesign *design;
    DpGraph *graph;
    guint64 seed;
    float *sent;              /* by edge */
    float *prior, *extrinsic; /* by check */
    float *pools;             /* [doubling][POOL_SIZE]: sums of 2^doubling answers */
} Walk;

DpCharacteristic
dp_station_answer (const DpStation *station, const DpDegree *checks)
{
    DpCharacteristic answer = {0};

    for (guint entry = 0; entry < dp_profile_length (checks); entry++) {
        double share = dp_profile_edge_share (checks, entry);
        for (gsize i = 0; i < DP_CHARACTERISTIC_POINTS; i++)
            answer.at[i] += share * station->answers[entry].at[i];
    }
    return answer;
}

/* A long step pretends that each variable has @boost times as many other edges. */
static double
n_terms (guint degree, double boost)
{
    return MIN ((degree - 1) * boost, MAX_TERMS - 1);
}

static double
boosted_information (const DpDegree *variables, const DpCharacteristic *answer, double boost)
{
    double information = 0;

    for (guint i = 0; i < dp_profile_length (variables); i++) {
        double whole, part = modf (n_terms (variables[i].degree, boost), &whole);
        information += dp_profile_edge_share (variables, i) *
                       ((1 - part) * dp_characteristic_information (answer, (guint) whole) +
                        part * dp_characteristic_information (answer, (guint) whole + 1));
    }
    return information;
}

double
dp_variables_information (const DpGraphDesign *graph, const DpCharacteristic *answer)
{
    double pilots = graph->pilot_ppm / 1e6;

    return pilots + (1 - pilots) * boosted_information (graph->variables, answer, 1);
}

double
dp_tcq_evolution_stretch (const DpTcqEvolution *evolution, guint index)
{
    double before = evolution->stations[index ? index - 1 : 0].information;
    double after =
        index + 1 < DP_EVOLUTION_STATIONS ? evolution->stations[index + 1].information : 1;

    return MAX ((after - before) / 2, LAST_UNCERTAINTY / 10);
}

static double
find_boost (const DpDegree *variables, const DpCharacteristic *answer, double information)
{
    double low = 0, high = MAX_BOOST;

    for (int step = 0; step < 20; step++) {
        double boost = (low + high) / 2;
        *(boosted_information (variables, answer, boost) < information ? &low : &high) = boost;
    }
    return high;
}

/* Returns 1 or -1, with the probabilities that the magnitude of the soft bit states. */
static float
draw_sign (float soft, DpStream *stream)
{
    return 2 * dp_stream_uniform (stream) < 1 + fabsf (soft) ? 1 : -1;
}

/* Signs are drawn afresh at each doubling, or the error in a pool's mean would double too. */
static void
fill_pools (const Walk *walk, const DpDensity *answers, DpStream *stream)
{
    g_autofree float *soft = g_new (float, POOL_SIZE);
    float *pool = walk->pools;

    dp_density_quantiles (answers, pool, POOL_SIZE);
    for (guint doubling = 0; doubling < N_DOUBLINGS; doubling++, pool += POOL_SIZE) {
        for (gsize i = 0; doubling > 0 && i < POOL_SIZE; i++)
            pool[i] =
                (pool - POOL_SIZE)[i] + (pool - POOL_SIZE)[dp_stream_below (stream, POOL_SIZE)];
        dp_kernels ()->soft_from_llr (pool, soft, POOL_SIZE);
        for (gsize i = 0; i < POOL_SIZE; i++)
            pool[i] = fabsf (pool[i]) * draw_sign (soft[i], stream);
    }
}

static void
run_variables (const Walk *walk, const DpDensity *answers, double boost, DpDensity *sent)
{
    const DpDegree *variables = walk->design->variables;
    DpStream stream;

    dp_stream_init_public (&stream, walk->seed, "survey variables", 0);
    fill_pools (walk, answers, &stream);
    *sent = (DpDensity){0};
    for (guint entry = 0; entry < dp_profile_length (variables); entry++) {
        double terms = n_terms (variables[entry].degree, boost);

        for (gsize n = (gsize) (dp_profile_edge_share (variables, entry) * 2 * POOL_SIZE); n > 0;
             n--) {
            guint count = (guint) (terms + dp_stream_uniform (&stream));
            float sum = 0;
            for (const float *pool = walk->pools; count; count /= 2, pool += POOL_SIZE)
                if (count % 2)
                    sum += pool[dp_stream_below (&stream, POOL_SIZE)];
            dp_density_add (sent, sum);
        }
    }
}

/* Makes the pilots' share of @sent certain. */
static void
add_pilots (const DpGraphDesign *design, DpDensity *sent)
{
    double pilots = design->pilot_ppm / 1e6;

    sent->counts[DP_DENSITY_BINS - 1] += dp_density_count (sent) * pilots / (1 - pilots);
}

/* An edge keeps its rank in the density from one station to the next, which makes curves smooth. */
static void
send_to_checks (const Walk *walk, const DpDensity *sent)
{
    const DpGraph *graph = walk->graph;
    float *soft = walk->pools;
    DpStream stream;

    dp_stream_init_public (&stream, walk->seed, "survey edges", 0);
    dp_density_quantiles (sent, soft, POOL_SIZE);
    dp_kernels ()->soft_from_llr (soft, soft, POOL_SIZE);
    for (gsize check = 0, edge = 0; check < graph->n; check++) {
        walk->prior[check] = 1;
        for (; edge < graph->first_edge[check + 1]; edge++) {
            float magnitude = soft[dp_stream_below (&stream, POOL_SIZE)];
            walk->sent[edge] = magnitude * draw_sign (magnitude, &stream);
            walk->prior[check] *= walk->sent[edge];
        }
    }
}

/* Runs of checks have priors of their own, and so need factors of their own. */
static void
calibrate_detector (const Walk *walk)
{
    const guint32 *edge = walk->graph->first_edge;
    gsize n = walk->graph->n;

    dp_kernels ()->llr_from_soft (walk->extrinsic, walk->extrinsic, n);
    for (gsize first = 0, end = 1; first < n; end++) {
        if (end < n && (walk->design->order != DP_CHECKS_IN_RUNS ||
                        edge[end + 1] - edge[end] == edge[end] - edge[end - 1]))
            continue;
        dp_llrs_calibrate (walk->extrinsic + first, end - first);
        first = end;
    }
    dp_kernels ()->soft_from_llr (walk->extrinsic, walk->extrinsic, n);
}

/* Sets the station's answers, and gathers them all in @answers. */
static void
answer_variables (const Walk *walk, DpStation *station, DpDensity *answers)
{
    const DpGraph *graph = walk->graph;
    const DpDegree *checks = walk->design->checks;
    g_autofree DpDensity *by_degree = g_new0 (DpDensity, DP_MAX_CHECK_DEGREE + 1);

    for (gsize check = 0; check < graph->n; check++) {
        gsize first = graph->first_edge[check], end = graph->first_edge[check + 1];
        for (gsize edge = first; edge < end; edge++)
            walk->sent[edge] = walk->prior[check] / walk->sent[edge] * walk->extrinsic[check];
    }
    dp_kernels ()->llr_from_soft (walk->sent, walk->sent, graph->n_edges);
    *answers = (DpDensity){0};
    for (gsize check = 0; check < graph->n; check++) {
        gsize first = graph->first_edge[check], end = graph->first_edge[check + 1];
        for (gsize edge = first; edge < end; edge++) {
            dp_density_add (&by_degree[end - first], walk->sent[edge]);
            dp_density_add (answers, walk->sent[edge]);
        }
    }
    for (guint entry = 0; entry < dp_profile_length (checks); entry++)
        station->answers[entry] = dp_density_characteristic (&by_degree[checks[entry].degree]);
}

static double
station_goal (guint index)
{
    double last_angle = acos (2 * LAST_UNCERTAINTY - 1);

    return (1 - cos (last_angle * index / (DP_EVOLUTION_STATIONS - 1))) / 2;
}

DpTcqEvolution *
dp_tcq_evolution_new (const DpTestBlock *block, const DpGraphDesign *design, guint64 seed)
{
    g_autoptr (DpGraph) graph = dp_graph_new (design, 0, block->n_checks);
    g_autofree float *values = g_new (float, graph->n_edges + 2 * graph->n);
    g_autofree float *pools = g_new (float, (gsize) N_DOUBLINGS *POOL_SIZE);
    Walk walk = {block, design, graph, seed, values + 2 * graph->n, values, values + graph->n,
                 pools};
    DpTcqEvolution *evolution = g_new0 (DpTcqEvolution, 1);
    DpDensity sent = {.counts = {1}}, answers;

    for (guint i = 0; i < DP_EVOLUTION_STATIONS; i++) {
        if (i > 0) {
            DpCharacteristic answer = dp_density_characteristic (&answers);
            run_variables (&walk, &answers,
                           find_boost (design->variables, &answer, station_goal (i)), &sent);
        }
        add_pilots (design, &sent);
        evolution->stations[i].information = dp_density_information (&sent);
        send_to_checks (&walk, &sent);
        dp_test_block_detect (block, walk.prior, walk.extrinsic);
        calibrate_detector (&walk);
        answer_variables (&walk, &evolution->stations[i], &answers);
    }
    return evolution;
}
