#include "code/graph/route-detector.h"

#include "dsp/kernels.h"

#include <math.h>

/* Routes are summed for a tile of steps at a time, with the step as the fastest index. */
#define TILE_STEPS 64
#define MAX_SUMS (1 << DP_ROUTE_MAX_CHECKS)
/* A lane's segment is at most so many warm-ups long, and has at most about so many alphas. */
#define SEGMENT_WARMUPS 5
#define SEGMENT_ALPHAS 400000
/* Likelihoods stay this near a sample's best, so that an outlier cannot rule a path out. */
#define LEAST_LOG_LIKELIHOOD (-12.0F)
#define LEAST_VARIANCE 5e-5F

typedef float Tile[TILE_STEPS];

typedef struct {
    DpDetector parent;
    const DpRouteMap *map;
    gsize n_steps;
    float *channel;          /* likelihoods, as [symbol][step] */
    GAsyncQueue *workspaces; /* those that no thread is using */
} Detector;

/* The noise is Gaussian, folded into the period. Only a letter's two nearest copies count. */
static void
measure_sample (const DpRouteMap *map, float received, float variance, float *likelihoods)
{
    float precision = 0.5F / fmaxf (variance, LEAST_VARIANCE), nearest = map->period;
    float distances[DP_ROUTE_MAX_LETTERS];

    for (guint i = 0; i < map->n_letters; i++) {
        distances[i] = fabsf (remainderf (received - map->letters[i], map->period));
        nearest = fminf (distances[i], nearest);
    }
    for (guint i = 0; i < map->n_letters; i++) {
        float near = distances[i], far = map->period - near;
        likelihoods[i] =
            expf (fmaxf ((nearest * nearest - near * near) * precision, LEAST_LOG_LIKELIHOOD)) +
            expf (fmaxf ((nearest * nearest - far * far) * precision, 2 * LEAST_LOG_LIKELIHOOD));
    }
}

static float *
measure_channel (const DpRouteMap *map, gsize n_steps, const float *received,
                 const DpDecodeSettings *settings)
{
    guint n_second = map->samples_per_step == 2 ? map->n_letters : 1;
    float *channel = g_new (float, (n_steps * map->n_letters * n_second));

    for (gsize step = 0, at = 0; step < n_steps; step++) {
        float samples[2][DP_ROUTE_MAX_LETTERS] = {{1}, {1}};

        for (guint i = 0; i < map->samples_per_step; i++, at++) {
            float factor = settings->noise_factors ? settings->noise_factors[at] : 1;
            measure_sample (map, received[at], settings->noise_variance * factor, samples[i]);
        }
        for (guint second = 0; second < n_second; second++)
            for (guint first = 0; first < map->n_letters; first++)
                channel[(second * map->n_letters + first) * n_steps + step] =
                    samples[0][first] * samples[1][second];
    }
    return channel;
}

/* Gives each value of the checks' sums its probability, by all checks but the @ignored one. */
static void
weigh_sums (guint n_checks, guint ignored, const float *prior, gsize count, Tile *weights)
{
    for (gsize t = 0; t < count; t++)
        weights[0][t] = 1;
    for (guint check = 0; check < n_checks; check++) {
        Tile soft = {0};

        for (gsize t = 0; check != ignored && t < count; t++)
            soft[t] = CLAMP (prior[t * n_checks + check], -DP_SOFT_LIMIT, DP_SOFT_LIMIT);
        for (guint sums = 0; sums < 1U << check; sums++) {
            float *zero = weights[sums], *one = weights[sums | 1U << check];
#pragma omp simd
            for (gsize t = 0; t < count; t++) {
                one[t] = zero[t] * (1 - soft[t]);
                zero[t] *= 1 + soft[t];
            }
        }
    }
}

static inline void
add_products (float *total, const float *a, const float *b, gsize count)
{
#pragma omp simd
    for (gsize t = 0; t < count; t++)
        total[t] += a[t] * b[t];
}

/* Writes the labels' likelihoods for the @count steps from @step on. */
static void
merge_routes (const Detector *self, gsize step, gsize count, const float *prior, float *likelihoods)
{
    const DpRouteMap *map = self->map;
    guint n_checks = map->checks_per_step, n_labels = map->trellis->n_labels;
    Tile weights[MAX_SUMS], labels[DP_ROUTE_MAX_LABELS] = {0};

    weigh_sums (n_checks, n_checks, prior + step * n_checks, count, weights);
    for (const DpRoute *route = map->routes; route < map->routes + map->n_routes; route++)
        add_products (labels[route->label], weights[route->sums],
                      self->channel + route->symbol * self->n_steps + step, count);
    for (gsize t = 0; t < count; t++)
        for (guint label = 0; label < n_labels; label++)
            *likelihoods++ = labels[label][t];
}

/* Turns the labels' extrinsic values into those of the checks. */
static void
split_routes (const Detector *self, gsize step, gsize count, const float *prior,
              const float *by_label, float *extrinsic)
{
    const DpRouteMap *map = self->map;
    guint n_checks = map->checks_per_step, n_labels = map->trellis->n_labels;
    Tile weights[MAX_SUMS], labels[DP_ROUTE_MAX_LABELS], evidence[MAX_SUMS] = {0};

    for (gsize t = 0; t < count; t++)
        for (guint label = 0; label < n_labels; label++)
            labels[label][t] = *by_label++;
    for (const DpRoute *route = map->routes; route < map->routes + map->n_routes; route++)
        add_products (evidence[route->sums], labels[route->label],
                      self->channel + route->symbol * self->n_steps + step, count);
    for (guint check = 0; check < n_checks; check++) {
        Tile totals[2] = {0};

        weigh_sums (n_checks, check, prior + step * n_checks, count, weights);
        for (guint sums = 0; sums < 1U << n_checks; sums++)
            add_products (totals[sums >> check & 1], evidence[sums], weights[sums], count);
        for (gsize t = 0; t < count; t++)
            extrinsic[(step + t) * n_checks + check] =
                (totals[0][t] - totals[1][t]) / (totals[0][t] + totals[1][t] + G_MINFLOAT);
    }
}

static void
detect (DpDetector *detector, gsize first_check, gsize n_checks, const float *prior,
        float *extrinsic)
{
    const Detector *self = (const Detector *) detector;
    const DpRouteMap *map = self->map;
    guint n_labels = map->trellis->n_labels;
    gsize first = first_check / map->checks_per_step, end = first + n_checks / map->checks_per_step;
    gsize from = first - MIN (map->warmup, first), to = MIN (end + map->warmup, self->n_steps);
    DpTrellisRun run = {
        .n_steps = to - from,
        .start_state = from == 0 ? 0 : DP_ANY_STATE,
        .warmup = map->warmup,
        .workspace = g_async_queue_try_pop (self->workspaces),
    };
    g_autofree float *likelihoods = g_new (float, (run.n_steps * n_labels));
    g_autofree float *by_label = g_new (float, (run.n_steps * n_labels));

    if (!run.workspace)
        run.workspace = g_new0 (DpWorkspace, 1);
    for (gsize step = from; step < to; step += TILE_STEPS)
        merge_routes (self, step, MIN (TILE_STEPS, to - step), prior,
                      likelihoods + (step - from) * n_labels);
    dp_trellis_bcjr (map->trellis, &run, likelihoods, by_label);
    g_async_queue_push (self->workspaces, run.workspace);
    for (gsize step = first; step < end; step += TILE_STEPS)
        split_routes (self, step, MIN (TILE_STEPS, end - step), prior,
                      by_label + (step - from) * n_labels, extrinsic);
}

/* With a warm-up on either side, a span is one batch of dp_trellis_bcjr, and stays in the cache. */
static gsize
span_steps (const DpRouteMap *map)
{
    gsize segment = SEGMENT_ALPHAS / map->trellis->n_states;

    return DP_LANES * CLAMP (segment, map->warmup, SEGMENT_WARMUPS * map->warmup) - 2 * map->warmup;
}

static void
free_workspace (gpointer workspace)
{
    dp_workspace_clear (workspace);
    g_free (workspace);
}

DpDetector *
dp_route_detector_new (const DpRouteMap *map, gsize n_steps, const float *received,
                       const DpDecodeSettings *settings)
{
    Detector *self = g_new (Detector, 1);

    *self = (Detector){
        .parent = {.detect = detect, .span = span_steps (map) * map->checks_per_step},
        .map = map,
        .n_steps = n_steps,
        .channel = measure_channel (map, n_steps, received, settings),
        .workspaces = g_async_queue_new_full (free_workspace),
    };
    return &self->parent;
}

void
dp_route_detector_free (DpDetector *detector)
{
    g_free (((Detector *) detector)->channel);
    g_async_queue_unref (((Detector *) detector)->workspaces);
    g_free (detector);
}
