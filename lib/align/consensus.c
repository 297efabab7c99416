/* One match gives a shift, a size and an angle. Each of the best matches seeds a placement, which
 * then grows over the matches that agree with it. Nothing is drawn at random. */
#include "align/consensus.h"

#include "align/features.h"
#include "dsp/clones.h"
#include "dsp/linear.h"

#include <math.h>

/* A match's squared distance is at most this share of the runner-up's. */
#define MOST_RATIO 0.75
#define MOST_MATCHES 1000
#define N_SEEDS 60
#define N_ROUNDS 6
#define LEAST_MATCHES 4
#define LEAST_FOR_PERSPECTIVE 12
#define N_UNKNOWNS 8

typedef struct {
    double complex from, to, from_axis, to_axis;
    double ratio;
} Match;

DP_CLONED static void
measure_distances (const guint8 *descriptor, const GArray *features, int *distances)
{
    for (guint j = 0; j < features->len; j++) {
        const guint8 *other = g_array_index (features, DpFeature, j).descriptor;
        int sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < DP_DESCRIPTOR_BYTES; i++) {
            gint16 difference = (gint16) (descriptor[i] - other[i]);
            sum += difference * difference;
        }
        distances[j] = sum;
    }
}

static int
compare_matches (gconstpointer a, gconstpointer b)
{
    const Match *first = a, *second = b;
    return (first->ratio > second->ratio) - (first->ratio < second->ratio);
}

static GArray *
match_features (const GArray *original, const GArray *found, gboolean mirrored, gboolean negative)
{
    GArray *matches = g_array_new (FALSE, FALSE, sizeof (Match));
    g_autofree int *distances = g_new0 (int, original->len + 1);
    for (guint i = 0; i < found->len && original->len > 1; i++) {
        DpFeature to = dp_feature_vary (&g_array_index (found, DpFeature, i), mirrored, negative);
        measure_distances (to.descriptor, original, distances);
        guint best = 0;
        int second = G_MAXINT;
        for (guint j = 1; j < original->len; j++) {
            second = MIN (second, MAX (distances[j], distances[best]));
            best = distances[j] < distances[best] ? j : best;
        }
        const DpFeature *from = &g_array_index (original, DpFeature, best);
        Match match = {from->point, to.point, from->axis, to.axis,
                       (distances[best] + 1.0) / (second + 1.0)};
        if (match.ratio < MOST_RATIO)
            g_array_append_val (matches, match);
    }
    g_array_sort (matches, compare_matches);
    return g_array_set_size (matches, MIN (matches->len, MOST_MATCHES));
}

static DpPlacement
place_seed (const Match *seed, gboolean mirrored)
{
    double complex across = seed->to_axis / (mirrored ? conj (seed->from_axis) : seed->from_axis);
    DpAffine map = {across, (mirrored ? -I : I) * across, 0};
    map.origin = seed->to - dp_map_affine (seed->from, &map);
    return dp_placement_of_affine (&map);
}

/* Weighs each match by how well it agrees, and counts those that do. The tolerance grows by @slack
 * for each pixel from the seed. */
static int
weigh_matches (const GArray *matches, const Match *seed, const DpPlacement *placement, double slack,
               double *weights)
{
    int count = 0;
    for (guint i = 0; i < matches->len; i++) {
        const Match *match = &g_array_index (matches, Match, i);
        double complex at = dp_placement_map (placement, match->from);
        double size = cabs (match->to_axis);
        double miss =
            cabs (at - match->to) / (1.5 + size / 2 + slack * cabs (match->to - seed->to));
        weights[i] = 0;
        if (miss >= 1)
            continue;
        double complex axis = dp_placement_map (placement, match->from + match->from_axis) - at;
        if (cabs (axis - match->to_axis) < 0.6 * size) {
            weights[i] = (1 - miss * miss) * (1 - miss * miss) / (4 + size);
            count++;
        }
    }
    return count;
}

static void
add_equation (double *rows, int n, const double *terms, double value, double weight)
{
    for (int a = 0; a < n; a++) {
        for (int b = 0; b < n; b++)
            rows[a * (n + 1) + b] += weight * terms[a] * terms[b];
        rows[a * (n + 1) + n] += weight * terms[a] * value;
    }
}

/* Fits an affine map if @n is 6, and a homography if it is 8, in units of @unit about the seed. */
static DpPlacement
fit_matches (const GArray *matches, const Match *seed, const double *weights, int n)
{
    const double unit = 256;
    double rows[N_UNKNOWNS * (N_UNKNOWNS + 1)] = {0}, h[N_UNKNOWNS] = {0};
    for (guint i = 0; i < matches->len; i++) {
        const Match *match = &g_array_index (matches, Match, i);
        if (weights[i] == 0)
            continue;
        double x = creal (match->from - seed->from) / unit, u = creal (match->to - seed->to) / unit;
        double y = cimag (match->from - seed->from) / unit, v = cimag (match->to - seed->to) / unit;
        add_equation (rows, n, (double[]){x, y, 1, 0, 0, 0, -x * u, -y * u}, u, weights[i]);
        add_equation (rows, n, (double[]){0, 0, 0, x, y, 1, -x * v, -y * v}, v, weights[i]);
    }
    for (int a = 0; a < n; a++)
        rows[a * (n + 1) + a] += 1e-9;
    dp_solve_normal (rows, n);
    for (int a = 0; a < n; a++)
        h[a] = rows[a * (n + 1) + n];

    DpPlacement placement = {
        {h[0], h[1], h[2] * unit, h[3], h[4], h[5] * unit, h[6] / unit, h[7] / unit, 1},
        .radius = 1};
    double *m = placement.matrix;
    for (int row = 0; row < 9; row += 3)
        m[row + 2] -= m[row] * creal (seed->from) + m[row + 1] * cimag (seed->from);
    for (int column = 0; column < 3; column++) {
        m[column] += creal (seed->to) * m[6 + column];
        m[3 + column] += cimag (seed->to) * m[6 + column];
    }
    return placement;
}

static int
grow (const GArray *matches, const Match *seed, double *weights, DpPlacement *placement)
{
    static const double slacks[N_ROUNDS] = {0.25, 0.1, 0.04, 0.015, 0.005, 0};
    for (int round = 0; round < N_ROUNDS; round++) {
        int count = weigh_matches (matches, seed, placement, slacks[round], weights);
        if (count < LEAST_MATCHES)
            return 0;
        gboolean has_perspective = round > 0 && count >= LEAST_FOR_PERSPECTIVE;
        *placement = fit_matches (matches, seed, weights, has_perspective ? 8 : 6);
    }
    int count = weigh_matches (matches, seed, placement, 0, weights);
    if (count < LEAST_MATCHES)
        return 0;

    /* A perspective that the matches do not ask for would be wrong far from them. */
    DpPlacement flat = fit_matches (matches, seed, weights, 6);
    if (weigh_matches (matches, seed, &flat, 0, weights) >= 0.97 * count)
        *placement = flat;
    return count;
}

int
dp_consensus_find (const GArray *original, const GArray *found, gboolean mirrored,
                   gboolean negative, DpPlacement *placement)
{
    g_autoptr (GArray) matches = match_features (original, found, mirrored, negative);
    g_autofree double *weights = g_new0 (double, matches->len + 1);
    int most = 0;
    for (guint i = 0; i < MIN (matches->len, N_SEEDS); i++) {
        const Match *seed = &g_array_index (matches, Match, i);
        DpPlacement grown = place_seed (seed, mirrored);
        int count = grow (matches, seed, weights, &grown);
        if (count > most) {
            most = count;
            *placement = grown;
        }
    }
    return most;
}
